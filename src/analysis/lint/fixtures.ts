import type { Book, Case, Condition, Prompt } from "../../core/model/book.js";
import { own, unique } from "../../core/model/collections.js";
import { lookUpText } from "../../core/model/context.js";
import type { Details } from "../../core/model/diagnostic.js";
import { countNewlines } from "../../core/model/rendered.js";
import { compositionsOf } from "../../core/model/traits.js";
import { findNearMiss } from "../../core/model/wording.js";
import { isAmong } from "../../core/render/conditions.js";
import { variablesOf } from "../../core/render/usage.js";
import { findAxes, listValues } from "../space/axes.js";
import type { Check, Flaw } from "./finding.js";

type Known = Map<string, string[]>;

function collectKnown(prompts: readonly Prompt[]): Known {
  const declared = prompts.flatMap(({ params = [] }) => params.map(({ name }): [string, string[]] => [name, []]));
  return new Map([...declared, ...Object.entries(listValues(findAxes(prompts)))]);
}

export function findLine({ sources }: Book, { file = "", row }: Case, key: string): Details {
  if (row !== undefined) return { file, line: row };
  const text = own(sources, file) ?? "";
  const [last, from] = [key.split(".").at(-1) ?? key, text.indexOf("context") + "context".length];
  const at = [`${last}:`, `${last}"`, last].map((each) => text.indexOf(each, from)).find((each) => each >= 0) ?? 0;
  return { file, line: 1 + countNewlines(text, 0, at) };
}

/** `gpt-4` beside `gpt-5` is another value, and no slip. */
function findSlip(word: string, known: readonly string[]): string | undefined {
  const withoutDigits = (text: string): string => text.replace(/\d+/g, "");
  return findNearMiss(
    word,
    known.filter((other) => withoutDigits(other) !== withoutDigits(word)),
  );
}

/** `own` is what this prompt's rules name, and `all` what any in the book do: a word that some rule knows is no slip. */
function describeSlip({ key, values }: Condition, own: Known, all: Known): Pick<Flaw, "message" | "fix"> | undefined {
  const meantKey = all.has(key) ? undefined : findSlip(key, [...own.keys()]);
  if (meantKey !== undefined) return { message: `Nothing reads \`${key}\`.`, fix: `Did you mean \`${meantKey}\`?` };
  for (const value of values.filter((each) => !isAmong(each, all.get(key) ?? []))) {
    const meant = findSlip(value, own.get(key) ?? []);
    if (meant !== undefined)
      return { message: `Nothing knows \`${key}=${value}\`.`, fix: `Did you mean \`${meant}\`?` };
  }
  return undefined;
}

export const nearMisses: Check = {
  codes: ["near-miss"],
  run({ book, prompts }) {
    const all: Known = new Map();
    for (const [key, values] of book.prompts.flatMap((prompt) => [...collectKnown([prompt])]))
      all.set(key, unique([...(all.get(key) ?? []), ...values]));
    const inFixtures = prompts.flatMap((prompt) => {
      const known = collectKnown([prompt]);
      const variables = new Set(variablesOf(prompt));
      return prompt.fixtures.flatMap((item) =>
        [...new Set([...Object.keys(item.context), ...known.keys()])].flatMap((key): Flaw[] => {
          const value = lookUpText(item.context, key);
          const isFree = value === undefined || (variables.has(key) && !known.has(key));
          const slip = isFree ? undefined : describeSlip({ key, values: [value] }, known, all);
          return slip ? [{ code: "near-miss", prompt: prompt.name, ...slip, ...findLine(book, item, key) }] : [];
        }),
      );
    });
    const expectations = [...book.settings.expect, ...compositionsOf(prompts).flatMap(({ expect }) => expect)];
    const inExpectations = expectations.flatMap(({ when, file, line }) =>
      when.flatMap((condition): Flaw[] => {
        const slip = describeSlip(condition, all, all);
        return slip ? [{ code: "near-miss", ...slip, file, line }] : [];
      }),
    );
    return [...inFixtures, ...inExpectations];
  },
};
