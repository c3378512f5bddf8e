import { Ajv, type Options, type ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { own, remember } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { testPattern } from "../../core/render/patterns.js";

/** The JSON that is the whole reply, or all of its one fence. Undefined if there is none. */
export function readJson(reply: string): unknown {
  const [, fenced = reply] = /^\s*```(?:json)?[ \t]*\r?\n(.*)```\s*$/is.exec(reply) ?? [];
  return parseJsonOr(fenced, undefined);
}

/** The keys of `$.items[0].name`, `items.0.name` or `$["a.b"]`. Undefined if it is no path to one value. */
export function parsePath(path: string): string[] | undefined {
  const rest = /^\$(?:$|[.[])/.test(path) ? path.slice(1) : path.replace(/^(?!\[)/, ".");
  const steps = [...rest.matchAll(/\.([^.[\]*]+)|\[(?:(-?\d+)|"([^"]*)"|'([^']*)')\]/gy)];
  return steps.map(([whole]) => whole).join("") === rest ? steps.map((step) => step.slice(1).join("")) : undefined;
}

export function findAtPath(value: unknown, path: string): unknown {
  const enter = (inner: unknown, key: string): unknown => {
    if (Array.isArray(inner)) return /^-?\d+$/.test(key) ? inner.at(Number(key)) : undefined;
    return isRecord(inner) ? own(inner, key) : undefined;
  };
  return parsePath(path)?.reduce(enter, value);
}

/** A schema's patterns get the time limit that all of a book's patterns have. */
const regExp = Object.assign(
  (pattern: string, flags: string) => {
    testPattern(pattern, "", flags);
    return { test: (text: string) => testPattern(pattern, text, flags), toString: () => pattern };
  },
  { code: "" },
);

// An unknown keyword is refused, since a misspelt one would check nothing.
const OPTIONS: Options = {
  strict: false,
  strictSchema: true,
  ownProperties: true,
  logger: false,
  formats: fullFormats,
  code: { regExp },
};
const compiled = new WeakMap<Context, ValidateFunction>();

/** Draft 2020-12, or draft 7 if `$schema` says so. */
export function compileSchema(schema: Context): ValidateFunction {
  return remember(compiled, schema, () => {
    try {
      const ajv = String(schema.$schema).includes("draft-07") ? new Ajv(OPTIONS) : new Ajv2020(OPTIONS);
      return ajv.compile({ ...schema, $async: undefined } as Context);
    } catch (thrown) {
      return fail(
        "bad-schema",
        `The schema is not valid: ${(thrown as Error).message.replace(/^strict mode: |\.$/g, "")}.`,
        {
          fix: "Write it in JSON Schema 2020-12 or draft 7, with no reference to another file.",
        },
      );
    }
  });
}

/** The first way in which a value does not fit. */
export function findMisfit(schema: Context, value: unknown): string | undefined {
  const check = compileSchema(schema);
  try {
    if (check(value)) return undefined;
  } catch (thrown) {
    if (thrown instanceof RangeError)
      return "the schema refers to itself without end, or the reply is nested too deeply";
    throw thrown;
  }
  const [first] = check.errors ?? [];
  return `${first?.instancePath || "the reply"} ${first?.message}`;
}
