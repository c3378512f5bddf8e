// Calls that Python refuses for the way in which they are written. Each check says why, or else returns undefined.

import type { Expression, NodeOf } from "../../core/model/template.js";
import { listRead } from "../../core/model/template.js";
import { type Part, parseFields } from "../../core/template/python/fields.js";
import { bind } from "../../core/template/python/machine.js";
import { Fault } from "../../core/template/python/types.js";
import type { Builtin } from "../../core/template/python/values.js";
import { spellExpression } from "../../core/template/spell.js";
import { type Known, like } from "./known.js";

export function explain(expression: Expression, reason: string | undefined): string | undefined {
  return reason && `In \`${spellExpression(expression)}\`, ${reason}.`;
}

function splitArguments(args: readonly Expression[]): { places: number; keywords: string[] } {
  const keywords = args.flatMap(({ op, name }) => (op === "keyword" ? name : []));
  return { places: args.length - keywords.length, keywords };
}

function explainFault(expression: Expression, check: () => string | undefined): string | undefined {
  try {
    return explain(expression, check());
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    return thrown.isOurs ? undefined : explain(expression, thrown.message);
  }
}

/** Checks the arguments of a filter or a test. */
export function checkArguments(expression: Expression, builtin: Builtin): string | undefined {
  const { name, args } = expression;
  const { places, keywords } = splitArguments(args.slice(1));
  const [values, named] = [new Array(places).fill(null), new Map(keywords.map((keyword) => [keyword, null]))];
  return explainFault(expression, () => void bind({ noteUnset() {} }, name, builtin, values, named));
}

/** `args` leaves out the module, in a call such as `forms.field(name)`. */
export function checkMacroCall(
  macro: NodeOf<"macro">,
  args: readonly Expression[],
  hasBody: boolean,
): string | undefined {
  const { places, keywords } = splitArguments(args);
  const read = new Set(listRead(macro.body.nodes));
  if (places > macro.params.length && !read.has("varargs")) return "the macro is given too many arguments";
  if (read.has("kwargs")) return undefined;
  const open = [...macro.params.slice(places).map(({ name }) => name), ...(read.has("caller") ? ["caller"] : [])];
  const stray = [...keywords, ...(hasBody ? ["caller"] : [])].find((keyword) => !open.includes(keyword));
  return stray && `the macro takes no \`${stray}\`, or has it already`;
}

/** Checks that `text.format(…)` is given a value for each field. */
export function checkFields(expression: Expression, text: string): string | undefined {
  const { places, keywords } = splitArguments(expression.args.slice(1));
  const listNames = (parts: readonly Part[]): string[] =>
    parts.flatMap((part) => ("name" in part ? [part.name, ...listNames(part.spec)] : []));
  return explainFault(expression, () => {
    const isGiven = (name: string): boolean => (/^\d+$/.test(name) ? Number(name) < places : keywords.includes(name));
    const missing = listNames(parseFields(text)).find((name) => !isGiven(name));
    return missing && `nothing is given for {${missing}}`;
  });
}

/** A date takes `%Y-%m-%d`. Recent Pythons take `z` after the sign, and a separator among the decimals. */
const OTHER_SPEC = /%[-_0^#:]?[a-zA-Z]|^(?:.?[<>=^])?[-+ ]?z#?[\d,_.]*[eEfFgG%]?$|\.\d*[,_][eEfFgG%]?$/;

/** Checks that a field's format spec fits text or some number. `rest` are the spec and the conversion. */
export function checkSpec(rest: readonly (Known | undefined)[], fits: (args: Known[]) => boolean): string | undefined {
  const [spec, conversion] = rest;
  if (!spec?.isExact || (!conversion && OTHER_SPEC.test(String(spec.sample)))) return undefined;
  if (["a", 1, 1.5].some((sample) => fits([like(sample), ...(rest as Known[])]))) return undefined;
  return `In a field, \`:${spec.sample}\` is no format for ${conversion ? "text" : "text or a number"}.`;
}
