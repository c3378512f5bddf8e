import { showDiagnostics } from "../../terminal/diagnostics.js";
import { ProjectCommand, printReport } from "./base.js";
import { contextFlags, promptArgs } from "./context-flags.js";

export class Blame extends ProjectCommand {
  static override summary = "Show where each rendered line comes from: its file, its rule and its commit.";
  static override examples = [
    "<%= config.bin %> blame answer --fixture sms",
    "<%= config.bin %> blame answer --fixture sms --rev main",
  ];
  static override args = promptArgs;
  static override flags = contextFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Blame);
    const { blameRendered } = await import("../../../versions/history/blame.js");
    const { locatePrompt, warnIfShallow } = await import("../../../versions/history/locate.js");
    const { INDEX } = await import("../../../repo/project.js");
    const { openCase, toQuery } = await import("../../../repo/request.js");
    const { renderCase } = await import("../../../core/render/cases.js");
    const { showBlame } = await import("../../terminal/history.js");
    const project = await this.openProject(flags);
    const shallow = await warnIfShallow(project);
    const located = await locatePrompt(project, toQuery(project, args.prompt), flags.rev, "fixtures");
    const { prompt } = located;
    const rendered = renderCase(prompt, await openCase(project, prompt, flags), {
      // Who wrote a line does not depend on the values, so a required one need not be given.
      placeholders: flags.placeholders || prompt.params !== undefined,
    });
    const lines = await blameRendered(project, located, rendered, flags.rev === INDEX);
    const warnings = [...shallow, ...rendered.trace.warnings.filter(({ hole }) => hole)];
    printReport(
      {
        json: { prompt: prompt.name, lines, warnings },
        text: (style) => showBlame(lines, prompt, style),
        notes: (style) => showDiagnostics(warnings, style).join("\n"),
      },
      flags.json,
    );
  }
}
