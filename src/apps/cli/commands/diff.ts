import { Args, Flags } from "@oclif/core";
import type { DiffReport } from "../../../review/diff/diff.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { startProgress } from "../../terminal/progress.js";
import type { Style } from "../../terminal/style.js";
import { ProjectCommand, printReport } from "./base.js";

async function loadFormat(format: string, stat: boolean): Promise<(diff: DiffReport, style: Style) => string> {
  if (format === "html") return (await import("../../report/html.js")).toHtml;
  if (format === "markdown") {
    const { toMarkdown } = await import("../../report/markdown.js");
    return (diff) => toMarkdown(stat ? { ...diff, edits: [] } : diff);
  }
  const { showDiff, showDiffStat } = await import("../../terminal/diff.js");
  return stat ? showDiffStat : showDiff;
}

export class Diff extends ProjectCommand {
  static override summary = "Show how the rendered prompts differ between two revisions.";
  static override description =
    `Takes revisions and ranges as git diff does; by default, HEAD against the work tree. \`:index\` and \`:worktree\` can stand for a revision, and so can a version hash or a declared version if there is one --prompt. It needs no snapshots, and checks nothing out.`;
  static override examples = [
    "<%= config.bin %> diff",
    "<%= config.bin %> diff main...HEAD",
    "<%= config.bin %> diff v1.0 v1.1 --prompt answer",
    "<%= config.bin %> diff main...HEAD --format markdown",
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
    stat: Flags.boolean({ summary: "One line for each prompt that changed, with what that does to its tokens." }),
    all: Flags.boolean({
      summary: "Cut nothing: list every prompt that a change reaches, its example, and the prose that was set aside.",
    }),
    format: Flags.option({ options: ["text", "markdown", "html"] as const, default: "text" as const })({
      summary: "markdown is a pull-request comment, and html is one self-contained page.",
    }),
    "exit-code": Flags.boolean({ summary: "Exit with 1 unless the output is proven to be the same." }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Diff);
    const { diffProject } = await import("../../../review/diff/diff.js");
    const { hasDifferences } = await import("../../../review/diff/summary.js");
    const { loadVersionAs } = await import("../../../versions/history/locate.js");
    const show = await loadFormat(flags.format, flags.stat);
    const project = await this.openProject(flags);
    const prompts = flags.prompt ?? [];
    const revisions = [args.from, args.to].filter((revision) => revision !== undefined);
    const diff = await diffProject(project, {
      revisions,
      staged: flags.staged,
      prompts,
      onProgress: startProgress("Prompts"),
      tokens: flags.stat || flags.format !== "text",
      loadOther: prompts.length === 1 ? (revision) => loadVersionAs(project, prompts.join(), revision) : undefined,
    });
    const broken = diff.prompts.some(({ status }) => status === "broken");
    printReport(
      {
        json: diff,
        text: (style) => show(diff, { ...style, listsAll: flags.all }),
        form: flags.format === "text" ? "report" : "exact",
        notes: (style) => showDiagnostics(diff.warnings, style).join("\n"),
        exitCode: broken ? 2 : Number(flags["exit-code"] === true && hasDifferences(diff)),
      },
      flags.json,
    );
  }
}
