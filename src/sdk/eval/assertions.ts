import * as z from "zod";
import type { Book, Case } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { testPattern } from "../../core/render/patterns.js";
import { parseDataFile } from "../../formats/common/json.js";
import { optional, text, validate } from "../../formats/common/validate.js";

const language = text.refine(
  (lang) => /^[a-z]{2,3}(?:-\w+)*$/i.test(lang),
  "must be a language tag, such as ja or en-GB",
);

const assertionSchema = z.discriminatedUnion(
  "type",
  [
    z.object({ type: z.enum(["contains", "not-contains", "equals"]), value: text }),
    z.object({ type: z.enum(["matches", "not-matches"]), pattern: text, flags: optional(text) }),
    z.object({ type: z.literal("json-valid") }),
    z.object({ type: z.literal("max-length"), max: z.number() }),
    z.object({ type: z.literal("language"), lang: language }),
  ],
  "must be one of: contains, not-contains, equals, matches, not-matches, json-valid, max-length, language",
);

const trialSchema = z.object({
  input: optional(text),
  samples: optional(z.int().min(1).max(1000)),
  assert: optional(z.array(assertionSchema)),
});

export type Assertion = z.output<typeof assertionSchema>;
export type Trial = z.output<typeof trialSchema>;

/** What a fixture says for `eval` and `run`. The offline commands do not read it, so a fault here stops none of them. */
export function readTrial({ sources }: Book, { file, origin, row }: Case): Trial {
  const content = file !== undefined && origin === "fixture" && row === undefined ? own(sources, file) : undefined;
  const trial = validate(
    trialSchema,
    parseDataFile(content ?? "{}", file ?? ".json"),
    "assert: [{ type: contains, value: refund }]",
  );
  for (const each of trial.assert ?? []) if ("pattern" in each) testPattern(each.pattern, "", each.flags);
  return trial;
}

const SCRIPTS: Record<string, string> = { Jpan: "Han Hira Kana", Kore: "Hang Han", Hans: "Han", Hant: "Han" };

/** By script alone, so English passes for French. */
function isWrittenIn(lang: string, reply: string): boolean {
  const { script = "Latn" } = new Intl.Locale(lang).maximize();
  const classes = (own(SCRIPTS, script) ?? script).split(" ").map((each) => `\\p{scx=${each}}`);
  const letters = reply.match(/\p{L}/gu) ?? [];
  const pattern = new RegExp(`[${classes.join("")}]`, "u");
  return letters.filter((letter) => pattern.test(letter)).length * 2 > letters.length;
}

function holds(assertion: Assertion, reply: string): boolean {
  if ("value" in assertion)
    return assertion.type === "equals"
      ? reply.trim() === assertion.value.trim()
      : reply.includes(assertion.value) === (assertion.type === "contains");
  if ("pattern" in assertion)
    return testPattern(assertion.pattern, reply, assertion.flags) === (assertion.type === "matches");
  if (assertion.type === "json-valid") return parseJsonOr(reply, undefined) !== undefined;
  return assertion.type === "language" ? isWrittenIn(assertion.lang, reply) : [...reply].length <= assertion.max;
}

/** Those that fail, each as a few words. */
export function listFailures(assertions: readonly Assertion[], reply: string): string[] {
  return assertions
    .filter((each) => !holds(each, reply))
    .map((each) =>
      Object.values(each)
        .filter((value) => value !== undefined)
        .join(" "),
    );
}
