import { Flags } from "@oclif/core";
import { isError } from "../../../core/model/diagnostic.js";
import { readVersion } from "../../../repo/package.js";
import { startProgress } from "../../terminal/progress.js";
import type { Style } from "../../terminal/style.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptListArgs } from "./context-flags.js";

const FORMS = { text: "report", github: "commands", sarif: "exact" } as const;

export class Lint extends ProjectCommand {
  static override summary = "Find faults in the book, and prove its expectations over every context.";
  static override description = "Only errors fail. Set severities under `lint.severity` in promptbook.json.";
  static override examples = ["<%= config.bin %> lint", "<%= config.bin %> lint --format sarif > promptbook.sarif"];
  static override usage = "lint [PROMPT...] [--staged] [--format text|github|sarif]";
  static override strict = false;
  static override args = promptListArgs;
  static override flags = {
    staged: Flags.boolean({ summary: "Check the index, not the work tree." }),
    format: Flags.option({ options: ["text", "github", "sarif"] as const, default: "text" as const })({
      summary: "github prints annotations for a workflow, and sarif a report for code scanning.",
    }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Lint);
    const { findRepository } = await import("../../../repo/git/repository.js");
    const { toAnnotation } = await import("../../github/annotations.js");
    const { lintBook } = await import("../../../analysis/lint/lint.js");
    const { toSarif } = await import("../../report/sarif.js");
    const { requirePrompts } = await import("../../../repo/load/load.js");
    const { INDEX } = await import("../../../repo/project.js");
    const { pickPrompts } = await import("../../../repo/request.js");
    const { addNewlyBroken } = await import("../../../review/check/broken.js");
    const { showFindings } = await import("../../terminal/lint.js");
    const project = await this.openProject(flags);
    const revision = flags.staged ? INDEX : undefined;
    const book = requirePrompts(await project.load(revision));
    const prompts = pickPrompts(project, book, argv.map(String));
    const place = [...(flags.dir === undefined ? [] : ["--dir", flags.dir]), ...(flags.staged ? ["--rev", INDEX] : [])];
    const linted = lintBook(book, { prompts, place, onProgress: startProgress("Checks") });
    const found = await addNewlyBroken(project, revision, prompts ?? book.prompts, linted);
    const findings =
      flags.format === "github"
        ? await (await import("../../github/rank.js")).rankForJob(project, found, process.env)
        : found;

    const prefix = findRepository(project.root)?.prefix ?? ".";
    const formats = {
      text: (style: Style): string => showFindings(findings, (prompts ?? book.prompts).length, style),
      github: (): string => findings.map((finding) => toAnnotation(finding, prefix)).join("\n"),
      sarif: (): string => JSON.stringify(toSarif(findings, prefix, readVersion()), null, 2),
    };
    printReport(
      {
        json: { findings },
        text: formats[flags.format],
        form: FORMS[flags.format],
        exitCode: Number(findings.some(isError)),
      },
      flags.json,
    );
  }
}
