import { Flags } from "@oclif/core";
import { isError } from "../../../core/model/diagnostic.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { showInventory } from "../../terminal/inventory.js";
import { ProjectCommand, printReport } from "./base.js";

export class Ls extends ProjectCommand {
  static override summary = "List the prompts with their inputs and axes, and who uses each fragment.";
  static override examples = ["<%= config.bin %> ls", "<%= config.bin %> ls --rev main --json"];
  static override flags = {
    rev: Flags.string({ summary: "List the book as it was at this git revision.", helpValue: "REV" }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Ls);
    const { requirePrompts } = await import("../../../repo/load/load.js");
    const { takeInventory } = await import("../../../analysis/space/inventory.js");
    const book = requirePrompts(await (await this.openProject(flags)).load(flags.rev));
    const inventory = takeInventory(book);
    printReport(
      {
        json: { ...inventory, diagnostics: book.diagnostics },
        text: (style) => showInventory(inventory, style),
        notes: (style) => showDiagnostics(book.diagnostics, style).join("\n"),
        exitCode: book.diagnostics.some(isError) ? 2 : 0,
      },
      flags.json,
    );
  }
}
