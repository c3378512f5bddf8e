import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fail } from "../core/model/diagnostic.js";
import { CONFIG_FILE } from "../formats/config.js";
import { findRepository } from "./git/repository.js";

export function requireFolder(folder: string): string {
  if (!statSync(resolve(folder), { throwIfNoEntry: false })?.isDirectory()) {
    fail("no-such-folder", `There is no folder ${folder}.`, { fix: "Name the folder of the project." });
  }
  return realpathSync(resolve(folder));
}

/** The nearest folder upward, within the repository, that has a config file. Failing that, where we started. */
export function findProjectRoot(start: string): string {
  const top = findRepository(start)?.top;
  for (let candidate = start; ; candidate = dirname(candidate)) {
    if (existsSync(join(candidate, CONFIG_FILE))) return candidate;
    if (candidate === top || dirname(candidate) === candidate) break;
  }
  return basename(start) === "prompts" && start !== top ? dirname(start) : start;
}
