// Python's values. None is null, a dict is a Map, and a list is an array. An int is a whole number or a bigint.
import { isRecord } from "../../model/context.js";
import { Spelled } from "../../model/spelled.js";
import { Loop } from "../loop.js";
import { Attributes, Callable } from "../machine.js";

/** A float that is a whole number. Any other float is a plain number. */
export class Float {
  constructor(readonly value: number) {}
}

/** Text that counts as escaped. Jinja escapes what is added to it. */
export class Markup {
  constructor(readonly text: string) {}
}

/** A method that is named and not called. */
export class Method {
  constructor(
    readonly name: string,
    /** The type that it belongs to. */ readonly owner: string,
  ) {}
}

/** What Python would raise. Not an Error, since a stack trace costs more than a render. */
export class Fault {
  constructor(
    readonly message: string,
    /** Python has a result, and we lack it. */
    readonly isOurs = false,
  ) {}
}

export function raise(message: string): never {
  throw new Fault(message);
}

export function lack(what: string): never {
  throw new Fault(what, true);
}

type Kind = "tuple" | "range" | "generator" | "dict_keys" | "dict_values" | "dict_items";

/** Without a `kind`, a list. */
export type Sequence = unknown[] & {
  kind?: Kind;
  /** Of a named tuple's places. */
  names?: string[];
  /** Python fills a generator or a dict's view as it is read, and we at once. This says whether that has made a difference. */
  isStale?(): boolean;
};
export type Dict = Map<unknown, unknown>;

export function as(kind: Kind | undefined, items: Sequence): Sequence {
  if (kind) items.kind = kind;
  return items;
}

export function isSequence(value: unknown): value is Sequence {
  return Array.isArray(value);
}

export function isIndexed(value: unknown): value is Sequence & { kind?: "tuple" | "range" } {
  return isSequence(value) && (value.kind === undefined || value.kind === "tuple" || value.kind === "range");
}

export function toFloat(value: number): number | Float {
  return Number.isInteger(value) ? new Float(value) : value;
}

export function isFloat(value: unknown): boolean {
  return value instanceof Float || (typeof value === "number" && !Number.isInteger(value));
}

/** Undefined if it is no number. True is 1. */
export function numberOf(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  if (typeof value === "boolean" || typeof value === "bigint") return Number(value);
  return value instanceof Float ? value.value : undefined;
}

export function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : value instanceof Markup ? value.text : undefined;
}

export function typeOf(value: unknown): string {
  if (value === null || value === undefined) return value === null ? "None" : "an unset value";
  if (isSequence(value)) return value.kind ?? "list";
  if (numberOf(value) !== undefined) return typeof value === "boolean" ? "bool" : isFloat(value) ? "float" : "int";
  if (textOf(value) !== undefined) return "str";
  if (value instanceof Map) return "dict";
  if (value instanceof Callable || value instanceof Method) return "function";
  return value instanceof Loop ? "loop" : value instanceof Attributes ? "namespace" : "object";
}

export function wantInteger(value: unknown): number {
  return (isFloat(value) ? undefined : numberOf(value)) ?? raise(`an int is needed here, not ${typeOf(value)}`);
}

export function wantNumber(value: unknown): number {
  return numberOf(value) ?? raise(`a number is needed here, not ${typeOf(value)}`);
}

export function wantText(value: unknown): string {
  return textOf(value) ?? raise(`a str is needed here, not ${typeOf(value)}`);
}

/** `2.0` is a float. An application would hold `007` as text. */
function fromSpelled({ value, text, isCode }: Spelled): unknown {
  if (isCode) return text;
  return typeof value === "number" && /[.e]/i.test(text) ? toFloat(value) : value;
}

/** A copy, since a template may append to a list, and the caller's context must stay as it is. */
export function fromData(data: unknown, spend: () => void): unknown {
  if (typeof data === "number") return Number.isSafeInteger(data) ? data : fromSpelled(new Spelled(String(data)));
  if (typeof data !== "object" || data === null) return typeof data === "function" ? undefined : data;
  if (data instanceof Spelled) return fromSpelled(data);
  spend();
  if (Array.isArray(data)) return data.map((item) => fromData(item, spend));
  if (data instanceof Date) return data.toISOString();
  const entries = data instanceof Map ? [...data] : isRecord(data) ? Object.entries(data) : [];
  return new Map(entries.map(([key, item]) => [key, fromData(item, spend)]));
}
