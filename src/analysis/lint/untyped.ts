import type { Case, Prompt } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { type Diagnostic, warning } from "../../core/model/diagnostic.js";
import { Spelled } from "../../core/model/spelled.js";
import { tryCase } from "../../core/render/cases.js";
import type { RenderOptions } from "../../core/render/job.js";

/** A leading zero makes a code, such as a postcode. */
const TYPED = /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?)$/i;

/** `--ctx` gives text, so `vip=false` is true in a test. This warns where a number or a boolean would render otherwise. */
export function checkUntyped(
  prompt: Prompt,
  item: Case,
  pairs: readonly string[],
  options: RenderOptions,
): Diagnostic[] {
  const texts = pairs
    .map((pair) => [pair.replace(/=.*/s, ""), pair.slice(pair.indexOf("=") + 1)] as const)
    .filter(([key, text]) => TYPED.test(text) && own(item.context, key) === text)
    .filter(([key]) => !prompt.params?.some(({ name }) => name === key));
  if (texts.length === 0) return [];
  const renderTyped = (typed: typeof texts): string | undefined => {
    const values = Object.fromEntries(typed.map(([key, text]) => [key, new Spelled(text)]));
    return tryCase(prompt, { ...item, context: { ...item.context, ...values } }, { ...options, brief: true }).rendered
      ?.text;
  };
  const [asText, asTyped] = [renderTyped([]), renderTyped(texts)];
  if (asTyped === undefined || asTyped === asText) return [];
  // Two numbers may matter only together, or each be enough.
  const matters = (entry: (typeof texts)[number]): boolean =>
    renderTyped([entry]) !== asText || renderTyped(texts.filter((each) => each !== entry)) !== asTyped;
  const suspects = texts.filter(matters);
  const names = suspects.map(([key, text]) => `\`${key}=${text}\``).join(", ");
  const message = `--ctx gives text, and ${names} would render otherwise as a number or a boolean.`;
  return [warning("suspect-value", message, { fix: "Use --ctx-json, or declare a parameter with a `type`." })];
}
