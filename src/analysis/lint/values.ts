import type { Book, Case, Prompt } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { lookUp, lookUpText } from "../../core/model/context.js";
import { Spelled } from "../../core/model/spelled.js";
import { conditionsOf } from "../../core/model/traits.js";
import { collectAxes, isAmong } from "../../core/render/conditions.js";
import { bindLoosely } from "../../core/render/params/bind.js";
import { toBoolean } from "../../core/render/params/convert.js";
import { usageOf } from "../../core/render/usage.js";
import { checkConditions, describeQuotes } from "../../formats/book/suspects.js";
import type { Check, Flaw } from "./finding.js";
import { findLine } from "./fixtures.js";

type Fault = Pick<Flaw, "message" | "fix">;

/** Booleans in YAML 1.1, which many tools still read, and text here. */
const OLD_BOOLEAN = /^(?:yes|no|on|off)$/i;

function checkAgainstRules(key: string, text: string, known: readonly string[]): Fault | undefined {
  if (isAmong(text, known)) return undefined;
  const isBoolean = (each: string): boolean => OLD_BOOLEAN.test(each) || /^(?:true|false)$/i.test(each);
  const twin = isBoolean(text)
    ? known.find((each) => isBoolean(each) && toBoolean(each) === toBoolean(text))
    : undefined;
  if (twin === undefined) return describeQuotes(text);
  return {
    message: `\`${key}\` is \`${text}\`, which a rule's \`${twin}\` does not match.`,
    fix: "Write true or false in both, or declare it as a parameter with `type: boolean`.",
  };
}

function checkTested(key: string, value: unknown): Fault | undefined {
  if (typeof value !== "string" || !/^(?:no|off|false)$/i.test(value)) return undefined;
  return {
    message: `\`${key}\` is the text "${value}", which is true in a test.`,
    fix: "Write false, without quotes.",
  };
}

/** Its path alone prints it as it was written. */
function checkInner(prompt: Prompt, { context }: Case, key: string): Fault | undefined {
  const [value, [root = ""]] = [own(context, key), key.split(".")];
  if (!(value instanceof Spelled) || !value.isCode || root === key || !Object.hasOwn(context, root)) return undefined;
  if (!usageOf(prompt).uses.some(({ path }) => key.startsWith(`${path}.`))) return undefined;
  return {
    message: `In a loop or in JSON, \`${value.text}\` can be the number ${value.value}.`,
    fix: "Put it in quotes.",
  };
}

function checkFixtures(book: Book, prompt: Prompt): Flaw[] {
  if (prompt.fixtures.length === 0) return [];
  const axes = collectAxes(conditionsOf(prompt));
  const { tested, compared } = usageOf(prompt);
  return prompt.fixtures.flatMap((item) => {
    const context = bindLoosely(prompt, item.context);
    const faults = [
      ...[...axes].map(([key, known]) => ({
        key,
        fault: checkAgainstRules(key, lookUpText(context, key) ?? "", known),
      })),
      ...[...tested]
        .filter((key) => !compared.has(key))
        .map((key) => ({ key, fault: checkTested(key, lookUp(context, key)) })),
      ...Object.keys(item.context).map((key) => ({ key, fault: checkInner(prompt, item, key) })),
    ];
    return faults.flatMap(({ key, fault }): Flaw[] =>
      fault ? [{ code: "suspect-value", prompt: prompt.name, ...fault, ...findLine(book, item, key) }] : [],
    );
  });
}

export const suspectValues: Check = {
  codes: ["suspect-value"],
  run: ({ book, prompts }) => [
    ...prompts.flatMap((prompt) => checkFixtures(book, prompt)),
    ...book.settings.expect.flatMap(({ when, file, line }) => checkConditions(when, () => ({ file, line })) as Flaw[]),
  ],
};
