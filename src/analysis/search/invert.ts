import { argumentOf } from "../../core/logic/places.js";
import { make } from "../../core/logic/trace.js";
import { own } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import type { Expression } from "../../core/model/template.js";
import { FALSY, listNear, makeText, resize, TRUTHY } from "./values.js";

// Works backwards from the value that an expression should have to the context that may give it. Nothing here is sure: each guess is
// evaluated before it is used.

/** What the guesses need of a search. */
export interface Guide {
  evaluate(expression: Expression, context: Context): unknown;
  /** Its value, or a stand-in of the right shape if it has none. */
  fill(expression: Expression, context: Context): unknown;
  set(path: string, value: unknown, context: Context): Context[];
  meet(test: Expression, holds: boolean, context: Context): Iterable<Context>;
  /** False once the search has done all the work that it may. */
  goesOn(): boolean;
}

/** Of an expression and the value wanted of it: for some of its arguments, a value that may bring that about. */
type Guesses = [argument: Expression | undefined, value: unknown][];

export function withMember(holder: unknown, [key, ...rest]: readonly (string | number)[], value: unknown): unknown {
  if (key === undefined) return value;
  if (typeof key === "number" && !isRecord(holder)) {
    const items = Array.isArray(holder) ? holder : [];
    const long = resize(items, Math.max(items.length, key < 0 ? -key : key + 1), value) as unknown[];
    return Number.isInteger(key) && Math.abs(key) < long.length + Number(key < 0)
      ? long.with(key, withMember(long.at(key), rest, value))
      : long;
  }
  const { [key]: old, ...others } = isRecord(holder) ? holder : {};
  const inner = withMember(old, rest, value);
  return inner === undefined ? others : { ...(isRecord(holder) && holder), [key]: inner };
}

const toList = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const keysOf = (holder: unknown): unknown[] =>
  Array.isArray(holder) ? holder.map((_, at) => at) : Object.keys(isRecord(holder) ? holder : {});

function guessArithmetic(
  { name, args: [a, b] }: Expression,
  wanted: number,
  read: (of?: Expression) => unknown,
): Guesses {
  const [x, y] = [Number(read(a)), Number(read(b))];
  const table: Record<string, number[][]> = {
    "+": [[wanted - y], [wanted - x]],
    "-": [[wanted + y], [x - wanted]],
    "*": [
      [wanted / y, Math.ceil(wanted / y), Math.floor(wanted / y)],
      [wanted / x, Math.ceil(wanted / x), Math.floor(wanted / x)],
    ],
    "/": [[wanted * y, Math.ceil(wanted * y)], [x / wanted]],
    "//": [[wanted * y], []],
    "%": [[wanted + y, wanted], []],
    negative: [[-wanted], []],
  };
  return (own(table, name) ?? []).flatMap((values, at) =>
    values.filter(Number.isFinite).map((value): Guesses[number] => [at === 0 ? a : b, value]),
  );
}

/** Items that `selectattr` and its kin may let through. */
function guessSelected(whole: Expression, items: unknown[], read: (of?: Expression) => unknown): unknown[] {
  const { name, args } = whole;
  const hasPath = /attr$|^where$/.test(name);
  const path = hasPath ? String(read(args[1])).split(".") : [];
  const given = args.length > (hasPath ? 2 : 1) ? read(args.at(-1)) : true;
  const values = [...toList(given), ...listNear(given).slice(0, 3), ...TRUTHY.slice(0, 3), ...FALSY.slice(0, 3), null];
  return [items, ...values.map((value) => items.map((item) => withMember(item, path, value)))];
}

function guessList(whole: Expression, wanted: unknown[], held: unknown, read: (of?: Expression) => unknown): unknown[] {
  const { name, args } = whole;
  const [item] = isRecord(held) ? Object.values(held) : toList(held);
  const toRecord = (entry: (each: unknown, at: number) => unknown[]): unknown[] => {
    const entries = wanted.map(entry);
    const isRepeat = (key: unknown, at: number): boolean => entries.findLastIndex(([other]) => other === key) !== at;
    return [Object.fromEntries(entries.map(([key, value], at) => [isRepeat(key, at) ? `key${at + 1}` : key, value]))];
  };
  if (name === "items" || name === "dictsort") return toRecord((each) => (Array.isArray(each) ? each : ["key", each]));
  if (name === "values") return toRecord((each, at) => [keysOf(held)[at] ?? "key", each]);
  if (name === "keys" || (name === "list" && isRecord(held)))
    return toRecord((each) => [String(each), item ?? "value"]);
  if (/^(?:select|reject|where)/.test(name)) return guessSelected(whole, wanted, read);
  if (name === "split" || name === "splitlines" || name === "lines")
    return [wanted.join(name === "split" ? String(read(args[1]) ?? " ") : "\n")];
  const path = name === "pluck" ? args[1] : name === "map" ? argumentOf(whole, "attribute") : undefined;
  if (path) return [wanted.map((each) => withMember(item, String(read(path)).split("."), each))];
  if (name === "batch" || name === "groupby")
    return [wanted.flatMap((each) => (name === "batch" ? each : (toList(each)[1] ?? [])))];
  if (name === "unique")
    return [
      wanted,
      wanted.map((each, at) => (typeof each === "string" && at < wanted.length - 1 ? `${each}${at}` : each)),
    ];
  const skipped = name === "slice" ? args.slice(1).map((each) => Math.abs(Number(read(each))) || 0) : [];
  return [
    wanted,
    ...skipped.flatMap((amount) => [
      resize(wanted, wanted.length + amount, item),
      [...wanted, ...toList(resize(wanted, amount, item))],
    ]),
  ];
}

