import { Flags } from "@oclif/core";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { joinBlocks } from "../../terminal/style.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptArgs } from "./context-flags.js";
import { toErrorJson } from "./failure.js";

export class Rollback extends ProjectCommand {
  static override summary = "Make a new commit after which a prompt renders as it did before.";
  static override description =
    "It restores the prompt's rules, fragments, fixtures and snapshots, even if they were deleted, and verifies the result before it commits. It refuses to change other prompts unless told how, and never rewrites history.";
  static override examples = [
    "<%= config.bin %> rollback answer --to HEAD~1 --dry-run",
    '<%= config.bin %> rollback answer --to 1.2.0 --isolate --reason "The new tone reads as curt"',
  ];
  static override args = promptArgs;
  static override flags = {
    to: Flags.string({
      summary: "A git revision, a version hash or a declared version.",
      helpValue: "REV",
      required: true,
    }),
    shared: Flags.boolean({ summary: "Restore shared fragments, and so change the other prompts that use them." }),
    isolate: Flags.boolean({ summary: "Give this prompt its own copy of the old text.", exclusive: ["shared"] }),
    "dry-run": Flags.boolean({ summary: "Show the rendered diff, and change nothing." }),
    reason: Flags.string({ char: "m", summary: "The commit message.", helpValue: "TEXT" }),
    "no-verify": Flags.boolean({ summary: "Skip git's pre-commit and commit-msg hooks." }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Rollback);
    const { rollBack } = await import("../../../versions/history/rollback.js");
    const { findLeftOut } = await import("../../../versions/history/left-out.js");
    const { toQuery } = await import("../../../repo/request.js");
    const { showRollback } = await import("../../terminal/history.js");
    const project = await this.openProject(flags);
    const { to, shared, isolate, reason, "dry-run": dryRun = false } = flags;
    const query = toQuery(project, args.prompt);
    const result = await rollBack(project, { query, to, shared, isolate, dryRun, reason, verify: !flags["no-verify"] });
    const { ignored, warnings } = await findLeftOut(project, result.files);
    result.files = result.files.filter((file) => !ignored.has(file));
    result.warnings.push(...warnings);
    const { refusals, output, ...payload } = result;
    printReport(
      {
        json: { ...payload, error: refusals.length > 0 ? toErrorJson(refusals) : undefined },
        text: (style) => showRollback(result, dryRun, style),
        notes: (style) => joinBlocks([output, showDiagnostics([...result.warnings, ...refusals], style)]),
        exitCode: Number(refusals.length > 0),
      },
      flags.json,
    );
  }
}
