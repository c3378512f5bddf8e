import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { confinePath } from "../../formats/common/paths.js";
import { findGitDir, type Repository } from "./repository.js";
import type { SyncOptions } from "./run.js";

export type Scratch = Required<Pick<SyncOptions, "cwd" | "env">>;

/**
 * Lets git run with the repository's config, in a work tree that holds only these files. Git takes attributes from the
 * work tree, and before 2.40 has no other way to be given them.
 */
export function inScratchTree<T>(
  repository: Repository,
  files: Iterable<readonly [string, string | Buffer]>,
  work: (scratch: Scratch) => T,
): T {
  const cwd = mkdtempSync(join(tmpdir(), "promptbook-"));
  try {
    for (const [path, content] of files) {
      // A crafted commit can hold any path.
      if (confinePath(".", path) !== path) continue;
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), content);
    }
    const env = { GIT_DIR: findGitDir(repository), GIT_WORK_TREE: cwd, GIT_INDEX_FILE: join(cwd, ".git-no-index") };
    return work({ cwd, env });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
