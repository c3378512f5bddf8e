import { isAscii } from "node:buffer";
import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeFile } from "./files/write.js";
import { findGitDir, findRepository } from "./git/repository.js";
import { PACKAGE } from "./package.js";

/** One value, kept in the git directory. It is as good as absent if it is damaged, or if another build wrote it. */
export interface Cache<T> {
  read(): T | undefined;
  write(value: T): void;
}

/** A cache that cannot be read or written is no reason to fail. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function openTextCache(root: string, name: string): Cache<string> | undefined {
  const repository = findRepository(root);
  const gitDir = repository && attempt(() => findGitDir(repository));
  const build = attempt(() => readFileSync(new URL("dist/.sources", PACKAGE), "utf8"));
  if (!repository || !gitDir || !build) return undefined;
  const file = `promptbook/${name}-${hash("sha1", repository.prefix).slice(0, 12)}`;
  const seal = (body: string | Buffer): string =>
    `${hash("sha1", `${build} ${process.version} ${hash("sha1", body)}`)}\n`;
  return {
    read: () =>
      attempt(() => {
        const bytes = readFileSync(join(gitDir, file));
        const body = bytes.subarray(bytes.indexOf("\n") + 1);
        if (bytes.toString("latin1", 0, bytes.length - body.length) !== seal(body)) return undefined;
        // Megabytes of ASCII are copied several times faster than they are decoded.
        return body.toString(isAscii(body) ? "latin1" : "utf8");
      }),
    write(body) {
      attempt(() => writeFile(gitDir, file, seal(body) + body));
    },
  };
}

export function openCache<T>(root: string, name: string): Cache<T> | undefined {
  const cache = openTextCache(root, name);
  return (
    cache && {
      read: () => JSON.parse(cache.read() ?? "null") ?? undefined,
      write: (value) => cache.write(JSON.stringify(value)),
    }
  );
}
