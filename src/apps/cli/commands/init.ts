import { Flags } from "@oclif/core";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { ProjectCommand, printReport } from "./base.js";

export class Init extends ProjectCommand {
  static override summary = "Find the project's prompts and set it up, with a starter book if there are none.";
  static override description =
    "Writes promptbook.json and the first snapshots. It never overwrites a file: if there are settings, it shows what they leave out.";
  static override examples = ["<%= config.bin %> init", "<%= config.bin %> init --hook --github"];
  static override flags = {
    github: Flags.boolean({ summary: "Also write a GitHub workflow that reviews pull requests." }),
    action: Flags.string({
      summary: "Where promptbook's GitHub action is.",
      helpValue: "OWNER/REPOSITORY@COMMIT",
      dependsOn: ["github"],
    }),
    starter: Flags.boolean({ summary: "Write the starter book, even if there are prompts." }),
    hook: Flags.boolean({ summary: "Also install the pre-commit check." }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Init);
    const { initProject } = await import("../../setup/init.js");
    const { showInit } = await import("../../setup/show.js");
    const result = await initProject(await this.openProject(flags), flags);
    printReport(
      {
        json: result,
        text: (style) => showInit(result, style),
        notes: (style) => showDiagnostics([...result.warnings, ...result.errors], style).join("\n"),
        exitCode: result.errors.length > 0 ? 2 : 0,
      },
      flags.json,
    );
  }
}
