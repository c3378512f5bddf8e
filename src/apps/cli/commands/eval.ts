import { basename, dirname, resolve } from "node:path";
import { Flags } from "@oclif/core";
import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { explainThrown } from "../../../core/model/diagnostic.js";
import type { Evaluation } from "../../../sdk/eval/evaluate.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { startProgress } from "../../terminal/progress.js";
import type { Style } from "../../terminal/style.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptListArgs } from "./context-flags.js";
import { evalFlags, findModels, readEvalFlags } from "./eval-flags.js";
import { allowScripts } from "./model-flags.js";

async function loadFormat(format: string): Promise<(evaluation: Evaluation, style: Style) => string> {
  if (format === "html") return (await import("../../report/evaluation-html.js")).evaluationToHtml;
  if (format === "text") return (await import("../../terminal/evaluation.js")).showEvaluation;
  const { evaluationToMarkdown } = await import("../../report/evaluation-markdown.js");
  return (evaluation) => evaluationToMarkdown(evaluation);
}

export class Eval extends ProjectCommand {
  static override summary = "Check the fixtures' assertions against a model's replies.";
  static override examples = [
    "<%= config.bin %> eval --model openai/gpt-5-mini --samples 5 --threshold 0.8",
    "<%= config.bin %> eval --against main --dry-run",
    "<%= config.bin %> eval --against main --cache --max-calls 100 --format markdown",
  ];
  static override usage = "eval [PROMPT...] [--model PROVIDER/NAME] [--samples N] [--threshold RATE] [--against REV]";
  static override strict = false;
  static override args = promptListArgs;
  static override flags = {
    ...evalFlags,
    "allow-scripts": allowScripts,
    against: Flags.string({
      summary: "Run only the cases that render differently at this revision, on both sides.",
      helpValue: "REV",
    }),
    "dry-run": Flags.boolean({ summary: "Count the calls and the input tokens, and make none." }),
    format: Flags.option({ options: ["text", "markdown", "html"] as const, default: "text" as const })({
      summary: "markdown and html show the replies, side by side with --against.",
    }),
    junit: Flags.string({ summary: "Also write a JUnit report.", helpValue: "FILE" }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Eval);
    const { estimate, evaluate } = await import("../../../sdk/eval/evaluate.js");
    const { toJunit } = await import("../../report/junit.js");
    const { requirePrompts } = await import("../../../repo/load/load.js");
    const { pickPrompts } = await import("../../../repo/request.js");
    const { writeFile } = await import("../../../repo/files/write.js");
    const { showEstimate } = await import("../../terminal/evaluation.js");

    const project = await this.openProject(flags);
    const book = requirePrompts(await project.load());
    const request = {
      ...(await readEvalFlags(project, flags)),
      prompts: pickPrompts(project, book, argv.map(String)) ?? book.prompts,
      against: flags.against === undefined ? undefined : await project.load(flags.against),
      scripts: flags["allow-scripts"] ? { project } : undefined,
    };
    if (flags["dry-run"]) {
      // The cache is by model.
      const result = await estimate(book, { ...request, ...(flags.cache && (await findModels(flags, false))) });
      return printReport({ json: result, text: () => showEstimate(result) }, flags.json);
    }

    const show = await loadFormat(flags.format);
    const result = await evaluate(book, {
      ...request,
      ...(await findModels(flags)),
      onProgress: startProgress("Samples"),
    });
    const report = flags.junit && resolve(project.start, flags.junit);
    const faults: Diagnostic[] = [];
    try {
      if (report) writeFile(dirname(report), basename(report), toJunit(result));
    } catch (thrown) {
      // The replies are paid for, so they are still shown.
      faults.push(...explainThrown(thrown));
    }
    printReport(
      {
        json: result,
        text: (style) => show(result, style),
        form: flags.format === "text" ? "report" : "exact",
        notes: (style) => showDiagnostics([...result.warnings, ...faults], style).join("\n"),
        exitCode: faults.length > 0 ? 2 : Number(result.cases.some(({ passed }) => !passed)),
      },
      flags.json,
    );
  }
}
