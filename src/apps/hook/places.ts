import { existsSync, lstatSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { locateShared } from "../../repo/git/config.js";
import { findHooksFolder } from "../../repo/git/hooks.js";
import type { Repository } from "../../repo/git/repository.js";
import { findDeclaredFolder } from "./managers.js";
import { isShellScript } from "./script.js";

export const HOOK = "pre-commit";

/** A pre-commit hook, which need not exist yet. */
export interface Hook {
  folder: string;
  /** From the top of the repository. */
  file: string;
  /** Husky gives the script to `sh -e`, whatever its first line and its mode. */
  isHusky: boolean;
  /** Undefined if there is no hook, or none that we can add lines to. */
  script?: string;
}

export interface Places {
  /** The one that git runs now. Absent if git is pointed at husky's stubs, and they are not there. */
  current?: Hook;
  /** Whether the user's global config names that, so that other repositories run it too. */
  shared: boolean;
  /** The one that git will run once the project's packages are installed, if that is another. */
  coming?: Hook;
  /** The one in the git folder, if git has since been pointed elsewhere. */
  dormant?: Hook;
}

function readHook({ top }: Repository, folder: string, isHusky: boolean): Hook {
  const path = join(folder, HOOK);
  const stats = statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    ? lstatSync(path, { throwIfNoEntry: false })
    : undefined;
  // Git ignores a hook that is not executable, and our lines must not wake it.
  const isLive = stats?.isFile() && (isHusky || process.platform === "win32" || (stats.mode & 0o100) !== 0);
  const text = isLive ? readFileSync(path, "utf8") : undefined;
  const script = text !== undefined && isShellScript(text) ? text : undefined;
  return { folder, file: relative(top, path).replaceAll(sep, "/"), isHusky, script };
}

export async function findPlaces(repository: Repository): Promise<Places> {
  const { path, shared } = await findHooksFolder(repository);
  const declared = findDeclaredFolder(repository);
  const usual = locateShared(repository, "hooks");
  const rest = { shared, dormant: usual === path ? undefined : readHook(repository, usual, false) };
  // Husky 9 points git at a folder of stubs that it rewrites. They run the user's scripts, one folder up.
  const hasStubs = existsSync(join(path, "h"));
  const parent = dirname(path);
  if (basename(path) === "_" && (hasStubs || parent === declared?.folder || basename(parent) === ".husky")) {
    const hook = readHook(repository, parent, true);
    return hasStubs ? { ...rest, current: hook } : { ...rest, coming: hook };
  }
  const current = readHook(repository, path, false);
  if (!declared || declared.folder === path) return { ...rest, current };
  return { ...rest, current, coming: readHook(repository, declared.folder, declared.isHusky) };
}
