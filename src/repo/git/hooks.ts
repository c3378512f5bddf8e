import { resolve } from "node:path";
import type { Repository } from "./repository.js";
import { askGit, git, tryGit } from "./run.js";

export interface HooksFolder {
  /** Absolute. */
  path: string;
  /** Whether the user's global config names it, so that other repositories run the same hooks. */
  shared: boolean;
}

export async function findHooksFolder(repository: Repository): Promise<HooksFolder> {
  const path = resolve(repository.top, await git(repository, ["rev-parse", "--git-path", "hooks"]));
  const setting = await askGit(repository, ["config", "--show-scope", "--get", "core.hooksPath"]);
  return { path, shared: /^(?:global|system)\t(?:[/~]|[a-z]:)/i.test(setting ?? "") };
}

/** Without a value, removes the key. */
export async function setLocalConfig(repository: Repository, key: string, value?: string): Promise<void> {
  if (value === undefined) await tryGit(repository, ["config", "--local", "--unset", key]);
  else await git(repository, ["config", "--local", key, value]);
}
