import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { findGitDir, type Repository } from "./repository.js";
import { gitSync } from "./run.js";

/** Empty if it cannot be read, which is how git takes it. */
export function readOptional(path: string): string {
  try {
    return existsSync(path) ? readFileSync(path, "utf8") : "";
  } catch {
    return "";
  }
}

/** A file of the git folder that linked work trees share. */
export function locateShared(repository: Repository, name: string): string {
  const gitDir = findGitDir(repository);
  return resolve(gitDir, readOptional(join(gitDir, "commondir")).trim(), name);
}

export function locateInConfigHome(name: string): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "git", name);
}

/** False if no config file mentions the setting, which saves starting git to ask. `name` is its last part. */
export function mayBeConfigured(repository: Repository, name: string): boolean {
  const { GIT_CONFIG_GLOBAL, GIT_CONFIG_SYSTEM = "/etc/gitconfig" } = process.env;
  const files = [
    GIT_CONFIG_SYSTEM,
    ...(GIT_CONFIG_GLOBAL ? [GIT_CONFIG_GLOBAL] : [join(homedir(), ".gitconfig"), locateInConfigHome("config")]),
    locateShared(repository, "config"),
    join(findGitDir(repository), "config.worktree"),
  ];
  const given = Object.keys(process.env).filter((key) => /^GIT_CONFIG_(?:PARAMETERS|KEY_)/.test(key));
  const pattern = new RegExp(`${name}|\\binclude`, "i");
  return [...files.map(readOptional), ...given.map((key) => process.env[key] ?? "")].some((text) => pattern.test(text));
}

/** The user's settings whose keys match. Git gives a key's first and last part in lower case. */
export function readSettings(repository: Repository, keys: string, type?: "path"): Map<string, string> {
  const args = ["config", "-z", ...(type ? [`--type=${type}`] : []), "--get-regexp", keys];
  const records = gitSync(repository, args, { allow: 1 }).toString().split("\0").slice(0, -1);
  return new Map(
    records.map((record) => {
      // A key without a value is true.
      const [key = "", ...lines] = record.split("\n");
      return [key, lines.length > 0 ? lines.join("\n") : "true"];
    }),
  );
}
