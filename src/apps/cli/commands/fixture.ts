import { Flags } from "@oclif/core";
import { reveal } from "../../../core/model/wording.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptArgs } from "./context-flags.js";

export class Fixture extends ProjectCommand {
  static override summary = "Write a fixture for a prompt, with each of its inputs to fill in.";
  static override description =
    "The shape of each value comes from how the prompt uses it: a list of objects with these members, a number, a flag. It never overwrites a file.";
  static override examples = ["<%= config.bin %> fixture answer", "<%= config.bin %> fixture answer --name vip"];
  static override args = promptArgs;
  static override flags = {
    name: Flags.string({ summary: "The fixture's name.", default: "example", helpValue: "NAME" }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Fixture);
    const { writeFixture } = await import("../../setup/fixture.js");
    const result = await writeFixture(await this.openProject(flags), args.prompt, flags.name);
    const lines = [`Wrote ${result.file}`, "Next: fill in its values, and run `promptbook snapshot --update`."];
    printReport(
      {
        json: result,
        text: () => lines.map(reveal).join("\n"),
        notes: (style) => showDiagnostics(result.warnings, style).join("\n"),
      },
      flags.json,
    );
  }
}
