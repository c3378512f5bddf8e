import { Flags } from "@oclif/core";
import { isError } from "../../../core/model/diagnostic.js";
import { toLogText } from "../../terminal/print.js";
import { ProjectCommand, printReport } from "./base.js";

export class GitHub extends ProjectCommand {
  static override summary = "Review a pull request, from a GitHub Actions job.";
  static override description =
    "Checks the snapshots, lints, annotates the failing lines, writes the rendered diff to the job summary and keeps one comment up to date. The exit code follows the check alone. `init --github` writes the workflow.";
  static override examples = ["<%= config.bin %> github", "<%= config.bin %> github --base origin/main"];
  static override flags = {
    base: Flags.string({
      summary: "What to compare with. By default, the base of the pull request or of the merge queue's group.",
      helpValue: "REV",
    }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(GitHub);
    const { toAnnotation } = await import("../../github/annotations.js");
    const { reviewOnGitHub } = await import("../../github/review.js");
    const { showDiff } = await import("../../terminal/diff.js");
    const project = await this.openProject(flags);
    const { broken, diff, findings, comment } = await reviewOnGitHub(project, flags.base, process.env);
    const annotations = findings.map((finding) => toAnnotation(finding, project.repository.prefix));
    printReport(
      {
        json: { findings, comment, diff },
        text: (style) => [toLogText(showDiff(diff, style)), ...annotations].join("\n"),
        form: "commands",
        exitCode: broken ? 2 : Number(findings.some(isError)),
      },
      flags.json,
    );
  }
}
