import { Flags } from "@oclif/core";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { joinBlocks } from "../../terminal/style.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptListArgs } from "./context-flags.js";

export class Commit extends ProjectCommand {
  static override summary = "Check the changed prompts, update their snapshots, and commit both together.";
  static override description =
    "Independent prompts get a commit each. Prompts that one edited file changes share one, whether or not you name them all. Other staged and unstaged work is left as it is.";
  static override examples = [
    '<%= config.bin %> commit -m "Stop promising delivery dates"',
    '<%= config.bin %> commit answer -m "Shorter answers by text message" --bump minor',
  ];
  static override usage = "commit [PROMPT...] -m REASON [--bump major|minor|patch] [--dry-run] [--no-verify]";
  static override strict = false;
  static override args = promptListArgs;
  static override flags = {
    message: Flags.string({
      char: "m",
      summary: "Why the prompts change. Repeat for more paragraphs.",
      helpValue: "REASON",
      required: true,
      multiple: true,
      multipleNonGreedy: true,
    }),
    bump: Flags.option({ options: ["major", "minor", "patch"] as const })({
      summary: "Raise the declared version of the prompts named, or else of all that changed.",
    }),
    "dry-run": Flags.boolean({ summary: "Check, and show the commits without making them." }),
    "no-verify": Flags.boolean({ summary: "Skip lint, and git's pre-commit and commit-msg hooks." }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Commit);
    const { commitPrompts } = await import("../../../versions/history/commit.js");
    const { showCommits } = await import("../../terminal/history.js");
    const result = await commitPrompts(await this.openProject(flags), {
      prompts: argv.map(String),
      reason: flags.message.join("\n\n"),
      bump: flags.bump,
      dryRun: flags["dry-run"],
      verify: !flags["no-verify"],
    });
    const { output, ...json } = result;
    printReport(
      {
        json,
        text: (style) => showCommits(result, style),
        notes: (style) => joinBlocks([output, showDiagnostics(result.warnings, style)]),
      },
      flags.json,
    );
  }
}
