import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fail } from "../../core/model/diagnostic.js";

/** A git work tree, and where the project stands in it. */
export interface Repository {
  /** Absolute. Git always runs here: the relative `GIT_INDEX_FILE` that a hook inherits is relative to it. */
  top: string;
  /** The project root, relative to `top` and with forward slashes; "." at the top. */
  prefix: string;
}

/** Looks for `.git` itself, so that commands which need no history start no process. */
export function findRepository(folder: string): Repository | undefined {
  for (let top = folder; ; top = dirname(top)) {
    if (existsSync(join(top, ".git"))) return { top, prefix: relative(top, folder).replaceAll(sep, "/") || "." };
    if (dirname(top) === top) return undefined;
  }
}

export function requireRepository(folder: string): Repository {
  return (
    findRepository(folder) ??
    fail("not-a-repository", `This needs git, and ${folder} is not in a git repository.`, {
      fix: "Run `git init` and commit your prompts.",
    })
  );
}

/** In a linked work tree or a submodule, `.git` is a file that points to it. */
export function findGitDir({ top }: Repository): string {
  const path = join(top, ".git");
  const found = statSync(path).isFile()
    ? resolve(
        top,
        readFileSync(path, "utf8")
          .replace(/^gitdir: /, "")
          .trimEnd(),
      )
    : path;
  statSync(join(found, "HEAD"));
  return found;
}
