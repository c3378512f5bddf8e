import type { Context } from "../../../core/model/context.js";
import { isRecord } from "../../../core/model/context.js";

// The reply's JSON Schema, as each API takes it. The reply is checked against the whole schema afterwards.

/** Both providers want an object at the top, so an array goes under `items`, where our parser also looks for it. */
export function wrapSchema(schema: Context): Context {
  if (schema.type !== "array") return schema;
  // References start from the top.
  const { $defs, definitions, $schema, ...items } = schema;
  return {
    type: "object",
    properties: { items },
    required: ["items"],
    additionalProperties: false,
    $defs,
    definitions,
  };
}

const SHAPES = /^(?:type|properties|required|additionalProperties|items|enum|const|anyOf|description|title)$/;
/** These only narrow or annotate a value, so a schema still holds without them. */
const BOUNDS =
  /^(?:(?:min|max)(?:imum|Length|Items|Properties)|exclusiveM\w+|multipleOf|pattern|format|uniqueItems|default|examples|\$schema|\$id|\$comment)$/;

/** Anthropic refuses a list of types beside an enum, and wants each object closed. */
function splitNull({ type, enum: values, description, ...rest }: Context): Context | undefined {
  const types = Array.isArray(type) ? type.filter((each) => each !== "null") : [];
  if (types.length !== 1) return undefined;
  const plain = {
    ...rest,
    type: types[0],
    enum: Array.isArray(values) ? values.filter((each) => each !== null) : undefined,
  };
  const isNullable = (type as unknown[]).includes("null") && (!Array.isArray(values) || values.includes(null));
  return isNullable ? { description, anyOf: [plain, { type: "null" }] } : { description, ...plain };
}

/** With every object closed and no bounds, which is what can be enforced. Undefined if that would change its shape. */
export function closeSchema(schema: unknown): Context | undefined {
  if (!isRecord(schema)) return undefined;
  const entries = Object.entries(schema).filter(([key, value]) => value !== undefined && !BOUNDS.test(key));
  const kept: Record<string, unknown> = Object.fromEntries(entries);
  const { type, properties, items, anyOf } = kept;
  if (kept.additionalProperties || entries.some(([key]) => !SHAPES.test(key))) return undefined;
  if (Array.isArray(type) && (kept.enum || type.includes("object") || type.includes("array")))
    return closeSchema(splitNull(kept));
  // It takes any value, or any key.
  if (!(type || kept.enum || anyOf || properties || "const" in kept) || (type === "object" && !isRecord(properties)))
    return undefined;

  const inner: unknown[] = [];
  const close = (each: unknown): unknown => inner[inner.push(closeSchema(each)) - 1];
  if (isRecord(properties)) {
    kept.type = "object";
    kept.properties = Object.fromEntries(Object.entries(properties).map(([key, each]) => [key, close(each)]));
    kept.additionalProperties = false;
  }
  if (items) kept.items = close(items);
  if (Array.isArray(anyOf)) kept.anyOf = anyOf.map(close);
  return inner.includes(undefined) ? undefined : kept;
}

/** OpenAI enforces a closed schema only if it has no optional key and no untyped value. */
export function isStrict(closed: unknown): boolean {
  const { type, properties = {}, required = [], items, anyOf } = closed as Context;
  if (Array.isArray(anyOf)) return anyOf.every(isStrict);
  if (type === "array") return items !== undefined && isStrict(items);
  return (
    type !== undefined &&
    Object.entries(properties as Context).every(
      ([key, each]) => Array.isArray(required) && required.includes(key) && isStrict(each),
    )
  );
}
