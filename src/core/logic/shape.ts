// Most templates declare nothing. What they do with a variable says what it is.
import { remember } from "../model/collections.js";
import type { Expression, Template } from "../model/template.js";
import { placeholderFor } from "../render/template.js";
import { argumentOf, below, ITEM, itemPlace, KEY, type Place, placesOf, type Step, VALUE } from "./places.js";
import { traceSites } from "./trace.js";
import { flattenAsVersion2 } from "./version2.js";

export type Kind = "text" | "number" | "flag" | "list" | "object";

export interface Shape {
  members: Map<Step, Shape>;
  /** What it is used as, other than by reading a member. */
  uses: Set<"text" | "number" | "list" | "mapping" | "printed" | "tested" | "read">;
  /** The values that it is compared with. */
  values: unknown[];
}

const TEXT =
  /^(?:upper|lower|title|capitalize|trim|strip|[lr]strip|truncate|indent|wordwrap|wordcount|center|replace|split|splitlines|startswith|endswith|lines|dedent|striptags)$/;
const PRINTING = /^(?:~|tojson|string|escape|role|media)$/;
const NUMBER = /^(?:round|abs|int|float|odd|even|divisibleby|filesizeformat|range|negative|-|\/|\/\/|\*\*)$/;
const LIST =
  /^(?:join|first|last|sort|unique|map|pluck|sum|min|max|batch|groupby|(?:select|reject)(?:attr)?|where|append|extend|random|shuffle|sample|\w+list)$/;
const BY_ATTRIBUTE: Record<string, number> = {
  selectattr: 1,
  rejectattr: 1,
  where: 1,
  groupby: 1,
  sum: 1,
  join: 2,
  sort: 3,
  unique: 2,
  min: 2,
  max: 2,
};

export const newShape = (): Shape => ({ members: new Map(), uses: new Set(), values: [] });

function shapeAt(root: Shape, steps: readonly Step[]): Shape {
  return steps.reduce((shape, step) => remember(shape.members, step, newShape), root);
}

function constantsIn(expression: Expression | undefined): unknown[] {
  if (expression?.op === "list") return expression.args.flatMap(constantsIn);
  return expression?.op === "literal" && expression.value !== undefined && expression.value !== null
    ? [expression.value]
    : [];
}

const isNumeric = ({ op, name, value }: Expression): boolean =>
  typeof value === "number" || (op !== "name" && (NUMBER.test(name) || name === "length"));

class Inferrer {
  readonly root = newShape();
  readonly #seen = new Set<Expression>();

  #mark(places: readonly Place[], use: Shape["uses"] extends Set<infer U> ? U : never, values: unknown[] = []): void {
    for (const { steps, items, isEntry } of places) {
      const shape = shapeAt(this.root, steps);
      if (items) shapeAt(shape, items === "entry" ? [VALUE] : items);
      if (items || isEntry) continue;
      shape.uses.add(use);
      shape.values.push(...values);
    }
  }

  /** Marks what its truth depends on. */
  test(expression: Expression | undefined): void {
    if (expression?.op === "operator" && /^(?:and|or|not)$/.test(expression.name))
      for (const each of expression.args) this.test(each);
    else this.#mark(placesOf(expression), "tested");
  }

  #compare(name: string, left: Expression, right: Expression): void {
    if (name === "in") {
      const [whole, known] = [placesOf(right), constantsIn(left)];
      this.#mark(placesOf(left), "read", right.op === "list" ? constantsIn(right) : []);
      this.#mark(whole, "read");
      for (const { steps } of whole) shapeAt(this.root, steps).values.push(known);
      return;
    }
    for (const [one, other] of [
      [left, right],
      [right, left],
    ] as const)
      this.#mark(
        placesOf(one),
        isNumeric(other) || (/^[<>]/.test(name) && other.op !== "literal") ? "number" : "read",
        constantsIn(other),
      );
  }

  #apply(whole: Expression): void {
    const { op, name, args } = whole;
    const [first, second] = args;
    const places = placesOf(first);
    if (op === "chain")
      for (const [at, sign] of name.split(",").entries())
        this.#compare(sign, args[at] as Expression, args[at + 1] as Expression);
    else if (op === "operator" && first && second && /^(?:[=!]==?|[<>]=?|in)$/.test(name))
      this.#compare(name, first, second);
    else if (op === "choose" || (op === "operator" && /^(?:and|or|not)$/.test(name)))
      this.test(op === "choose" || name === "or" ? first : whole);
    else if (
      NUMBER.test(name) ||
      (op === "operator" && /^[+*%]$/.test(name) && args.some(isNumeric) && typeof first?.value !== "string")
    )
      this.#mark((op === "filter" || op === "test" ? args.slice(0, 1) : args).flatMap(placesOf), "number");
    else if (name === "*") this.#mark(args.flatMap(placesOf), "number");
    else if (name === "format-spec")
      this.#mark(places, /[bdefgxn%,]$/i.test(String(second?.value)) ? "number" : "printed");
    else if (name === "%" || name === "format") {
      const given = name === "%" && second?.op === "list" ? second.args : args.slice(1);
      const formats = String(first?.value).match(/%[^a-z%]*[a-z]|\{[^{}]*\}/gi) ?? [];
      for (const [at, each] of given.entries())
        this.#mark(placesOf(each), /[%:][^a-z]*[defg%]\}?$/.test(formats[at] ?? "") ? "number" : "printed");
    } else if (op === "operator" && name === "slice") this.#mark(args.slice(1).flatMap(placesOf), "number");
    else if (op === "test") this.#mark(places, /^(?:string|mapping|number)$/.test(name) ? "read" : "tested");
    else if (op === "method" && name === "join") this.#mark(placesOf(first?.op === "literal" ? second : first), "list");
    else if (TEXT.test(name)) this.#mark(places, "text");
    else if (LIST.test(name) || name === "list") this.#mark(places, "list");
    else if (/^(?:items|keys|values|dictsort|get)$/.test(name)) this.#mark(places, "mapping");
    else if (name === "length") for (const { steps } of places) shapeAt(this.root, steps).values.push([]);
    if (/^(?:truncate|indent|wordwrap|batch|round)$/.test(name)) this.#mark(placesOf(second), "number");
    if (PRINTING.test(name) || (op === "function" && name === "section")) this.#mark(args.flatMap(placesOf), "printed");
    if (op !== "filter" || !Object.hasOwn(BY_ATTRIBUTE, name)) return;
    const members = places.map((place) =>
      below(itemPlace(place), argumentOf(whole, "attribute", BY_ATTRIBUTE[name])?.value),
    );
    const isFilter = /attr$|^where$/.test(name);
    this.#mark(
      members,
      name === "sum" ? "number" : isFilter && args.length === 2 ? "tested" : "read",
      isFilter && args.length > 2 ? constantsIn(args[name === "where" ? 2 : 3]) : [],
    );
  }

  visit(whole: Expression, isPrinted = false): void {
    if (isPrinted) this.#mark(placesOf(whole), "printed");
    if (this.#seen.has(whole)) return;
    this.#seen.add(whole);
    if (!isPrinted || whole.op !== "name") this.#mark(placesOf(whole), "read");
    if (whole.op !== "name" && whole.op !== "literal" && whole.op !== "keyword") this.#apply(whole);
    for (const each of whole.args) this.visit(each);
  }
}

