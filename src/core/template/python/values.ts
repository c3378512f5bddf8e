import { LIMITS } from "../../model/limits.js";
import { nameInPlaceholder, placeholderFor } from "../../render/template.js";
import { Budget } from "../budget.js";
import { Loop } from "../loop.js";
import { Attributes, type Keywords } from "../machine.js";
import { isAttributeOf } from "./attributes.js";
import { spellFloat } from "./numbers.js";
import { compareTexts, cut, lengthOf } from "./strings.js";
import {
  type Dict,
  Float,
  isFloat,
  isIndexed,
  isSequence,
  lack,
  Markup,
  Method,
  numberOf,
  raise,
  textOf,
  typeOf,
} from "./types.js";

const ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\" };

const COMPARISONS_PER_STEP = 1024;

export function escapeCodePoint(character: string): string {
  const code = character.codePointAt(0) as number;
  const [letter, digits] = code < 0x100 ? ["x", 2] : code < 0x10000 ? ["u", 4] : ["U", 8];
  return `\\${letter}${code.toString(16).padStart(digits, "0")}`;
}

function quote(m: Values, text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const body = m.substitute(text, /\\|(?! )[\p{C}\p{Z}]/gu, (each) => ESCAPES[each] ?? escapeCodePoint(each));
  return mark + (mark === "'" ? m.substitute(body, /'/g, () => "\\'") : body) + mark;
}

/** Where a key is missing, Jinja goes on to Python's own attributes. */
export function refuseAttribute(target: unknown, name: unknown): void {
  if (
    typeof name === "string" &&
    target !== undefined &&
    (name.startsWith("__") || isAttributeOf(typeOf(target), name))
  )
    lack(`Python's own \`${name}\``);
}

/** A filter, test, method or function, with the names of its arguments. `*` takes any, and `?` lets one be unset. */
export interface Builtin {
  params: string[];
  run(m: Values, ...args: never[]): unknown;
}

// biome-ignore lint/suspicious/noExplicitAny: each table says what its first argument is
export function define(params: string, run: (m: Values, ...args: any[]) => unknown): Builtin {
  return { params: params.split(" ").filter(Boolean), run };
}

/** What Python does with any value, each at a price in steps. Values are data: no member of JavaScript's is ever read. */
export abstract class Values extends Budget {
  /** For the filters that are given the name of another filter, or of a test. */
  abstract invoke(kind: "filter" | "test", name: string, args: unknown[], keywords?: Keywords): unknown;

  /** Notes that the application would fail here, for lack of a value. */
  abstract noteUnset(name: string): void;

  truthy(value: unknown): boolean {
    if (typeof value !== "object" || value === null) return Boolean(value) || Number.isNaN(value);
    if (isSequence(value)) return value.length > 0 || value.kind === "generator";
    if (value instanceof Map) return value.size > 0;
    return numberOf(value) !== 0 && textOf(value) !== "";
  }

  /** `str(value)`. */
  text(value: unknown): string {
    const text = value === undefined ? "" : (textOf(value) ?? this.repr(value));
    this.reserve(text.length);
    return text;
  }

  join(texts: readonly string[], separator: string): string {
    this.reserve(texts.reduce((sum, { length }) => sum + length + separator.length, 0));
    return texts.join(separator);
  }

  /** Pays for each match of a global pattern. `replace` and `split` list them all before they return, so this comes first. */
  countMatches(text: string, pattern: RegExp): number {
    let matches = 0;
    for (pattern.lastIndex = 0; pattern.test(text); matches++) this.spend(1 / 2);
    return matches;
  }

  substitute(text: string, pattern: RegExp, change: (match: string) => string): string {
    return this.countMatches(text, pattern) === 0 ? text : text.replace(pattern, change);
  }

  /** Pays for looking for a part, which at worst is compared anew at every place. */
  reserveSearch(text: string, part: string): string {
    this.spend(((text.length - part.length) * part.length) / COMPARISONS_PER_STEP);
    return part;
  }

  /** Pays for one more level of a value. A list can hold itself. */
  descend(depth: number): number {
    this.spend(1);
    if (depth < LIMITS.nesting) return depth + 1;
    return this.fail("template-limit", `A value nests more than ${LIMITS.nesting} levels deep.`, "Flatten it.");
  }

  repr(value: unknown, depth = 0): string {
    const inner = this.descend(depth);
    if (typeof value === "string") return quote(this, this.text(value));
    if (value instanceof Markup) return `Markup(${this.repr(value.text)})`;
    if (typeof value === "boolean") return value ? "True" : "False";
    if (value === null || value === undefined) return value === null ? "None" : "Undefined";
    if (isFloat(value)) return spellFloat(numberOf(value) as number);
    if (typeof value === "number" || typeof value === "bigint") return String(BigInt(value));
    const list = (items: readonly unknown[]): string =>
      this.join(
        items.map((item) => this.repr(item, inner)),
        ", ",
      );
    if (value instanceof Map) {
      const pairs = [...value].map(([key, item]) => `${this.repr(key, inner)}: ${this.repr(item, inner)}`);
      return `{${this.join(pairs, ", ")}}`;
    }
    if (value instanceof Method) raise(`\`${value.name}\` is a method, and Jinja would print its address`);
    if (!isSequence(value) || value.kind === "range") return lack(`printing a ${typeOf(value)}`);
    if (value.kind === "generator") raise("Jinja would print the address of a generator; add `| list` or `| join`");
    if (value.kind === "tuple") return `(${list(value)}${value.length === 1 ? "," : ""})`;
    return value.kind ? `${value.kind}([${list(value)}])` : `[${list(value)}]`;
  }

  /** A new array of its items. That uses a generator up. A placeholder is a list of itself. */
  list(value: unknown): unknown[] {
    if (value === undefined) return [];
    if (nameInPlaceholder(value) !== undefined) return [value];
    const items = value instanceof Map ? value.keys() : isSequence(value) ? value : textOf(value);
    if (items === undefined) return raise(`${typeOf(value)} is not iterable`);
    const isSpent = isSequence(value) && value.kind === "generator";
    this.spend(isSpent ? value.length : this.length(value));
    return isSpent ? value.splice(0) : [...items];
  }

  length(value: unknown): number {
    if (value === undefined) return 0;
    if (value instanceof Map) return value.size;
    if (value instanceof Loop) return value.read("length") as number;
    if (isSequence(value) && value.kind !== "generator") return value.length;
    return textOf(value) === undefined ? raise(`${typeOf(value)} has no length`) : lengthOf(this.text(value));
  }

  #isHashable(value: unknown, depth = 0): boolean {
    if (!isSequence(value)) return !(value instanceof Map);
    return value.kind === "tuple"
      ? value.every((item) => this.#isHashable(item, this.descend(depth)))
      : value.kind !== undefined;
  }

  /** The key of a dict that is equal to `value`, or else the one to file it under. */
  keyIn(dict: Dict, value: unknown): unknown {
    if (typeof value !== "object" || value === null) {
      if (typeof value === "string") this.reserve(value.length);
      const twin = typeof value === "boolean" ? Number(value) : value === 0 || value === 1 ? value === 1 : value;
      return dict.has(twin) ? twin : value;
    }
    if (!this.#isHashable(value)) raise(`a ${typeOf(value)} cannot be a key`);
    this.spend(dict.size);
    return [...dict.keys()].find((key) => this.equal(key, value)) ?? value;
  }

  /** `target[key]`, which is unset if there is none. */
  item(target: unknown, key: unknown): unknown {
    if (target instanceof Map) return this.#isHashable(key) ? target.get(this.keyIn(target, key)) : undefined;
    if (target instanceof Attributes) return target.values.get(key as string);
    const name = nameInPlaceholder(target);
    if (name !== undefined) return placeholderFor(`${name}.${this.text(key)}`);
    if (isSequence(target) && target.names?.includes(key as string)) return target[target.names.indexOf(key as string)];
    const index = isFloat(key) ? undefined : numberOf(key);
    if (index === undefined) return undefined;
    if (isIndexed(target)) return target.at(index);
    if (textOf(target) === undefined) return undefined;
    const at = index < 0 ? index + this.length(target) : index;
    const character = (at >= 0 && cut(this.text(target), at, at + 1)) || undefined;
    return target instanceof Markup && character !== undefined ? new Markup(character) : character;
  }

  /** A member, or with dots a member of a member, as filters take it. Without a path, the value itself. */
  at(target: unknown, path: unknown): unknown {
    if (path === undefined || path === null) return target;
    const keys =
      typeof path === "string" ? path.split(".").map((key) => (/^\d+$/.test(key) ? Number(key) : key)) : [path];
    this.spend(keys.length);
    return keys.reduce((value, key) => {
      if (value === undefined) this.noteUnset(this.text(path));
      const found = this.item(value, key);
      if (found === undefined) refuseAttribute(value, key);
      return found;
    }, target);
  }

  equal(a: unknown, b: unknown, depth = 0): boolean {
    const inner = this.descend(depth);
    const [x, y] = [textOf(a), textOf(b)];
    if (x !== undefined || y !== undefined) return y !== undefined && x !== undefined && this.text(x) === y;
    if (numberOf(a) !== undefined) return numberOf(b) !== undefined && this.compare(a, b) === 0;
    if (a instanceof Map && b instanceof Map) {
      const isThere = ([key, item]: [unknown, unknown]): boolean =>
        b.has(this.keyIn(b, key)) && this.equal(item, this.item(b, key), inner);
      return a.size === b.size && [...a].every(isThere);
    }
    if (!isSequence(a) || !isSequence(b) || a.kind !== b.kind || a.length !== b.length) return a === b;
    if (a.kind === "dict_keys" || a.kind === "dict_items") return a.every((item) => this.contains(b, item));
    return isIndexed(a) ? a.every((item, at) => this.equal(item, b[at], inner)) : a === b;
  }

  /** Negative if `a` comes first. NaN if a float says so. */
  compare(a: unknown, b: unknown, depth = 0): number {
    const inner = this.descend(depth);
    if (numberOf(a) !== undefined && numberOf(b) !== undefined) {
      const [x, y] = [a, b].map((each) => (each instanceof Float ? each.value : each)) as [number, number];
      return x < y ? -1 : x > y ? 1 : x >= y ? 0 : Number.NaN;
    }
    if (textOf(a) !== undefined && textOf(b) !== undefined) return compareTexts(this.text(a), this.text(b));
    if (!isIndexed(a) || !isIndexed(b) || a.kind !== b.kind || a.kind === "range")
      return raise(`${typeOf(a)} and ${typeOf(b)} have no order`);
    const at = a.findIndex((item, place) => place >= b.length || !this.equal(item, b[place], inner));
    return at < 0 || at >= b.length ? a.length - b.length : this.compare(a[at], b[at], inner);
  }

  contains(whole: unknown, part: unknown): boolean {
    if (whole instanceof Map) return whole.has(this.keyIn(whole, part));
    if (textOf(whole) !== undefined) {
      const [text, wanted] = [
        this.text(whole),
        textOf(part) ?? raise(`only a str can be in a str, not ${typeOf(part)}`),
      ];
      return text.includes(this.reserveSearch(text, wanted));
    }
    if (!isSequence(whole)) return this.list(whole).length > 0;
    const at = whole.findIndex((item) => this.equal(item, part));
    if (whole.kind === "generator") whole.splice(0, at < 0 ? whole.length : at + 1);
    return at >= 0;
  }

  sort(items: unknown[], keyOf: (item: unknown) => unknown, reverse: unknown): unknown[] {
    const direction = this.truthy(reverse) ? -1 : 1;
    return items
      .map((item) => ({ item, key: keyOf(item) }))
      .sort((a, b) => direction * this.compare(a.key, b.key))
      .map(({ item }) => item);
  }

  toDict(pairs: Iterable<readonly unknown[]>, dict: Dict = new Map()): Dict {
    for (const [key, value] of pairs) dict.set(this.keyIn(dict, key), value);
    return dict;
  }

  unpack(item: unknown, names: number): unknown[] {
    const name = nameInPlaceholder(item);
    if (name !== undefined) return Array.from({ length: names }, (_, at) => placeholderFor(`${name}.${at}`));
    const items = this.list(item);
    return items.length === names ? items : raise(`${names} values are needed here, not ${items.length}`);
  }
}
