import { existsSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { findGitDir, type Repository } from "./repository.js";

/**
 * These change what a path or a command means, and we inherit them without the user's knowing: Magit runs
 * `git --literal-pathspecs commit`, and git hands that on to its hooks.
 */
const MISLEADING = /^GIT_(?:\w+_PATHSPECS|DIFF_OPTS|EXTERNAL_DIFF|ATTR_SOURCE|CONFIG|REDIRECT_\w+)$/i;

/** Git sets these for a hook, and they hold for that repository alone. */
const LOCAL = /^GIT_(?:DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|PREFIX)$/i;

/** Whether git started us for another repository, as when a superproject's hook checks a submodule. */
function isStartedElsewhere(repository: Repository): boolean {
  const { GIT_DIR, GIT_INDEX_FILE } = process.env;
  const named = GIT_DIR || (GIT_INDEX_FILE && dirname(GIT_INDEX_FILE));
  if (!named) return false;
  const folder = resolve(repository.top, named);
  // A relative path that leads nowhere from here was meant for another folder. An index of a script's own is in no git folder.
  if (!existsSync(join(folder, "HEAD"))) return Boolean(GIT_DIR) || named === ".git";
  return realpathSync(folder) !== realpathSync(findGitDir(repository));
}

/** What every git that we start gets. The rest is the user's and applies: their identity, their config, a hook's index. */
export function gitEnvironment(repository: Repository): NodeJS.ProcessEnv {
  const isForeign = isStartedElsewhere(repository);
  const { GIT_WORK_TREE = "." } = process.env;
  // Git runs at the top, so a relative work tree would move with it.
  const isDisplaced = resolve(repository.top, GIT_WORK_TREE) !== repository.top;
  const isKept = (name: string): boolean =>
    !MISLEADING.test(name) && !(isForeign && LOCAL.test(name)) && !(isDisplaced && name === "GIT_WORK_TREE");
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => isKept(name)));
}

/** For every command that compares files. Each flag overrides a setting that would change its output, or make it fail. */
export const PLAIN_DIFF = ["--no-abbrev", "--no-color", "--no-renames", "--no-relative", "-O/dev/null"];

export const PLAIN_LOG = [...PLAIN_DIFF, "--root", "--no-follow", "--no-show-signature", "--encoding=UTF-8"];
