import { groupBy } from "../../core/model/collections.js";
import type { CaseScore, Evaluation } from "../../sdk/eval/evaluate.js";
import { escapeHtml } from "./inert.js";

/** XML cannot hold these two even as references. */
const toText = (text: string): string =>
  text
    .replace(/[\ufffe\uffff]/g, "\ufffd")
    .split("\n")
    .map(escapeHtml)
    .join("\n");

function toCase({ prompt, case: name, file = "", passed, samples }: CaseScore): string {
  const failed = samples.filter((sample) => !sample.passed);
  const detail = failed.map(({ failures, text }) => `${failures.join("; ")}\n${text}`).join("\n\n");
  const failure = passed
    ? ""
    : `<failure message="${failed.length} of ${samples.length} samples failed">${toText(detail)}</failure>`;
  return `    <testcase classname="${toText(prompt)}" name="${toText(name)}" file="${toText(file)}">${failure}</testcase>`;
}

export function toJunit({ cases }: Evaluation): string {
  const tally = (some: readonly CaseScore[]): string =>
    `tests="${some.length}" failures="${some.filter(({ passed }) => !passed).length}"`;
  const suites = [...groupBy(cases, ({ prompt }) => prompt)].flatMap(([prompt, own]) => [
    `  <testsuite name="${toText(prompt)}" ${tally(own)}>`,
    ...own.map(toCase),
    "  </testsuite>",
  ]);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="promptbook" ${tally(cases)}>`,
    ...suites,
    "</testsuites>",
    "",
  ].join("\n");
}
