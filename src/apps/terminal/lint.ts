import type { Finding } from "../../analysis/lint/finding.js";
import { isError } from "../../core/model/diagnostic.js";
import { count } from "../../core/model/wording.js";
import { showDiagnostic } from "./diagnostics.js";
import { joinBlocks, type Style } from "./style.js";

export function showFindings(findings: readonly Finding[], prompts: number, style: Style): string {
  const errors = findings.filter(isError).length;
  const open = findings.filter(({ code }) => code === "unproven").length;
  const tally = [
    errors > 0 && style.red(count(errors, "error")),
    findings.length > errors && style.yellow(count(findings.length - errors, "warning")),
  ].filter(Boolean);
  return joinBlocks([
    ...findings.map((finding) => showDiagnostic(finding, style)),
    `Lint: ${tally.join(", ") || style.green("no findings")} in ${count(prompts, "prompt")}${open > 0 ? `; ${count(open, "claim")} unproven` : ""}.`,
  ]);
}
