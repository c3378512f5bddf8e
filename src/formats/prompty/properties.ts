// Version 2 describes inputs, outputs and a tool's parameters in one way.
import { type Context, isRecord } from "../../core/model/context.js";
import { unspell } from "../../core/model/spelled.js";
import { recordAt } from "./file.js";

export type Property = Context & { name: string };

function kindOf(value: unknown): string {
  if (typeof value === "number") return Number.isInteger(value) ? "integer" : "float";
  return Array.isArray(value) ? "array" : typeof value;
}

/** A list, or a mapping from names. A bare value there is the default. */
export function listProperties(written: unknown): Property[] {
  if (Array.isArray(written))
    return written.map((each) => ({ ...recordAt(each), name: String(recordAt(each).name ?? "") }));
  if (Array.isArray(recordAt(written).properties)) return listProperties(recordAt(written).properties);
  return Object.entries(recordAt(written)).map(([name, each]) =>
    isRecord(each) ? { ...each, name } : { name, kind: kindOf(unspell(each)), default: each },
  );
}

function toSchema(
  { kind = "string", description, enumValues, items, properties }: Context,
  isStrict: boolean,
): Context {
  return {
    type: kind === "float" ? "number" : kind,
    ...(description !== undefined && { description }),
    ...(enumValues !== undefined && { enum: enumValues }),
    ...(isRecord(items) && { items: toSchema(items, isStrict) }),
    ...(properties !== undefined && toObjectSchema(listProperties(properties), isStrict)),
  };
}

/** A strict schema requires every key, so there an optional one may be null. */
export function toObjectSchema(properties: readonly Property[], isStrict: boolean): Context {
  const entries = properties.map((each) => {
    const schema = toSchema(each, isStrict);
    return [each.name, isStrict && !each.required ? { ...schema, type: [schema.type, "null"] } : schema];
  });
  const required = properties.filter((each) => isStrict || each.required).map(({ name }) => name);
  return {
    type: "object",
    properties: Object.fromEntries(entries),
    ...(required.length > 0 && { required }),
    ...(isStrict && { additionalProperties: false }),
  };
}