/** The shape of the context that some templates read. */
export function inferShape(all: readonly (readonly Template[])[]): Shape {
  const inferrer = new Inferrer();
  for (const { mark, values } of all.flatMap((templates) => traceSites(flattenAsVersion2(templates))))
    for (const value of values)
      inferrer.visit(value, "type" in mark && (mark.type === "print" || mark.type === "slot"));
  return inferrer.root;
}

export function kindOf({ members, uses, values }: Shape): Kind {
  const steps = [...members.keys()];
  if (
    uses.has("mapping") ||
    steps.some((step) => step === KEY || step === VALUE || (typeof step === "string" && step !== "length"))
  )
    return "object";
  if (uses.has("text")) return "text";
  if (uses.has("list") || steps.some((step) => step !== "length")) return "list";
  if (uses.has("number")) return "number";
  if (values.some((value) => typeof value === "boolean")) return "flag";
  // Its length is taken, or something is looked for in it.
  if (values.some(Array.isArray) || steps.length > 0) return uses.has("printed") ? "text" : "list";
  return uses.has("tested") && !uses.has("printed") && values.length === 0 ? "flag" : "text";
}

function merge(a: Shape | undefined, b: Shape | undefined): Shape {
  if (!a || !b) return a ?? b ?? newShape();
  const steps = new Set([...a.members.keys(), ...b.members.keys()]);
  return {
    members: new Map([...steps].map((step) => [step, merge(a.members.get(step), b.members.get(step))])),
    uses: new Set([...a.uses, ...b.uses]),
    values: [...a.values, ...b.values],
  };
}

/** A value of this shape. Its texts are placeholders, which start with `label`. */
export function standIn(shape: Shape, label: string, size = 1): unknown {
  const { members, uses, values } = shape;
  const kind = kindOf(shape);
  if (kind === "flag") return true;
  if (kind === "number") return values.some((value) => typeof value === "number" && !Number.isInteger(value)) ? 0.5 : 1;
  if (kind === "text")
    return (
      (uses.has("printed") ? undefined : values.find((value) => typeof value === "string")) ?? placeholderFor(label)
    );
  if (kind === "list") {
    const length = Math.max(
      size,
      ...[...members.keys()].map((step) => (typeof step === "number" ? Math.min(step, 20) + 1 : 0)),
    );
    return Array.from({ length }, (_, at) => standIn(merge(members.get(at), members.get(ITEM)), `${label}[${at}]`));
  }
  const named = [...members].flatMap(([step, inner]) =>
    typeof step === "string" ? [[step, standIn(inner, `${label}.${step}`)]] : [],
  );
  const isOpen = members.has(KEY) || members.has(VALUE) || named.length === 0;
  const entries = Array.from({ length: isOpen ? size : 0 }, (_, at) => [
    placeholderFor(`${label} key${at > 0 ? ` ${at + 1}` : ""}`),
    standIn(members.get(VALUE) ?? newShape(), `${label} value${at > 0 ? ` ${at + 1}` : ""}`),
  ]);
  return Object.fromEntries([...named, ...entries]);
}

/** Whether it, and each of its members, is only ever printed as it is. */
export function isOnlyPrinted({ members, uses }: Shape): boolean {
  return (
    [...uses].every((use) => use === "printed") &&
    [...members].every(([step, inner]) => typeof step === "string" && isOnlyPrinted(inner))
  );
}
