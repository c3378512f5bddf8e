import type { Book, Registry } from "../../../core/model/book.js";
import { own, unique } from "../../../core/model/collections.js";
import { type Context, isRecord, toSortedJson } from "../../../core/model/context.js";
import { fail } from "../../../core/model/diagnostic.js";
import type { Section } from "../../../core/model/registry.js";
import type { Draw } from "../../../core/model/rendered.js";
import { bareName, isOn, keyOf, readState, readVariable } from "../../../core/render/registry/state.js";
import { appendToJson, setNested } from "../../../formats/common/edit.js";

/** Those of an item's keys that hold text, or a list of texts. */
export type Fields = Record<string, string | string[]>;

/** One section of a registry, under one context. All but `drawn` is what was chosen, and no roll changes it. */
export interface Card {
  name: string;
  pickOne: boolean;
  items: { key?: string; fields: Fields }[];
  selected: string[];
  random: boolean;
  lists: { field: string; mode: string; longest: number }[];
  slider?: { value: number; random: boolean };
  variables: { key: string; name: string; value: string; fallback?: string }[];
  drawn: string[];
}

function readItems({ sources }: Book, { file }: Registry, section: string): Context[] {
  const whole = JSON.parse(own(sources, file) ?? "{}");
  const found = own(isRecord(whole.registry) ? whole.registry : whole, section);
  return isRecord(found) && Array.isArray(found.items)
    ? found.items
    : fail("bad-usage", `There is no section \`${section}\`.`);
}

function toFields(item: Context): Fields {
  const isText = (value: unknown): boolean => typeof value === "string";
  return Object.fromEntries(
    Object.entries(item).filter(
      ([key, value]) => key !== "fragments" && (Array.isArray(value) ? value.every(isText) : isText(value)),
    ),
  ) as Fields;
}

function describeDraw({ items }: Section, { field, drawn }: Draw): string {
  const [first = 0] = drawn;
  if (field === "section_random") return `item ${(items[first] && keyOf(items[first])) ?? first + 1}`;
  return field === "slider" ? `slider ${first + 1}` : `${field} no. ${drawn.map((at) => at + 1).join(", ")}`;
}

export function listCards(book: Book, prompt: Registry, context: Context, draws: readonly Draw[] = []): Card[] {
  return prompt.sections.map((section) => {
    const { name, pickOne, items } = section;
    const fields = readItems(book, prompt, name).map(toFields);
    const keys = items.flatMap((item) => keyOf(item) ?? []);
    const wanted = [readState(context, "selections", section) ?? []].flat().map(String);
    const selected = keys.filter((key) => wanted.includes(key));
    const lengthsOf = (field: string): number[] =>
      fields.flatMap((each) => (Array.isArray(own(each, field)) ? (each[field]?.length ?? 0) : []));
    const lists = unique(fields.flatMap(Object.keys)).filter(
      (field) => lengthsOf(field).length > 0 && !/^(?:include_sections|runtime_variables)$/.test(field),
    );
    const slider = {
      value: Number(readState(context, "sliders", section) ?? 5),
      random: isOn(context, "slider_random", section),
    };
    return {
      name,
      pickOne,
      items: items.map((item, at) => ({ key: keyOf(item), fields: fields[at] ?? {} })),
      selected: pickOne ? [...selected, ...keys].slice(0, 1) : selected,
      random: isOn(context, "section_random", section),
      lists: lists.map((field) => ({
        field,
        mode: String(readState(context, "array_modes", section, field) ?? "all"),
        longest: Math.max(...lengthsOf(field)),
      })),
      slider: name === "sentiment" ? slider : undefined,
      variables: section.variables.map((variable) => ({
        key: `template_vars.${name}::${variable}`,
        name: bareName(variable),
        value: readVariable(context, { ...section, defaults: {} }, variable) ?? "",
        fallback: own(section.defaults, variable),
      })),
      drawn: draws.filter((draw) => draw.section === name).map((draw) => describeDraw(section, draw)),
    };
  });
}

/** The registry's text with one item changed or, without `index`, added. */
export function putItem(
  book: Book,
  prompt: Registry,
  { section, index, fields }: { section: string; index?: number; fields: Fields },
): string {
  const items = readItems(book, prompt, section);
  const text = own(book.sources, prompt.file) ?? "";
  const nameOf = ({ id, name }: Context): unknown => id || name;
  const old = index === undefined ? undefined : toFields(items[index] ?? fail("bad-usage", "There is no such item."));
  const name = nameOf({ ...old, ...fields });
  if (!name && (!old || nameOf(old)))
    fail("bad-name", "The item has no id.", { fix: "Give it one, so that it can be selected." });
  if (name && items.some((item, at) => at !== index && nameOf(item) === name))
    fail("bad-name", `\`${section}\` has an item \`${name}\` already.`, { fix: "Choose another id." });
  if (!old || index === undefined) return appendToJson(text, [section, "items"], fields);
  return Object.entries(fields)
    .filter(([key, value]) => Object.hasOwn(old, key) && toSortedJson(old[key]) !== toSortedJson(value))
    .reduce((rest, [key, value]) => setNested(rest, prompt.file, [section, "items", index, key], value), text);
}
