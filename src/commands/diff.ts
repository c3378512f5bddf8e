import { Args, Flags } from "@oclif/core";
import { showDiagnostics } from "../terminal/diagnostics.js";
import { ProjectCommand, printReport } from "./base.js";

export class Diff extends ProjectCommand {
  static override summary = "Show how the rendered prompts differ between two revisions.";
  static override description =
    `Takes revisions and ranges as git diff does; by default, HEAD against the work tree. \`:index\` and \`:worktree\` can stand for a revision. It needs no snapshots, and checks nothing out.`;
  static override examples = [
    "<%= config.bin %> diff",
    "<%= config.bin %> diff main...HEAD",
    "<%= config.bin %> diff v1.0 v1.1 --prompt answer",
    "<%= config.bin %> diff :index",
  ];
  static override args = {
    from: Args.string({ description: "A revision, or a range: A..B, A...B, A^!", ignoreStdin: true }),
    to: Args.string({ description: "A second revision. The work tree by default.", ignoreStdin: true }),
  };
  static override flags = {
    staged: Flags.boolean({ summary: "Compare with the index, not the work tree.", aliases: ["cached"] }),
    prompt: Flags.string({
      summary: "Only this prompt. Repeat for more.",
      helpValue: "PROMPT",
      multiple: true,
      multipleNonGreedy: true,
    }),
    stat: Flags.boolean({ summary: "One line for each prompt that changed." }),
    "exit-code": Flags.boolean({ summary: "Exit with 1 if the output differs." }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Diff);
    const { diffProject } = await import("../diff/diff.js");
    const { hasDifferences } = await import("../diff/summary.js");
    const { showDiff, showDiffStat } = await import("../terminal/diff.js");
    const revisions = [args.from, args.to].filter((revision) => revision !== undefined);
    const diff = await diffProject(await this.openProject(flags), {
      revisions,
      staged: flags.staged,
      prompts: flags.prompt ?? [],
    });
    const broken = diff.prompts.some(({ status }) => status === "broken");
    printReport(
      {
        json: diff,
        text: (style) => (flags.stat ? showDiffStat : showDiff)(diff, style),
        notes: (style) => showDiagnostics(diff.warnings, style).join("\n"),
        exitCode: broken ? 2 : Number(flags["exit-code"] === true && hasDifferences(diff)),
      },
      flags.json,
    );
  }
}
