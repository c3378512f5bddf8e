import { CHECKS } from "../../core/model/checks.js";
import { own, unique } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { joinPath } from "../../formats/common/paths.js";

/** Code scanning requires all three texts, and wants them to stay the same from one run to the next. */
function describeRule(id: string): object {
  const check = own(CHECKS, id);
  const [level, summary] = check ?? ["error", `A file has a fault of the kind \`${id}\`.`];
  const origin = check
    ? `This is the check \`${id}\` of \`promptbook lint\`. Its default severity is \`${level}\`.`
    : "promptbook found it while it read or rendered the prompts.";
  const settings = check ? ` To change its severity, set \`${id}\` under \`lint.severity\` in promptbook.json.` : "";
  const help = `${summary} Follow the advice in the alert's message, and run \`promptbook lint\` to confirm.${settings}`;
  return {
    id,
    name: id,
    shortDescription: { text: summary },
    fullDescription: { text: `${summary} ${origin}` },
    help: { text: help, markdown: help },
    defaultConfiguration: check && { level },
  };
}

/** SARIF 2.1.0, for code scanning. `prefix` is the project's place in the repository. */
export function toSarif(findings: readonly Diagnostic[], prefix: string, version: string): object {
  const codes = unique(findings.map(({ code }) => code));
  const rules = codes.map(describeRule);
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
