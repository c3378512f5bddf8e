import * as z from "zod";
import { own } from "../../core/model/collections.js";
import { type Context, isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { convert, parseJsonOr } from "../../core/render/params/convert.js";

/** Each opening bracket starts a scan, so there is a limit to how many are tried. */
const MAX_CANDIDATES = 200;

function findClose(text: string, start: number): number {
  const token = /"(?:[^"\\]|\\.)*"?|[[\]{}]/gs;
  token.lastIndex = start;
  for (let [depth, match] = [0, token.exec(text)]; match; match = token.exec(text)) {
    depth += "[{".includes(match[0]) ? 1 : "]}".includes(match[0]) ? -1 : 0;
    if (depth === 0) return token.lastIndex;
  }
  return start;
}

/** Fences labelled `json`, the whole reply, and then each bracketed stretch that is not inside an earlier one. */
function* findValues(text: string): Generator<unknown> {
  for (const [, inside = ""] of text.matchAll(/```json[ \t]*\n(.*?)```/gis)) yield parseJsonOr(inside, undefined);
  yield parseJsonOr(text, undefined);
  const opening = /[[{]/g;
  for (
    let [tried, match] = [0, opening.exec(text)];
    match && tried < MAX_CANDIDATES;
    tried++, match = opening.exec(text)
  ) {
    const end = findClose(text, match.index);
    const value = parseJsonOr(text.slice(match.index, end), undefined);
    if (value !== undefined) opening.lastIndex = end;
    yield value;
  }
}

/** Mends the slips that models make, such as a number in quotes, and notes keys that the schema does not allow. */
function coerce(value: unknown, schema: unknown, path: string, extras: string[]): unknown {
  if (!isRecord(schema)) return value;
  const { type, properties, required, items, additionalProperties } = schema;
  if (type === "array")
    return typeof value === "string" || Array.isArray(value)
      ? [value].flat().map((item, at) => coerce(item, items, `${path}${at}.`, extras))
      : value;
  if (type === "string" || type === "boolean" || type === "integer" || type === "number")
    return convert(type === "number" ? "float" : type, value);
  if (!isRecord(value) || !isRecord(properties)) return value;
  const entries = Object.entries(value).flatMap(([key, item]) => {
    const inner = own(properties, key);
    if (inner === undefined && !additionalProperties) extras.push(path + key);
    const isOptional = isRecord(inner) && !(Array.isArray(required) && required.includes(key));
    const isBlank =
      item === null
        ? typeof (inner as Context | undefined)?.type === "string"
        : item === "" && (inner as Context | undefined)?.type !== "string";
    return isOptional && isBlank ? [] : [[key, coerce(item, inner, `${path}${key}.`, extras)]];
  });
  return Object.fromEntries(entries);
}

export function toZod(schema: Context, what: string): z.ZodType {
  try {
    return z.fromJSONSchema(schema as Parameters<typeof z.fromJSONSchema>[0]);
  } catch (thrown) {
    return fail("bad-schema", `The schema of ${what} cannot be checked: ${(thrown as Error).message}.`, {
      fix: "Simplify it.",
    });
  }
}

export function describeIssues({ issues }: z.ZodError): string {
  return issues.map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message)).join("; ");
}

export type Parsed = { value: unknown; problem?: undefined } | { value?: undefined; problem: string };

/** The first JSON value in the reply that fits, so that a citation such as `[1]` before it does no harm. */
export function parseOutput(text: string, schema: Context, check: z.ZodType): Parsed {
  const wantsArray = schema.type === "array";
  const problems: string[] = [];
  for (const found of findValues(text)) {
    const value = wantsArray && isRecord(found) && Array.isArray(found.items) ? found.items : found;
    if (wantsArray ? !Array.isArray(value) : !isRecord(value)) continue;
    const extras: string[] = [];
    const { data, error } = check.safeParse(coerce(value, schema, "", extras));
    if (!error && extras.length === 0) return { value: data };
    problems.push(
      extras.length > 0 ? `it has the unknown key ${extras.join(", ")}` : describeIssues(error as z.ZodError),
    );
  }
  return {
    problem:
      problems[0] === undefined
        ? `The reply holds no JSON ${schema.type}.`
        : `The reply's JSON does not fit: ${problems[0]}.`,
  };
}
