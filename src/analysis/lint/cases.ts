import type { Case, Prompt } from "../../core/model/book.js";
import type { CheckCode } from "../../core/model/checks.js";
import { SPECIAL } from "../../core/model/params.js";
import { casesOf, tryCase } from "../../core/render/cases.js";
import { routesOf } from "../../core/render/route.js";
import { toCase } from "../space/variants.js";
import type { Check, Flaw } from "./finding.js";

interface Rule {
  /** The fault is the prompt's own, so it counts in a case that nobody wrote too. */
  isOwn?: boolean;
  /** It counts although it is no hole. */
  isRemark?: boolean;
}

/** The warnings of a render that lint reports. */
const REPORTED: Partial<Record<CheckCode, Rule>> = {
  "missing-variable": {},
  "unknown-item": {},
  "unknown-tag": {},
  "unknown-call": {},
  "unknown-state": {},
  "inexact-number": {},
  "null-value": { isRemark: true },
  "unfilled-variable": { isRemark: true },
  "not-jinja": { isOwn: true, isRemark: true },
  "unresolved-token": { isOwn: true },
  "unknown-gate": { isOwn: true },
  "engine-trap": { isOwn: true, isRemark: true },
};

function checkCase(prompt: Prompt, item: Case): Flaw[] {
  const warnings = tryCase(prompt, item, { brief: true }).rendered?.trace.warnings ?? [];
  return warnings.flatMap(({ hole, message, file, line, ...warning }): Flaw[] => {
    const code = warning.code as CheckCode;
    const rule = REPORTED[code];
    if (!rule || !(hole || rule.isRemark) || !(item.file || rule.isOwn)) return [];
    const fix = code === "missing-variable" ? `Set it in ${item.file}.` : warning.fix;
    const shown = rule.isOwn ? {} : { fixture: item.name, context: item.context };
    return [{ code, message, file, line, fix, prompt: prompt.name, ...shown }];
  });
}

/** What only rendering shows: in the written cases, and on each route. */
export const caseHoles: Check = {
  codes: Object.keys(REPORTED) as CheckCode[],
  run: ({ prompts }) =>
    prompts.flatMap((prompt) =>
      [...casesOf(prompt), ...routesOf(prompt).map((route) => toCase({ [SPECIAL.route]: route }))].flatMap((item) =>
        checkCase(prompt, item),
      ),
    ),
};
