import * as z from "zod";
import type { Action, Condition } from "../../core/model/book.js";
import { entriesOf, listOf, name, optional, text } from "../common/validate.js";

const ACTIONS = ["add", "replace", "forbid", "order"] as const;

export const idsSchema = listOf(name);

const valuesSchema = listOf(text).refine((values) => values.length > 0, {
  message: "is an empty list, which nothing matches",
  params: { fix: "List the values that it should match." },
});

export const whenSchema = optional(entriesOf(valuesSchema, "must be a mapping of context keys to values")).transform(
  (entries = []): Condition[] => entries.map(([key, values]) => ({ key, values })),
);

const fields = z.object({
  when: whenSchema,
  add: optional(idsSchema),
  after: optional(name),
  replace: optional(entriesOf(name, "must be a mapping of old ids to new ids")),
  forbid: optional(idsSchema),
  order: optional(idsSchema),
  description: z.unknown().optional(),
});

export const RULE_KEYS = Object.keys(fields.shape);

export const ruleSchema = fields.transform((rule, context): Action & { when: Condition[] } => {
  const reject = (message: string, fix: string): never => {
    context.addIssue({ code: "custom", message, params: { fix } });
    return z.NEVER;
  };
  const { when, after } = rule;
  const [action, ...others] = ACTIONS.filter((key) => rule[key] !== undefined);
  if (!action) return reject("has no action", `Give it one of: ${ACTIONS.join(", ")}.`);
  if (others.length > 0) {
    return reject(
      `has several actions (${[action, ...others].join(", ")})`,
      "Write one rule for each, with the same `when`.",
    );
  }
  if (action === "add") return { when, action, ids: rule.add ?? [], after };
  if (after !== undefined) return reject("has `after`, which works only with `add`", "Remove `after`.");
  if (action !== "replace") return { when, action, ids: rule[action] ?? [] };
  return { when, action, swaps: (rule.replace ?? []).map(([from, to]) => ({ from: from.normalize("NFC"), to })) };
});
