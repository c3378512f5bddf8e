// Picoschema, the short form of JSON Schema.
import { type Context, isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import type { DataFile, Path } from "../common/data-file.js";

const SCALARS = ["any", "boolean", "integer", "null", "number", "string"];

export interface Schemas {
  source: DataFile;
  /** What stands for a schema that the application registers in code. */
  standIn(name: string, path: Path): Context;
}

function splitDescription(text: string): [string, { description?: string }] {
  const comma = text.indexOf(",");
  const description = comma < 0 ? "" : text.slice(comma + 1).replace(/^ +/, "");
  return [comma < 0 ? text : text.slice(0, comma), description ? { description } : {}];
}

function refuse({ source }: Schemas, path: Path, message: string, fix: string): never {
  return fail("bad-schema", message, { file: source.file, line: source.lineOf(path), fix });
}

function readType(text: string, path: Path, schemas: Schemas): Context {
  const [type, described] = splitDescription(text);
  if (SCALARS.includes(type)) return { type, ...described };
  if (type.endsWith("[]"))
    refuse(
      schemas,
      path,
      `Picoschema has no \`${type}\`.`,
      `Write ${String(path.at(-1))}(array): ${type.slice(0, -2)}`,
    );
  return { ...schemas.standIn(type, path), ...described };
}

function readField(key: string, value: unknown, path: Path, schemas: Schemas): Context {
  const [name = "", bracket] = key.split("(");
  const [kind, described] = bracket ? splitDescription(bracket.slice(0, -1)) : ["object", {}];
  const isOptional = name.endsWith("?");
  if (kind === "enum") {
    if (!Array.isArray(value))
      refuse(schemas, path, `\`${key}\` must be a list of values.`, "For example: [LOW, HIGH]");
    return { enum: isOptional && !value.includes(null) ? [...value, null] : value, ...described };
  }
  if (kind !== "array" && kind !== "object")
    refuse(
      schemas,
      path,
      `\`${kind}\` cannot stand in brackets.`,
      "Write (array), (object) or (enum), or put the type after the colon.",
    );
  const inner = readNested(value, path, schemas);
  const schema = kind === "array" ? { type: kind, items: inner } : inner;
  return {
    ...schema,
    ...(isOptional && typeof schema.type === "string" && { type: [schema.type, "null"] }),
    ...described,
  };
}

function readNested(value: unknown, path: Path, schemas: Schemas): Context {
  if (typeof value === "string") {
    const { type, ...rest } = readType(value, path, schemas);
    return type === "any" ? rest : { type, ...rest };
  }
  if (typeof value !== "object")
    refuse(schemas, path, `\`${value}\` is no type.`, `Write one of: ${SCALARS.join(", ")}.`);
  const { "(*)": others, ...fields } = (value ?? {}) as Context;
  const nameOf = (key: string): string => key.split("(")[0] as string;
  const required = Object.keys(fields)
    .map(nameOf)
    .filter((name) => !name.endsWith("?"));
  const properties = Object.entries(fields).map(([key, each]) => [
    nameOf(key).replace(/\?$/, ""),
    readField(key, each, [...path, key], schemas),
  ]);
  return {
    type: "object",
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required }),
    additionalProperties: others !== undefined && readNested(others, [...path, "(*)"], schemas),
  };
}

/** Whether the engine takes it as JSON Schema, for its `type`. */
export function hasJsonType(value: unknown): value is Context {
  return isRecord(value) && [...SCALARS, "object", "array"].includes(value.type as string);
}

export function toJsonSchema(value: unknown, path: Path, schemas: Schemas): Context | undefined {
  if (!value) return undefined;
  if (typeof value === "string") return readType(value, path, schemas);
  if (hasJsonType(value)) return value;
  return isRecord(value) && typeof value.properties === "object"
    ? { ...value, type: "object" }
    : readNested(value, path, schemas);
}
