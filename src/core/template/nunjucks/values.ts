import { own } from "../../model/collections.js";
import { isRecord } from "../../model/context.js";
import { LIMITS } from "../../model/limits.js";
import { Spelled, unspell, writeJson } from "../../model/spelled.js";
import { shorten } from "../../model/wording.js";
import { nameInPlaceholder, placeholderFor } from "../../render/template.js";
import { Budget } from "../budget.js";
import { characterAt } from "./characters.js";

function isCollection(value: unknown): value is object {
  return typeof value === "object" && value !== null && !(value instanceof Spelled);
}

/** Where only text makes sense, as in the length of a postcode, a spelled value is its spelling. */
export function asText(value: unknown): unknown {
  return value instanceof Spelled ? String(value) : value;
}

/** An item of a context's list or mapping is a plain value, if one can hold it. */
function toOwn(item: unknown): unknown {
  return item instanceof Spelled && item.isInner && typeof item.value !== "bigint" ? item.value : item;
}

function isSameType(a: unknown, b: unknown): boolean {
  return (typeof unspell(a) === "boolean") === (typeof unspell(b) === "boolean");
}

/** All that a Nunjucks template can do to a value, each at a price in steps. Values are data: only own members are ever read. */
export abstract class Values extends Budget {
  /** A list can hold one value many times over, so its printed size is paid for first. */
  #weigh(value: unknown, indent: number, depth: number): number {
    this.spend(1);
    if (value instanceof Spelled) return value.text.length;
    if (typeof value !== "object" || value === null) return typeof value === "string" ? value.length : 4;
    if (depth > LIMITS.nesting)
      this.fail("template-limit", `A value nests more than ${LIMITS.nesting} levels deep.`, "Flatten it.");
    return Object.entries(value).reduce(
      (sum, [key, item]) => sum + key.length + indent * depth + this.#weigh(item, indent, depth + 1),
      2,
    );
  }

  json(value: unknown, indent = 0): string {
    this.reserve(this.#weigh(value, indent, 1));
    return writeJson(value, indent) ?? "";
  }

  text(value: unknown): string {
    if (value === undefined || value === null) return "";
    if (isCollection(value)) return this.json(value);
    const text = String(value);
    this.reserve(text.length);
    return text;
  }

  number(value: unknown): number {
    if (typeof value === "string") this.reserve(value.length);
    if (typeof unspell(value) === "bigint")
      this.warn(
        "inexact-number",
        `${shorten(String(value), 40)} has too many digits to calculate with, so it is rounded.`,
        "Work the result out before the template.",
      );
    return isCollection(value) ? Number.NaN : Number(unspell(value));
  }

  truthy(value: unknown): boolean {
    if (!this.template.dialect.jinja || !isCollection(value)) return Boolean(unspell(value));
    return (Array.isArray(value) ? value : this.list(value)).length > 0;
  }

  /** A list's items, an object's keys, or a string's characters. A placeholder is a list of itself. */
  list(value: unknown): unknown[] {
    if (nameInPlaceholder(value) !== undefined) return [value];
    const items = isRecord(value) ? Object.keys(value) : asText(value);
    if (typeof items !== "string" && !Array.isArray(items)) return [];
    this.spend(items.length);
    return Array.from<unknown, unknown>(items, toOwn);
  }

  entries(value: unknown): [string, unknown][] {
    return isRecord(value) ? (this.list(value) as string[]).map((key) => [key, this.member(value, key)]) : [];
  }

  member(target: unknown, key: unknown): unknown {
    if (target === undefined || target === null) return undefined;
    const name = this.text(key);
    const value = toOwn(own(Object(asText(target)), name));
    if (typeof target === "string" && typeof value === "string") return characterAt(target, Number(name));
    if (value !== undefined || typeof target !== "string") return typeof value === "function" ? undefined : value;
    const path = nameInPlaceholder(target);
    return path && placeholderFor(`${path}.${name}`);
  }

  /** A member, or with dots a member of a member. Without a path, the value itself. */
  at(target: unknown, path: unknown): unknown {
    if (path === undefined || path === null) return target;
    return this.split(path, ".").reduce((value, key) => this.member(value, key), target);
  }

  split(value: unknown, separator: string | RegExp): string[] {
    // An empty pattern with the flag `u` splits between characters, and not between UTF-16 units.
    const parts = this.text(value).split(separator === "" ? /(?:)/u : separator, LIMITS.templateSteps + 1);
    this.spend(parts.length);
    return parts;
  }

  join(items: readonly unknown[], separator: string): string {
    const texts = items.map((item) => this.text(item));
    this.reserve(texts.reduce((sum, { length }) => sum + length + separator.length, 0));
    return texts.join(separator);
  }

  equal(a: unknown, b: unknown, strict = false): boolean {
    // Against text it is the text that was written, so that `4.10` is not "4.1".
    if (a instanceof Spelled)
      return typeof b === "string"
        ? a.text === b
        : this.compare(a, b) === 0 && b !== null && (!strict || isSameType(a, b));
    if (b instanceof Spelled) return this.equal(b, a, strict);
    if (typeof a === "object" && a !== null) return typeof b === "object" && this.json(a) === this.json(b);
    if (typeof b === "object" && b !== null) return false;
    for (const side of [a, b]) if (typeof side === "string") this.reserve(side.length);
    // biome-ignore lint/suspicious/noDoubleEquals: in Nunjucks, 1 == "1"
    return strict ? a === b : a == b;
  }

  /** NaN if the two have no order. */
  compare(a: unknown, b: unknown): number {
    const isText = typeof a === "string" && typeof b === "string";
    const rank = (side: unknown): number | bigint | string =>
      isText ? this.text(side) : typeof unspell(side) === "bigint" ? (unspell(side) as bigint) : this.number(side);
    const [x, y] = [rank(a), rank(b)];
    return x < y ? -1 : x > y ? 1 : x >= y ? 0 : Number.NaN;
  }

  contains(whole: unknown, part: unknown): boolean {
    if (typeof asText(whole) === "string") return this.text(whole).includes(this.text(part));
    return this.list(whole).some((item) => this.equal(item, part, true));
  }
}

/** A filter, method, test or operator. The value that it is applied to comes first. */
export type Builtin = (values: Values, ...args: unknown[]) => unknown;
