import * as z from "zod";
import { type Composition, idsBroughtBy, idsNamedBy, type Rule } from "../../core/model/book.js";
import { type Context, isRecord } from "../../core/model/context.js";
import { type Diagnostic, fail } from "../../core/model/diagnostic.js";
import { contextSchema } from "../common/context.js";
import { type DataFile, parseYaml } from "../common/data-file.js";
import { checkExpectKeys, expectSchema, toExpectations } from "../common/expect.js";
import { gatesSchema, toGateChoice } from "../common/gates.js";
import { checkParamKeys, flag, paramsSchema, toParams } from "../common/params.js";
import { type BookFile, type Reading, tryReading } from "../common/reading.js";
import { stepsSchema, toSteps } from "../common/steps.js";
import { checkKeys, entriesOf, name, optional, text, validate } from "../common/validate.js";
import { idsSchema, RULE_KEYS, ruleSchema } from "./rule.js";
import { dataAt } from "./section.js";
import { checkConditions, findIgnoredKeys } from "./suspects.js";

const EXAMPLE = "base: [persona], rules: [{ when: { tier: vip }, add: [perks] }]";

export const compositionSchema = z.object({
  name: optional(name),
  description: optional(text),
  version: optional(text),
  base: optional(idsSchema),
  order: optional(idsSchema),
  rules: optional(z.array(ruleSchema)),
  params: paramsSchema,
  output: optional(
    contextSchema.refine(({ type }) => type === "object" || type === "array", {
      message: "must describe an object or an array",
      params: { fix: "It is a JSON Schema. Give it `type: object` or `type: array`." },
    }),
  ),
  generation: optional(contextSchema),
  policy: optional(contextSchema),
  steps: stepsSchema,
  gates: gatesSchema,
  registerWithMcp: flag,
  expect: expectSchema,
  use: optional(entriesOf(name, "must be a mapping of ids to the fragments that they stand for")),
});

export type CompositionData = Pick<
  Composition,
  | "description"
  | "version"
  | "base"
  | "order"
  | "rules"
  | "steps"
  | "gateChoice"
  | "listed"
  | "params"
  | "output"
  | "generation"
  | "policy"
  | "expect"
  | "use"
  | "mentions"
>;

function findTypos(source: DataFile): Diagnostic[] {
  const rules = isRecord(source.data) && Array.isArray(source.data.rules) ? source.data.rules : [];
  return [
    ...checkKeys(source, [], {
      known: Object.keys(compositionSchema.shape),
      guarded: [
        "name",
        "base",
        "rules",
        "order",
        "params",
        "output",
        "generation",
        "policy",
        "steps",
        "gates",
        "expect",
      ],
    }),
    ...checkExpectKeys(source),
    ...checkParamKeys(source, "params"),
    // Any stray key in a rule is an error: `if:` or `unless:` would leave a rule that always fires.
    ...rules.flatMap((_rule, index) => checkKeys(source, ["rules", index], { known: RULE_KEYS })),
  ];
}

function advisePlace(key: string): string | undefined {
  if (RULE_KEYS.includes(key)) return "Move it into an entry of `rules`.";
  if (/^(?:always|never|maxTokens)$/.test(key)) return "Move it into an entry of `expect`.";
  if (/^(?:temperature|top_[pk]|max_tokens)$/.test(key)) return "Move it under `generation`.";
  return /^(?:parameters|arguments|variables)$/.test(key) ? "In a composition, they go under `params`." : undefined;
}

/**
 * The line of each id: where it is brought in if it ever is, else where it is first named.
 * Bundles hold the keys in this order, and `bundle --check` compares bytes.
 */
function findMentions(source: DataFile, base: string[], order: string[], rules: Rule[]): Record<string, number> {
  const mentions: [string, number][] = [
    ...base.map((id, index): [string, number] => [id, source.lineOf(["base", index])]),
    ...[idsBroughtBy, idsNamedBy].flatMap((idsOf) =>
      rules.flatMap((rule) => idsOf(rule).map((id): [string, number] => [id, rule.line])),
    ),
    ...order.map((id, index): [string, number] => [id, source.lineOf(["order", index])]),
  ];
  return Object.fromEntries(mentions.reverse());
}

export function readComposition(file: BookFile): Reading<CompositionData> {
  return tryReading(file, "name", (content) => {
    const source = parseYaml(content, file.file);
    const parsed = validate(compositionSchema, source, EXAMPLE, findTypos(source));
    if (!parsed.base && !parsed.rules && !parsed.steps) {
      const details = {
        file: file.file,
        line: 1,
        fix: "List its fragments, or start the file's name with `_` to skip it.",
      };
      fail("missing-key", "A composition needs `base` or `rules`.", details);
    }
    const { description, version, base = [], order } = parsed;
    const rules = (parsed.rules ?? []).map((rule, index) => ({ ...rule, line: source.lineOf(["rules", index]) }));
    const mentions = findMentions(source, base, order ?? [], rules);
    const use = parsed.use && Object.fromEntries(parsed.use.map(([id, other]) => [id.normalize("NFC"), other]));
    const expect = toExpectations(parsed.expect, source);
    return {
      name: parsed.name,
      warnings: [
        ...findIgnoredKeys(source, Object.keys(compositionSchema.shape), advisePlace),
        ...[...rules, ...expect].flatMap(({ when, line }) => checkConditions(when, () => ({ file: file.file, line }))),
      ],
      value: {
        description,
        version,
        base,
        order,
        rules,
        params: parsed.params && toParams(parsed.params, source, "params"),
        output: parsed.output && { schema: dataAt(source, ["output"]) as Context, line: source.lineOf(["output"]) },
        generation: parsed.generation && (dataAt(source, ["generation"]) as Context),
        policy: parsed.policy && (dataAt(source, ["policy"]) as Context),
        steps: toSteps(parsed.steps, source, "steps"),
        gateChoice: toGateChoice(parsed.gates, source.lineOf(["gates"])),
        listed: parsed.registerWithMcp,
        expect,
        use,
        mentions,
      },
    };
  });
}
