import { CHECKS } from "../../core/model/checks.js";
import { own, unique } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { joinPath } from "../../formats/common/paths.js";

/** SARIF 2.1.0, for code scanning. `prefix` is the project's place in the repository. */
export function toSarif(findings: readonly Diagnostic[], prefix: string, version: string): object {
  const codes = unique(findings.map(({ code }) => code));
  const rules = codes.map((id) => ({ id, shortDescription: { text: own(CHECKS, id)?.[1] ?? "A file has a fault." } }));
  const results = findings.map(({ code, severity, message, fix, file, line = 1 }) => {
    const uri = joinPath(prefix, file ?? "promptbook.json")
      .split("/")
      .map(encodeURIComponent)
      .join("/");
    return {
      ruleId: code,
      ruleIndex: codes.indexOf(code),
      level: severity,
      // In a SARIF message, brackets make a link.
      message: { text: (fix ? `${message}\n${fix}` : message).replace(/[[\]]/g, "\\$&") },
      locations: [{ physicalLocation: { artifactLocation: { uri }, region: { startLine: line } } }],
    };
  });
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "promptbook", version, rules } }, results }],
  };
}
