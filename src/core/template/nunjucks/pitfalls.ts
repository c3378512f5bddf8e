import { own } from "../../model/collections.js";
import { isRecord } from "../../model/context.js";
import { unspell } from "../../model/spelled.js";
import type { Dialect, Expression } from "../../model/template.js";
import { count } from "../../model/wording.js";
import { nameInPlaceholder } from "../../render/template.js";

// What people write from knowing Jinja, and Nunjucks takes without a word and reads another way.

export interface Pitfall {
  message: string;
  fix: string;
}

/** The name that the parser gives to the choice in `for x in xs if test`. */
export const LOOP_TEST = "loop";

/** How many arguments these heed, in Nunjucks and in a Prompd file. Jinja's take more. */
const HEEDED: Record<string, [nunjucks: number, prompd: number]> = {
  "method split": [1, 2],
  "method strip": [0, 1],
  "method startswith": [1, 1],
  "method endswith": [1, 1],
  "method startsWith": [1, 1],
  "method endsWith": [1, 1],
  "method includes": [1, 1],
  "filter trim": [0, 1],
  "filter batch": [1, 1],
  "filter unique": [0, 0],
  "filter int": [1, 1],
  "filter indent": [2, 2],
  "filter truncate": [3, 3],
  "filter wordwrap": [1, 1],
  "filter dictsort": [2, 2],
  "filter groupby": [1, 1],
};

const AS_JINJA = "In a fragment, `template: jinja` reads it as Jinja does.";

/** What can be told of a value without running the template. */
function guessValue({ op, name, value, args: [inner] }: Expression): unknown {
  if (op === "operator" && name === "negative" && typeof inner?.value === "number") return -inner.value;
  return op === "list" ? [] : value;
}

function isOrdering(expression: Expression | undefined): boolean {
  return expression?.op === "operator" && /^[<>]=?$/.test(expression.name);
}

function isNoNumber(value: unknown): boolean {
  if (typeof value !== "string") return Array.isArray(value);
  return nameInPlaceholder(value) === undefined && (Number.isNaN(Number(value)) || /^\s+$/.test(value));
}

/** Such as `"5"` and `1,234.50`. */
function isFigure(value: unknown): boolean {
  return typeof value === "string" && /^-?\d(?:[\d.,' \u00a0\u202f]{0,40}\d)?$/.test(value);
}

function findInOperator(expression: Expression, { jinja }: Dialect, values: readonly unknown[]): Pitfall | undefined {
  const { name, args } = expression;
  if (isOrdering(expression) && isOrdering(args[0]))
    return {
      message: "Nunjucks compares the first comparison's true or false with the last value, so this is no range.",
      fix: "Write two comparisons with `and`, as in `1 < n and n < 5`.",
    };
  if (name === "*" && !jinja && values.some(isNoNumber))
    return { message: "Nunjucks does not repeat text or a list with `*`.", fix: `Loop over \`range\`. ${AS_JINJA}` };
  if (name === "+" && values.some(isFigure) && values.some((value) => typeof unspell(value) === "number"))
    return {
      message: "One side of this `+` is text that looks like a number, so the two are joined, and not added.",
      fix: "Write the value as a plain number, without quotes or separators, or use `| float`. To join them, use `~`.",
    };
  if (name === "%" && isNoNumber(values[0]))
    return { message: "Here `%` does not fill in text, and gives NaN.", fix: "Join the parts with `~`." };
  return undefined;
}

/** `values` are those of its arguments, while it is being rendered. */
export function findPitfall(
  expression: Expression,
  dialect: Dialect,
  values?: readonly unknown[],
): Pitfall | undefined {
  const { op, name, args } = expression;
  const known = values ?? args.map(guessValue);
  if (op === "operator") return findInOperator(expression, dialect, known);
  if (op === "choose" && name === LOOP_TEST)
    return {
      message: "Nunjucks tests this `if` once, before the loop, and not for each item.",
      fix: `Put {% if %} inside the loop. ${AS_JINJA}`,
    };
  if (op === "member" && !dialect.jinja && typeof known[1] === "number" && known[1] < 0 && !isRecord(known[0]))
    return { message: "Nunjucks has no negative index, so this is blank.", fix: `Use \`| last\`. ${AS_JINJA}` };
  if (op !== "method" && op !== "filter") return undefined;
  if (/^(?:starts|ends)with$/.test(name) && !dialect.jinja && Array.isArray(known[1]))
    return { message: `Here \`${name}\` takes one text, and no list of them.`, fix: "Test each, with `or`." };
  const heeded = own(HEEDED, `${op} ${name}`)?.[Number(dialect.jinja === true)];
  if (heeded === undefined || args.length - 1 <= heeded) return undefined;
  return {
    message: `Here \`${name}\` takes ${count(heeded, "argument")}, and ignores the rest.`,
    fix: `Leave them out. ${AS_JINJA}`,
  };
}
