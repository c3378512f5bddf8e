import { basename, dirname, resolve } from "node:path";
import { Flags } from "@oclif/core";
import { fail } from "../../../core/model/diagnostic.js";
import { startProgress } from "../../terminal/progress.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptListArgs } from "./context-flags.js";
import { modelFlags, openSettings } from "./model-flags.js";

export class Eval extends ProjectCommand {
  static override summary = "Check the fixtures' assertions against a model's replies.";
  static override examples = [
    "<%= config.bin %> eval --model openai/gpt-5-mini --samples 5 --threshold 0.8",
    "<%= config.bin %> eval --against main --junit eval.xml",
  ];
  static override usage = "eval [PROMPT...] [--model PROVIDER/NAME] [--samples N] [--threshold RATE] [--against REV]";
  static override strict = false;
  static override args = promptListArgs;
  static override flags = {
    ...modelFlags,
    samples: Flags.integer({
      summary: "Replies for each case. By default, the fixture's `samples`, or 1.",
      min: 1,
      max: 1000,
      helpValue: "N",
    }),
    concurrency: Flags.integer({ summary: "Runs at once.", min: 1, default: 4, helpValue: "N" }),
    threshold: Flags.string({
      summary: "The share of each case's samples that must pass.",
      default: "1",
      helpValue: "RATE",
    }),
    against: Flags.string({
      summary: "Run only the cases that render differently at this revision, on both sides.",
      helpValue: "REV",
    }),
    junit: Flags.string({ summary: "Also write a JUnit report.", helpValue: "FILE" }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Eval);
    const { evaluate } = await import("../../../sdk/eval/evaluate.js");
    const { toJunit } = await import("../../report/junit.js");
    const { requirePrompts } = await import("../../../repo/load/load.js");
    const { pickPrompts } = await import("../../../repo/request.js");
    const { writeFile } = await import("../../../repo/files/write.js");
    const { showEvaluation } = await import("../../terminal/evaluation.js");
    const threshold = Number(flags.threshold);
    if (!(threshold >= 0 && threshold <= 1))
      fail("bad-usage", "--threshold is a share, from 0 to 1.", { fix: "For example: --threshold 0.8" });
    const project = await this.openProject(flags);
    const settings = await openSettings(flags);
    const book = requirePrompts(await project.load());
    const result = await evaluate(book, {
      ...settings,
      prompts: pickPrompts(project, book, argv.map(String)) ?? book.prompts,
      against: flags.against === undefined ? undefined : await project.load(flags.against),
      samples: flags.samples,
      concurrency: flags.concurrency,
      threshold,
      scripts: flags["allow-scripts"] ? { project } : undefined,
      onProgress: startProgress("Samples"),
    });
    // A check that finds nothing to check protects nobody.
    if (result.cases.length + result.skipped.unchanged === 0)
      fail("no-assertions", "No fixture asserts anything.", {
        fix: "Add to one: assert: [{ type: contains, value: refund }]",
      });
    const report = flags.junit && resolve(project.start, flags.junit);
    if (report) writeFile(dirname(report), basename(report), toJunit(result));
    printReport(
      {
        json: result,
        text: (style) => showEvaluation(result, style),
        exitCode: Number(result.cases.some(({ passed }) => !passed)),
      },
      flags.json,
    );
  }
}
