import { stripVTControlCharacters } from "node:util";
import { Errors } from "@oclif/core";
import {
  type Diagnostic,
  error,
  explainThrown,
  formatDiagnostic,
  PromptbookError,
  Refusal,
} from "../../../core/model/diagnostic.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import type { Report } from "./base.js";

function toDiagnostics(thrown: unknown): Diagnostic[] {
  if (thrown instanceof Errors.CLIError) {
    const problem = stripVTControlCharacters(thrown.message)
      .replace(/\s*(?:Note: --|See more help with --help).*/s, "")
      .replace(/\n\s+/g, "\n")
      .trim();
    return [error("bad-usage", problem, { fix: "Add --help to see what the command takes." })];
  }
  return explainThrown(thrown, Boolean(process.env.PROMPTBOOK_DEBUG));
}

export function toErrorJson(diagnostics: readonly Diagnostic[]): object {
  const [first] = diagnostics;
  const message = diagnostics.map(formatDiagnostic).join("\n");
  return { code: first?.code, message, file: first?.file, line: first?.line, diagnostics };
}

/** The report of a command that could not run. */
export function reportFailure(thrown: unknown): Report {
  const diagnostics = toDiagnostics(thrown);
  const { raw, steps } = (thrown instanceof PromptbookError && thrown.details) || {};
  const isInterrupt = diagnostics[0]?.code === "interrupted" && !(thrown instanceof Refusal);
  return {
    json: { error: { ...toErrorJson(diagnostics), raw, steps } },
    text: () => "",
    notes: (style) => showDiagnostics(diagnostics, style).join("\n"),
    exitCode: isInterrupt ? 130 : thrown instanceof Refusal ? 1 : 2,
  };
}