function guess(guide: Guide, whole: Expression, wanted: unknown, context: Context): Guesses {
  const { op, name, args } = whole;
  const [first, second] = args;
  if (!first) return [];
  const read = (of?: Expression): unknown => of && guide.evaluate(of, context);
  const held = guide.fill(first, context);
  const ofFirst = (values: unknown[]): Guesses => values.map((value) => [first, value]);
  if (op === "member" || name === "get") {
    const key = read(second);
    const keys = second?.op === "literal" ? [] : [...keysOf(held), "other"];
    const own = typeof key === "string" || typeof key === "number" ? [withMember(held, [key], wanted)] : [];
    return [...ofFirst(own), ...keys.map((each): Guesses[number] => [second, each])];
  }
  if (op === "list") return args.map((each, at) => [each, toList(wanted).at(at - args.length)]);
  if (op === "function")
    return name === "range"
      ? [[args[Math.min(args.length - 1, 1)], toList(wanted).length + Number(second ? read(first) : 0)]]
      : ofFirst([wanted]);
  if (name === "length" && typeof wanted === "number")
    return ofFirst([
      resize(held, wanted, guide.fill(make("filter", "last", make("filter", "list", first)), context) ?? "item"),
    ]);
  if (/^(?:first|last|min|max|random|pop)$/.test(name))
    return ofFirst([withMember(held, [name === "first" ? 0 : -1], wanted), [wanted]]);
  if (name === "sum")
    return ofFirst([
      [
        withMember(
          toList(held)[0],
          String(read(argumentOf(whole, "attribute", 1)) ?? "")
            .split(".")
            .filter(Boolean),
          wanted,
        ),
      ],
    ]);
  if (name === "wordcount" || name === "count")
    return ofFirst([
      makeText(
        Number(wanted) * (name === "count" ? String(read(second)).length + 1 : 2),
        name === "count" ? `${read(second)} ` : "a ",
      ),
    ]);
  if (name === "find" || name === "index" || name === "indexOf")
    return ofFirst(["other", makeText(Math.max(Number(wanted), 0)) + String(read(second))]);
  if (name === "join") return wanted === "" ? args.map((each) => [each, []]) : args.map((each) => [each, [wanted]]);
  if (op === "operator" && typeof wanted === "number" && name !== "or" && name !== "and")
    return guessArithmetic(whole, wanted, read);
  if (op === "operator" && name !== "slice") return args.map((each) => [each, wanted]);
  if (Array.isArray(wanted)) return ofFirst(guessList(whole, wanted, held, read));
  // Most filters of text and of numbers leave some value as it is.
  return ofFirst(name === "default" ? [wanted, undefined] : name === "abs" ? [wanted, -Number(wanted)] : [wanted]);
}

/** Contexts, each a small change to `context`, in which the expression may have this value. */
export function* assign(guide: Guide, whole: Expression, wanted: unknown, context: Context): Iterable<Context> {
  const { op, name, args } = whole;
  if (!guide.goesOn() || op === "literal") return;
  if (op === "name" && name.endsWith(".length") && typeof wanted === "number")
    yield* assign(guide, make("filter", "length", make("name", name.slice(0, -".length".length))), wanted, context);
  else if (op === "name") yield* guide.set(name, wanted, context);
  else if (op === "choose") {
    for (const [at, side] of args.slice(1).entries())
      for (const taken of guide.meet(args[0] as Expression, at === 0, context)) {
        yield taken;
        yield* assign(guide, side, wanted, taken);
      }
  } else
    for (const [argument, value] of guess(guide, whole, wanted, context))
      if (argument) yield* assign(guide, argument, value, context);
}
