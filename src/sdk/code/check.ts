// TypeScript catches most wrong definitions, but not in JavaScript, or behind a cast.
import * as z from "zod";
import { own } from "../../core/model/collections.js";
import { isRecord } from "../../core/model/context.js";
import { ROLES } from "../../core/model/rendered.js";
import { didYouMean } from "../../core/model/wording.js";
import { reject } from "./errors.js";

/** What a key may hold, and how to say so. */
interface Rule {
  accepts(value: unknown): boolean;
  wanted: string;
  code?: string;
  isNeeded?: boolean;
}

const rule = (schema: z.ZodType, wanted: string): Rule => ({
  accepts: (value) => schema.safeParse(value).success,
  wanted,
});
const needed = (optional: Rule): Rule => ({ ...optional, isNeeded: true });
const hasFunction = (value: unknown, key: string): boolean => isRecord(value) && typeof value[key] === "function";

const TEXT = rule(z.string(), "a string");
const FLAG = rule(z.boolean(), "true or false");
const MAPPING = rule(z.looseObject({}), "an object");
const FUNCTION: Rule = { accepts: (value) => typeof value === "function", wanted: "a function" };
// By its shape, since the application may have another copy of zod.
const OBJECT_SCHEMA: Rule = {
  accepts: (value) => hasFunction(value, "safeParse") && isRecord((value as z.ZodObject).shape),
  wanted: "z.object({ … })",
  code: "bad-schema",
};
const SECTIONS = rule(
  z.array(z.object({ definition: z.object({ key: z.string() }) })),
  "a list of what `section` returns",
);
const RESOURCES: Rule = {
  accepts: (value) => Array.isArray(value) && value.every((each) => hasFunction(each, "create") && isRecord(each.key)),
  wanted: "a list of what `provide` returns",
};

const RULES = {
  prompt: {
    namespace: TEXT,
    ns: TEXT,
    key: needed(TEXT),
    name: TEXT,
    version: rule(z.string().or(z.number()), "a string"),
    sections: needed(SECTIONS),
    output: { accepts: (value) => hasFunction(value, "safeParse"), wanted: "z.object or z.array", code: "bad-schema" },
    generation: MAPPING,
    policy: MAPPING,
    resources: RESOURCES,
  },
  section: {
    key: needed(TEXT),
    title: TEXT,
    role: rule(z.enum(ROLES), `one of ${ROLES.join(", ")}`),
    params: OBJECT_SCHEMA,
    template: TEXT,
    summary: TEXT,
    visibility: rule(z.enum(["full", "summary"]), "full or summary"),
    enabled: FUNCTION,
    children: SECTIONS,
    tools: rule(z.array(z.unknown()), "a list"),
    examples: rule(
      z.array(z.object({ objective: z.string(), steps: z.array(z.looseObject({})).optional() })),
      "a list of { objective, steps, outcome }",
    ),
    overridable: FLAG,
    resources: RESOURCES,
  },
  tool: {
    name: needed(TEXT),
    description: needed(TEXT),
    parameters: OBJECT_SCHEMA,
    examples: rule(z.array(z.looseObject({})), "a list of { description, input, output }"),
    execute: FUNCTION,
  },
} satisfies Record<string, Record<string, Rule>>;

/** What libraries of this kind call things. To pass over one of these would change the prompt in silence. */
const ELSEWHERE: Record<string, string> = {
  acceptsoverrides: "Write `overridable`.",
  defaultparams: "Give defaults in `params`, with .default().",
};

/** A key of the application's own is left alone, unless it looks like a slip. */
export function checkDefinition(what: keyof typeof RULES, given: unknown): void {
  if (!isRecord(given)) reject("bad-value", `A ${what} is not defined by an object.`, "Pass { … }.");
  const rules: Record<string, Rule> = RULES[what];
  const name = given[what === "tool" ? "name" : "key"];
  const subject = typeof name === "string" ? `the ${what} \`${name}\`` : `a ${what}`;
  for (const key of Object.keys(given).filter((each) => !own(rules, each))) {
    const unset = Object.keys(rules).filter((each) => given[each] === undefined && each.length > 3);
    const fix = own(ELSEWHERE, key.replaceAll("_", "").toLowerCase()) ?? didYouMean(key, unset);
    if (fix) reject("unknown-key", `\`${key}\` means nothing in ${subject}.`, fix);
  }
  for (const [key, { accepts, wanted, code = "bad-value", isNeeded }] of Object.entries(rules)) {
    if (given[key] === undefined) {
      if (isNeeded) reject("missing-key", `\`${key}\` is missing from ${subject}.`, `Give ${wanted}.`);
    } else if (!accepts(given[key])) reject(code, `\`${key}\` of ${subject} is of the wrong kind.`, `Give ${wanted}.`);
  }
}
