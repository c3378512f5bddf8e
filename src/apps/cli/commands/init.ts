import { Flags } from "@oclif/core";
import { count, reveal } from "../../../core/model/wording.js";
import type { InitResult } from "../../setup/init.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { indent, joinBlocks, type Style } from "../../terminal/style.js";
import { ProjectCommand, printReport } from "./base.js";

const LISTED_FILES = 30;

function showInit({ created, kept, adopted, hook }: InitResult, style: Style): string {
  const unlisted = created.length - LISTED_FILES;
  const next = adopted ? "edit a fragment" : "edit fragments/persona.md in the new book";
  return joinBlocks([
    created.length > 0 && [
      style.bold("Created"),
      ...indent([
        ...created.slice(0, LISTED_FILES).map(reveal),
        ...(unlisted > 0 ? [`and ${count(unlisted, "more file")}`] : []),
      ]),
    ],
    kept.length > 0 && [style.bold("Left as they were"), ...indent(kept.map(reveal))],
    hook !== undefined && `The pre-commit check is in ${reveal(hook)}.`,
    created.length > 0
      ? `Next: commit these files, ${next}, and run \`promptbook diff\`.`
      : "The project is set up already.",
  ]);
}

export class Init extends ProjectCommand {
  static override summary = "Set up a project, with a starter book if it has no prompts yet.";
  static override description = "Writes promptbook.json and the first snapshots. It never overwrites a file.";
  static override examples = ["<%= config.bin %> init", "<%= config.bin %> init --hook --github"];
  static override flags = {
    github: Flags.boolean({ summary: "Also write a GitHub workflow that reviews pull requests." }),
    hook: Flags.boolean({ summary: "Also install the pre-commit check." }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Init);
    const { initProject } = await import("../../setup/init.js");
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
