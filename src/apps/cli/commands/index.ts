import type { Command, Config } from "@oclif/core";
import { AnnotationsClear, AnnotationsList, AnnotationsResolve } from "./annotations.js";
import { Blame } from "./blame.js";
import { Bundle } from "./bundle.js";
import { Commit } from "./commit.js";
import { defineCompletion } from "./completion.js";
import { Coverage } from "./coverage.js";
import { Descriptor } from "./descriptor.js";
import { Diff } from "./diff.js";
import { Eval } from "./eval.js";
import { Fixture } from "./fixture.js";
import { GitHub } from "./github.js";
import { Hook } from "./hook.js";
import { Init } from "./init.js";
import { Lint } from "./lint.js";
import { Log } from "./log.js";
import { Ls } from "./ls.js";
import { Mcp } from "./mcp.js";
import {
  OverridePromote,
  OverrideRebase,
  OverrideRemove,
  OverrideSeed,
  OverrideSet,
  OverrideStatus,
} from "./override.js";
import { Resolve } from "./resolve.js";
import { Rollback } from "./rollback.js";
import { Run } from "./run.js";
import { Snapshot } from "./snapshot.js";
import { Upgrade } from "./upgrade.js";
import { View } from "./view.js";

// These write nothing into the project. What does write rests on settings that someone has seen, and not on a guess.
for (const command of [Ls, Resolve, Diff, Lint, Coverage, Log, Blame, Descriptor, Run, Eval, View, GitHub])
  command.discovers = true;

/** Named in package.json, where oclif looks for it. */
export const commands: Record<string, new (argv: string[], config: Config) => Command> = {
  init: Init,
  ls: Ls,
  resolve: Resolve,
  fixture: Fixture,
  snapshot: Snapshot,
  upgrade: Upgrade,
  diff: Diff,
  lint: Lint,
  coverage: Coverage,
  commit: Commit,
  log: Log,
  blame: Blame,
  rollback: Rollback,
  "override:seed": OverrideSeed,
  "override:set": OverrideSet,
  "override:status": OverrideStatus,
  "override:rebase": OverrideRebase,
  "override:promote": OverridePromote,
  "override:remove": OverrideRemove,
  descriptor: Descriptor,
  bundle: Bundle,
  run: Run,
  eval: Eval,
  mcp: Mcp,
  view: View,
  "annotations:list": AnnotationsList,
  "annotations:resolve": AnnotationsResolve,
  "annotations:clear": AnnotationsClear,
  hook: Hook,
  github: GitHub,
  completion: defineCompletion(() => commands),
};
