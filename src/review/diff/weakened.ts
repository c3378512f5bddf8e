import type { Condition, Expectation, Prompt, Settings } from "../../core/model/book.js";
import type { CheckCode } from "../../core/model/checks.js";
import { CHECKS, SEVERITIES } from "../../core/model/checks.js";
import { own } from "../../core/model/collections.js";
import { sameFragment } from "../../core/model/content.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { warning } from "../../core/model/diagnostic.js";
import { count, listSome, spellNumber } from "../../core/model/wording.js";
import { describeCondition, isAmong } from "../../core/render/conditions.js";
import { CONFIG_FILE } from "../../formats/config.js";
import type { Sides } from "./result.js";

// What a team checks is no part of what a model is sent. But an edit that loosens a check, beside the edit that it would have stopped, must be seen.

/** An expectation for more combinations of values than this is compared whole. */
const MAX_COMBINATIONS = 256;

function splitWhen(when: readonly Condition[]): Condition[][] {
  if (when.reduce((size, { values }) => size * values.length, 1) > MAX_COMBINATIONS) return [[...when]];
  return when.reduce<Condition[][]>(
    (ways, { key, values }) => ways.flatMap((way) => values.map((value) => [...way, { key, values: [value] }])),
    [[]],
  );
}

function covers(wide: readonly Condition[], narrow: readonly Condition[]): boolean {
  return wide.every(({ key, values }) =>
    narrow.some((each) => each.key === key && each.values.every((value) => isAmong(value, values))),
  );
}

function compareExpectations(
  before: readonly Expectation[],
  after: readonly Expectation[],
  file: string,
  isSame: (old: string, fresh: string) => boolean,
): Diagnostic[] {
  return before.flatMap(({ when, always, never, maxTokens }, at) => {
    const claims: [string, (other: Expectation) => boolean][] = [
      ...always.map((id): (typeof claims)[number] => [
        `\`${id}\` is always rendered`,
        (other) => other.always.some((each) => isSame(id, each)),
      ]),
      ...never.map((id): (typeof claims)[number] => [
        `\`${id}\` is never rendered`,
        (other) => other.never.some((each) => isSame(id, each)),
      ]),
    ];
    if (maxTokens !== undefined)
      claims.push([`there are at most ${count(maxTokens, "token")}`, (other) => Number(other.maxTokens) <= maxTokens]);
    return claims.flatMap(([claim, makes]) => {
      const lost = splitWhen(when).filter((way) => !after.some((other) => makes(other) && covers(other.when, way)));
      const where = listSome(
        lost.map((way) => way.map(describeCondition).join(" and ")),
        3,
      );
      const message = `It is no longer expected that ${claim}${where && ` when ${where}`}.`;
      return lost.length > 0 ? warning("weakened-expectation", message, { file, line: after[at]?.line ?? 1 }) : [];
    });
  });
}

export function findWeakenedInPrompt({ before, after }: Partial<Sides<Prompt>>): Diagnostic[] {
  if (before?.kind !== "composition" || after?.kind !== "composition" || after.errors.length > 0) return [];
  const isRenamed = (old: string, fresh: string): boolean =>
    !own(after.fragments, old) &&
    own(before.fragments, old) !== undefined &&
    sameFragment(own(before.fragments, old), own(after.fragments, fresh));
  return compareExpectations(
    before.expect,
    after.expect,
    after.file,
    (old, fresh) => old === fresh || isRenamed(old, fresh),
  );
}

export function findWeakenedInSettings(before: Settings, after: Settings): Diagnostic[] {
  const severityOf = ({ lint }: Settings, code: string): (typeof SEVERITIES)[number] =>
    own(lint.severity, code) ?? CHECKS[code as CheckCode][0];
  const limit = before.lint.maxTokens;
  const messages = [
    ...Object.keys(CHECKS).flatMap((code) => {
      const [old, fresh] = [severityOf(before, code), severityOf(after, code)];
      return SEVERITIES.indexOf(fresh) > SEVERITIES.indexOf(old)
        ? `The check \`${code}\` goes from ${old} to ${fresh}.`
        : [];
    }),
    ...before.lint.banned
      .filter((text) => !after.lint.banned.includes(text))
      .map((text) => `\`${text}\` is no longer banned.`),
    ...(limit === undefined || Number(after.lint.maxTokens) <= limit
      ? []
      : [
          `The limit of ${count(limit, "token")} is ${after.lint.maxTokens === undefined ? "gone" : `now ${spellNumber(after.lint.maxTokens)}`}.`,
        ]),
    ...(before.formatVersion > after.formatVersion
      ? ["The format version is lowered, so the snapshots no longer hold outlines."]
      : []),
    ...(before.generatedCases && !after.generatedCases ? ["Cases are no longer generated."] : []),
  ];
  return [
    ...compareExpectations(before.expect, after.expect, CONFIG_FILE, Object.is),
    ...messages.map((message) => warning("weakened-check", message, { file: CONFIG_FILE, line: 1 })),
  ];
}
