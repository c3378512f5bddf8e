import * as z from "zod";
import type { Registry } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { type Context, isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import type { Item, Route, Section, Text } from "../../core/model/registry.js";
import { contextSchema } from "../common/context.js";
import type { DataFile, Path } from "../common/data-file.js";
import { parseJson } from "../common/json.js";
import { tryReading } from "../common/reading.js";
import { nameOf, type Standalone } from "../common/standalone.js";
import { checkKeys, entriesOf, optional, text, validate } from "../common/validate.js";
import type { Library, Provided } from "../format.js";

const EXAMPLE = '"assembly_order": ["personas"], "personas": { "items": [{ "id": "a", "context": "…" }] }';

const routeSchema = z.object({
  assembly_order: optional(z.array(z.string())),
  generation: optional(contextSchema),
  output_policy: optional(contextSchema),
});

const bodySchema = routeSchema.extend({
  version: z.unknown().optional(),
  title: optional(text),
  description: optional(text),
  routes: optional(entriesOf(routeSchema, "must be a mapping of names to routes")),
});

const sectionSchema = z.looseObject({
  required: optional(z.boolean()),
  items: z.array(contextSchema),
  template_vars: optional(z.array(z.string())),
  template_var_defaults: optional(contextSchema),
  scale_template: optional(z.string()),
});

/** The part of a file at `path`, as a file of its own. */
function narrow(source: DataFile, path: Path): DataFile {
  const data = path.reduce((value, key) => (value as Record<PropertyKey, unknown>)[key], source.data);
  return { ...source, data, written: data, lineOf: (rest) => source.lineOf([...path, ...rest]) };
}

function spell(value: unknown): string {
  return typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? "");
}

function toItem(source: DataFile): Item {
  const data = source.data as Context;
  const toText = (value: unknown, ...path: Path): Text => ({ text: spell(value), line: source.lineOf(path) });
  const label = (key: string): string | undefined => spell(own(data, key)) || undefined;
  const fields = Object.entries(data).map(([key, value]) => {
    if (Array.isArray(value)) return [key, value.map((entry, at) => toText(entry, key, at))];
    return [key, label(key) === undefined ? null : toText(value, key)];
  });
  const fragments = (Array.isArray(data.fragments) ? data.fragments : []).flatMap((each: unknown, at) =>
    isRecord(each)
      ? { ...toText(each.text, "fragments", at), variable: spell(each.if_var || each.var) || undefined }
      : [],
  );
  const heading = ["pre_context", "pre_context:"].find(label);
  return {
    id: label("id"),
    name: label("name"),
    line: source.lineOf([]),
    fields: Object.fromEntries(fields),
    fragments,
    heading: heading === undefined ? undefined : toText(data[heading], heading),
    keeps: Array.isArray(data.include_sections) ? data.include_sections.map(spell) : [],
  };
}

function toSection(name: string, source: DataFile): Section {
  const guarded = ["required", "template_vars", "template_var_defaults", "selected", "array_modes"];
  const parsed = validate(sectionSchema, source, EXAMPLE, checkKeys(source, [], { known: guarded, guarded }));
  const {
    required = true,
    template_vars: variables = [],
    template_var_defaults: defaults = {},
    scale_template: scale,
  } = parsed;
  const { selected: selections, array_modes, section_random, slider: sliders, slider_random } = parsed;
  return {
    name,
    line: source.lineOf([]),
    pickOne: required,
    variables,
    defaults: Object.fromEntries(Object.entries(defaults).map(([key, value]) => [key, spell(value)])),
    scale: scale && name === "sentiment" ? { text: scale, line: source.lineOf(["scale_template"]) } : undefined,
    items: parsed.items.map((_, at) => toItem(narrow(source, ["items", at]))),
    saved: { selections, array_modes, section_random, sliders, slider_random },
  };
}

function toRoute(
  { assembly_order: order, generation, output_policy: policy }: z.output<typeof routeSchema>,
  source: DataFile,
): Route {
  return {
    order: order?.map((token, at) => ({ text: token, line: source.lineOf(["assembly_order", at]) })),
    generation,
    policy,
  };
}

type Body = Pick<Registry, "sections" | "routes" | "description" | keyof Route>;

/** Null if `assembly_order` stands somewhere else in the file, which then is no registry. */
function parseRegistry(content: string, file: string): Body | null {
  const whole = parseJson(content, file);
  const source =
    isRecord(whole.data) && isRecord(whole.data.registry) ? narrow(whole, ["registry"]) : narrow(whole, []);
  if (!isRecord(source.data) || !Object.hasOwn(source.data, "assembly_order")) return null;
  if (source.data.version === 2) {
    const details = { file, line: source.lineOf(["version"]), fix: "Export it as schema 22." };
    fail("unsupported-version", "Registry version 2 is a different, unreleased schema.", details);
  }
  const parsed = validate(bodySchema, source, EXAMPLE);
  const sections = Object.entries(source.data)
    .filter(([key, value]) => !Object.hasOwn(bodySchema.shape, key) && isRecord(value) && Object.hasOwn(value, "items"))
    .map(([key]) => toSection(key, narrow(source, [key])));
  const routes = (parsed.routes ?? []).map(([name, route]) => [name, toRoute(route, narrow(source, ["routes", name]))]);
  return {
    ...toRoute(parsed, source),
    description: parsed.description ?? parsed.title,
    sections,
    routes: Object.fromEntries(routes),
  };
}

function readRegistry(entry: Standalone, memo: Library["memo"]): Registry | undefined {
  const { file, stem } = entry;
  const { value, diagnostics: errors } = tryReading(entry, "id", (content) => ({
    value: memo(`registry\0${file}`, content, () => parseRegistry(content, file)),
  }));
  if (value === null) return undefined;
  return {
    kind: "registry",
    name: nameOf(entry, stem),
    book: "",
    file,
    sections: [],
    routes: {},
    ...value,
    files: [file],
    fixtures: [],
    errors,
  };
}

export async function read(files: readonly Standalone[], { memo }: Library): Promise<Provided> {
  return { prompts: files.flatMap((file) => readRegistry(file, memo) ?? []) };
}
