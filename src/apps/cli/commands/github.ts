import { Flags } from "@oclif/core";
import { fail, isError } from "../../../core/model/diagnostic.js";
import type { ReadRequest } from "../../github/evaluate.js";
import { toLogText } from "../../terminal/print.js";
import { ProjectCommand, printReport } from "./base.js";
import { evalFlags, findModels, readEvalFlags } from "./eval-flags.js";

export class GitHub extends ProjectCommand {
  static override summary = "Review a pull request, from a GitHub Actions job.";
  static override description =
    "Checks the snapshots, lints, annotates the failing lines, writes the rendered diff to the job summary and keeps one comment up to date. The exit code follows the check alone. `init --github` writes the workflow.";
  static override examples = [
    "<%= config.bin %> github",
    "<%= config.bin %> github --base origin/main",
    "<%= config.bin %> github --eval --model openai/gpt-5-mini --samples 5 --max-calls 200",
  ];
  static override usage = "github [--base REV] [--eval [--model PROVIDER/NAME] [--samples N] [--max-calls N]]";
  static override flags = {
    base: Flags.string({
      summary: "What to compare with. By default, the base of the pull request or of the merge queue's group.",
      helpValue: "REV",
    }),
    eval: Flags.boolean({
      summary:
        "Add a model's replies to the changed cases, before and after. It takes the flags of `eval` that are listed here.",
    }),
    ...evalFlags,
  };

  async run(): Promise<void> {
    const { flags, raw } = await this.parse(GitHub);
    const stray = raw.flatMap((token) => (token.type === "flag" ? token.flag : [])).find((name) => name in evalFlags);
    if (stray && !flags.eval) fail("bad-usage", `--${stray} is for an evaluation.`, { fix: "Add --eval." });
    const { toAnnotation } = await import("../../github/annotations.js");
    const { reviewOnGitHub } = await import("../../github/review.js");
    const { showDiff } = await import("../../terminal/diff.js");
    const project = await this.openProject(flags);
    const readRequest: ReadRequest = async () => ({
      ...(await findModels(flags)),
      ...(await readEvalFlags(project, flags)),
    });
    const { broken, diff, evaluation, findings, comment } = await reviewOnGitHub(
      project,
      flags.base,
      process.env,
      flags.eval ? readRequest : undefined,
    );
    const annotations = findings.map((finding) => toAnnotation(finding, project.repository.prefix));
    printReport(
      {
        json: { findings, comment, diff, evaluation },
        text: (style) => [toLogText(showDiff(diff, style)), ...annotations].join("\n"),
        form: "commands",
        exitCode: broken ? 2 : Number(findings.some(isError)),
      },
      flags.json,
    );
  }
}
