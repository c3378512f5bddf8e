import { isRecord } from "../../core/model/context.js";
import { nameInPlaceholder } from "../../core/render/template.js";

// Values that are worth trying.

const WORDS = "Lorem ipsum dolor sit amet ";
const MAX_CHARACTERS = 200_000;
const MAX_ITEMS = 5000;
/** Case, blanks, line breaks, markup, quotes and an accent: most filters of text change this one. */
const AWKWARD = ' mIxed <b>Café</b> & "text"\n  on\'two  lines. ';
const NAMES = ["pear", "Quince", "apple", "fig"];

export const FALSY = [undefined, false, "", [], 0, null, {}];
export const TRUTHY = [true, "yes", 1, ["item"], { key: "value" }];

/** Without the noise of binary fractions. */
const add = (a: number, b: number): number => Number((a + b).toPrecision(15));

/** Values that are equal to this one, and just on either side of it. */
export function listNear(value: unknown): unknown[] {
  if (typeof value !== "number")
    return [value, ...(typeof value === "string" ? ["other", `${value}z`, ""] : [!value, "other"])];
  const steps = Number.isInteger(value) ? [1, 0.5, 0.1, 0.001] : [0.1, 0.01, 1, 0.0001, 1e-8];
  return [value, ...steps.flatMap((step) => [add(value, step), add(value, -step)])];
}

export function makeText(length: number, unit = WORDS): string {
  return unit.repeat(Math.ceil(Math.min(length, MAX_CHARACTERS) / unit.length)).slice(0, length);
}

/** The same kind of value, with this length. `item` fills a list that is empty. */
export function resize(value: unknown, length: number, item: unknown): unknown {
  const size = Math.min(Math.max(Math.round(length), 0), typeof value === "string" ? MAX_CHARACTERS : MAX_ITEMS);
  if (typeof value === "string") return makeText(size);
  if (isRecord(value)) {
    const entries = Object.entries(value);
    return Object.fromEntries(
      Array.from({ length: size }, (_, at) => entries[at] ?? [`key${at + 1}`, entries[0]?.[1] ?? item]),
    );
  }
  const items = Array.isArray(value) ? value : [];
  return size <= items.length
    ? items.slice(items.length - size)
    : [...Array(size - items.length).fill(items[0] ?? item), ...items];
}

function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change));
  if (!isRecord(value)) return change(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapLeaves(item, change)]));
}

/** Longer lists are left as they are, since a command can then write them as one item repeated. */
const MAX_NUMBERED = 10;

/** The same value, with the placeholders in each short list numbered by their item: `«docs[0]»`, `«docs[1]»`. */
export function numberItems<T>(value: T): T {
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, numberItems(item)])) as T;
  if (!Array.isArray(value) || value.length > MAX_NUMBERED) return value;
  return value.map((item, at) =>
    mapLeaves(item, (leaf) =>
      nameInPlaceholder(leaf) === undefined ? leaf : String(leaf).replace(/\[\d+\]/, `[${at}]`),
    ),
  ) as T;
}

/** Items that differ, and are in no order. */
function makeUnlike(item: unknown, length: number): unknown[] {
  return Array.from({ length }, (_, at) =>
    mapLeaves(item, (leaf) => {
      if (typeof leaf === "boolean") return at % 2 === 0;
      if (typeof leaf === "number") return [2, 3, 1][at] ?? at + 1;
      return typeof leaf === "string" && nameInPlaceholder(leaf) === undefined ? leaf : (NAMES[at] ?? `item ${at + 1}`);
    }),
  );
}

export interface Constants {
  numbers: number[];
  texts: string[];
}

function listLists(item: unknown, { numbers, texts }: Constants): unknown[] {
  const unlike = makeUnlike(item, 3);
  const filled = (leaf: unknown): unknown => mapLeaves(item, () => leaf);
  const sizes = numbers.map((number) => Math.abs(Math.round(number)) + 1).filter((size) => size <= MAX_ITEMS);
  return [
    unlike,
    [item, item],
    [],
    ...sizes.flatMap((size) => [resize([item], size, item), makeUnlike(item, size + 1)]),
    ...[...texts, "", AWKWARD, ...numbers.flatMap((number) => listNear(number).slice(0, 3)), null].map((leaf) => [
      filled(leaf),
      unlike[0],
    ]),
    [...unlike, ...unlike],
    [unlike[0], isRecord(item) ? {} : 2, [item]],
  ];
}

/** Values like `current` that a filter, a bound or a guard with these constants is likely to treat in its own way. */
export function listExtremes(current: unknown, constants: Constants): unknown[] {
  const { numbers, texts } = constants;
  const ofNumbers = [...numbers.flatMap((number) => listNear(number).slice(0, 3)), 0, 2, -1.5, 1234567.56789];
  if (typeof current === "boolean") return [!current, ...FALSY, ...TRUTHY];
  if (typeof current === "number") return [...ofNumbers, undefined, "7", "x", null];
  if (Array.isArray(current)) return [...listLists(current[0] ?? "item", constants), undefined, null, "text"];
  if (isRecord(current)) {
    const [first = "value"] = Object.values(current);
    const more = { ...current, ...Object.fromEntries(makeUnlike(first, 3).map((item, at) => [NAMES[at], item])) };
    return [more, {}, mapLeaves(current, () => AWKWARD), undefined, null];
  }
  const long = [...numbers, 255]
    .filter((number) => Math.abs(number) > 1)
    .map((number) => makeText(Math.abs(number) + 10));
  return [
    AWKWARD,
    ...texts.flatMap((text) => [text, `a${text}b${text}c${text}d`]),
    ...long,
    "",
    undefined,
    null,
    ...numbers
      .filter((number) => number > 1)
      .flatMap((number) => [makeText(number * 2 + 2, "a\n"), makeText(number * 2 + 2, "a ")]),
    ...ofNumbers,
    ["b", "a"],
    { key: "value" },
    false,
    "007",
  ];
}
