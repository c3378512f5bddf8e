import type { Command } from "@oclif/core";
import { Diff } from "./diff.js";
import { Init } from "./init.js";
import { Ls } from "./ls.js";
import { Resolve } from "./resolve.js";
import { Snapshot } from "./snapshot.js";

/** Named in package.json, where oclif looks for it. */
export const commands: Record<string, Command.Class> = {
  init: Init,
  ls: Ls,
  resolve: Resolve,
  snapshot: Snapshot,
  diff: Diff,
};
