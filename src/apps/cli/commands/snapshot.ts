import { Errors, Flags } from "@oclif/core";
import { quoteForShell } from "../../../core/model/wording.js";
import type { Project } from "../../../repo/project.js";
import type { Mode } from "../../../review/snapshot/apply.js";
import type { Shard } from "../../../review/snapshot/shard.js";
import type { SnapshotRequest } from "../../../review/snapshot/snapshot.js";
import { startProgress } from "../../terminal/progress.js";
import { ProjectCommand, printReport, type Report } from "./base.js";
import { promptListArgs } from "./context-flags.js";
import { watchProject } from "./watch.js";

function parseShard(input: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(input)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new Errors.CLIError(`Expected a share such as 1/4 or 4/4, not ${input}.`);
  return { index, count };
}

const UPGRADE =
  "These snapshots hold no outlines, so an edit that no case shows passes. `promptbook upgrade` adds them.";

function isCi(): boolean {
  return !["", "0", "false"].includes(process.env.CI?.toLowerCase() ?? "");
}

async function runOnce(
  project: Project,
  request: SnapshotRequest,
  mode: Mode | "review",
  { accept, listsAll }: { accept: string; listsAll?: boolean },
): Promise<Report> {
  const { applyDecision, decide, isFailing, stageDecision } = await import("../../../review/snapshot/apply.js");
  const { planProject, toSnapshotJson } = await import("../../../review/snapshot/snapshot.js");
  const { askForReview, requireTerminal } = await import("../../terminal/review.js");
  const { showSnapshotProblems, showSnapshots } = await import("../../terminal/snapshot.js");

  const reviewed = mode === "review";
  if (reviewed) requireTerminal();
  const plan = await planProject(project, request);
  const decision = reviewed ? await askForReview(plan) : decide(plan, mode);
  const done =
    request.revision === undefined ? applyDecision(project.root, decision) : await stageDecision(project, decision);
  return {
    json: toSnapshotJson(plan, done),
    text: (style) => showSnapshots({ plan, done, accept, reviewed }, { ...style, listsAll }),
    notes: (style) =>
      [...showSnapshotProblems(plan, style), ...(plan.formatVersion === 1 ? [style.dim(UPGRADE)] : [])].join("\n"),
    exitCode: plan.errors.length > 0 ? 2 : Number(isFailing(plan, done, mode)),
  };
}

export class Snapshot extends ProjectCommand {
  static override summary = "Render every case and compare it with its golden file.";
  static override description =
    "With no flag, it writes the snapshots of new cases, fails on changed ones, and never overwrites. Under CI it is --check.";
  static override examples = [
    "<%= config.bin %> snapshot",
    "<%= config.bin %> snapshot --check",
    "<%= config.bin %> snapshot answer --update",
  ];
  static override usage = "snapshot [PROMPT...] [--check | --update | --review | --watch] [--staged] [--shard I/N]";
  static override strict = false;
  static override args = promptListArgs;
  static override flags = {
    check: Flags.boolean({ summary: "Write nothing. Fail on changed, missing and obsolete snapshots." }),
    update: Flags.boolean({ char: "u", summary: "Accept every change, and prune.", exclusive: ["check", "review"] }),
    review: Flags.boolean({ summary: "Ask about each distinct change.", exclusive: ["check", "json"] }),
    staged: Flags.boolean({
      summary: "Check the index, not the work tree. With --update, stage what it needs.",
      exclusive: ["review"],
    }),
    watch: Flags.boolean({ summary: "Check again on every save.", exclusive: ["update", "review", "staged", "json"] }),
    shard: Flags.custom<Shard>({ parse: async (input) => parseShard(input) })({
      summary: "Only this share of the prompts, for a CI matrix.",
      helpValue: "I/N",
    }),
    all: Flags.boolean({ summary: "List every prompt that a change reaches, however many." }),
    strict: Flags.boolean({ summary: "Fail on a hole, such as a missing fragment or variable." }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Snapshot);
    const { INDEX } = await import("../../../repo/project.js");
    const project = await this.openProject(flags);
    const request = {
      prompts: argv.map(String),
      revision: flags.staged ? INDEX : undefined,
      strict: flags.strict,
      shard: flags.shard,
      onProgress: startProgress("Prompts"),
    };
    const readOnly = flags.check || flags.staged || flags.watch || isCi();
    const mode = flags.update ? "update" : flags.review ? "review" : readOnly ? "check" : "add";
    const place = flags.dir === undefined ? [] : ["--dir", flags.dir];
    if (flags.staged) place.push("--staged");
    const accept = ["promptbook", "snapshot", "--update", ...request.prompts, ...place].map(quoteForShell).join(" ");
    const check = (): Promise<Report> => runOnce(project, request, mode, { accept, listsAll: flags.all });
    if (!flags.watch) return printReport(await check(), flags.json);

    await watchProject(project, check);
  }
}
