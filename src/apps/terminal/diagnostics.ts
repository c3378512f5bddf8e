import { type Diagnostic, distinct, formatPlace } from "../../core/model/diagnostic.js";
import { reveal } from "../../core/model/wording.js";
import type { Style } from "./style.js";

export function showDiagnostic(diagnostic: Diagnostic, style: Style): string[] {
  const { severity, code, message, fix } = diagnostic;
  const label = style.bold(severity === "error" ? style.red("error") : style.yellow("warning"));
  const place = reveal(formatPlace(diagnostic));
  const [first, ...rest] = message.split("\n").map(reveal);
  return [
    `${label} ${place && `${style.bold(place)}: `}${first} ${style.dim(`[${code}]`)}`,
    ...[...rest, ...(fix?.split("\n").map(reveal) ?? [])].map((line) => `  ${line}`),
  ];
}

export function showDiagnostics(diagnostics: readonly Diagnostic[], style: Style): string[] {
  return distinct(diagnostics).flatMap((diagnostic) => showDiagnostic(diagnostic, style));
}
