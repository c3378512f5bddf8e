import { Flags } from "@oclif/core";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptArgs } from "./context-flags.js";

export class Log extends ProjectCommand {
  static override summary = "List a prompt's versions, newest first.";
  static override description =
    "A version is a commit that changed anything the prompt depends on, shared fragments included. Its hash, or its declared version, can stand for a revision in resolve, blame, rollback and diff --prompt.";
  static override examples = ["<%= config.bin %> log answer", "<%= config.bin %> log answer --patch --limit 3"];
  static override args = promptArgs;
  static override flags = {
    limit: Flags.integer({ char: "n", summary: "At most this many versions.", min: 1, helpValue: "N" }),
    patch: Flags.boolean({ char: "p", summary: "Show how each version changed the rendered prompt." }),
    rev: Flags.string({ summary: "Start from this revision or version, not from HEAD.", helpValue: "REV" }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Log);
    const { logPrompt } = await import("../../../versions/history/log.js");
    const { toQuery } = await import("../../../repo/request.js");
    const { showLog } = await import("../../terminal/history.js");
    const project = await this.openProject(flags);
    const { limit, patch, rev: revision } = flags;
    const log = await logPrompt(project, { query: toQuery(project, args.prompt), revision, limit, patch });
    printReport(
      {
        json: log,
        text: (style) => showLog(log, style),
        notes: (style) => showDiagnostics(log.warnings, style).join("\n"),
      },
      flags.json,
    );
  }
}
