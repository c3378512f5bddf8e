import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { joinPath } from "../../formats/common/paths.js";
import type { CommitRequest } from "./commit.js";
import { commitPaths } from "./commit.js";
import type { Repository } from "./repository.js";
import { gitSync, literal } from "./run.js";

/** As `commitPaths`, but some of the files are committed with these bytes, as after `git add -p`. The work tree stays as it is. */
export async function commitParts(
  repository: Repository,
  request: CommitRequest,
  parts: ReadonlyMap<string, Buffer>,
  verify: boolean,
): ReturnType<typeof commitPaths> {
  if (parts.size === 0) return commitPaths(repository, request, verify);
  const folder = mkdtempSync(join(tmpdir(), "promptbook-"));
  const index = join(folder, "index");
  const run = (args: string[], input?: string | Buffer): string =>
    gitSync(repository, args, { input, env: { GIT_INDEX_FILE: index } })
      .toString()
      .trim();
  const fromTop = (path: string): string => joinPath(repository.prefix, path);
  try {
    run(["read-tree", "HEAD"]);
    const whole = request.paths.filter((path) => !parts.has(path)).map((path) => `${fromTop(path)}\0`);
    run(["update-index", "--add", "--remove", "--replace", "-z", "--stdin"], whole.join(""));
    for (const [file, bytes] of parts) {
      const [mode] = run(["ls-files", "--stage", "--", literal(fromTop(file))]).split(" ");
      const oid = run(["hash-object", "-w", "--stdin", `--path=${fromTop(file)}`], bytes);
      run(["update-index", "-z", "--index-info"], `${mode} ${oid}\t${fromTop(file)}\0`);
    }
    return await commitPaths(repository, { ...request, index }, verify);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
