import { isError } from "../../../core/model/diagnostic.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { startProgress } from "../../terminal/progress.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptListArgs } from "./context-flags.js";

export class Coverage extends ProjectCommand {
  static override summary = "Count each prompt's variants, and show what the snapshots reach.";
  static override examples = ["<%= config.bin %> coverage", "<%= config.bin %> coverage answer --json"];
  static override usage = "coverage [PROMPT...]";
  static override strict = false;
  static override args = promptListArgs;

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Coverage);
    const { measureCoverage } = await import("../../../analysis/space/coverage.js");
    const { requirePrompts } = await import("../../../repo/load/load.js");
    const { pickPrompts } = await import("../../../repo/request.js");
    const { showCoverage } = await import("../../terminal/coverage.js");
    const project = await this.openProject(flags);
    const book = requirePrompts(await project.load());
    const named = pickPrompts(project, book, argv.map(String));
    const sound = (named ?? book.prompts).filter(({ errors }) => errors.length === 0);
    const onProgress = startProgress("Prompts");
    const prompts = sound.map((prompt, at) => {
      const coverage = measureCoverage(book, prompt);
      onProgress(at + 1, sound.length);
      return coverage;
    });
    const errors = named?.flatMap((prompt) => prompt.errors) ?? book.diagnostics.filter(isError);
    printReport(
      {
        json: { variants: prompts.reduce((sum, { variants }) => sum + variants, 0), prompts, errors },
        text: (style) => showCoverage(prompts, style),
        notes: (style) => showDiagnostics(errors, style).join("\n"),
        exitCode: errors.length > 0 ? 2 : 0,
      },
      flags.json,
    );
  }
}
