import type { Prompt } from "../../core/model/book.js";
import { lookUpText } from "../../core/model/context.js";
import { count } from "../../core/model/wording.js";
import { type Axis, findAxes } from "../space/axes.js";
import { openVariants } from "../space/variants.js";
import { countTokens } from "../tokens/count.js";
import type { Check, Flaw } from "./finding.js";

/** The shortest prefix that OpenAI caches. Moving less would gain little. */
const LONG_TOKENS = 1024;

/** An axis has few values, and a variable that several fixtures agree on is taken for a setting. */
function isPerRequest(prompt: Prompt, variable: string): boolean {
  const isFew = ({ key, choices }: Axis): boolean =>
    key === variable && choices.some(({ names }) => names.some((name) => !name.includes("«")));
  if (findAxes([prompt]).some(isFew)) return false;
  const values = new Set(prompt.fixtures.map(({ context }) => lookUpText(context, variable)));
  return prompt.fixtures.length < 2 || values.size > 1;
}

function checkPrefix(prompt: Prompt): Flaw[] {
  const { rendered } = openVariants(prompt)({});
  const values =
    rendered?.spans.filter(({ variable }) => variable !== undefined && isPerRequest(prompt, variable)) ?? [];
  const [first] = values;
  if (!rendered || !first) return [];
  const blocks = values.map(({ end }, at) => rendered.text.slice(end, values[at + 1]?.start));
  const tokens = Math.max(...blocks.map((block) => (Buffer.byteLength(block) < LONG_TOKENS ? 0 : countTokens(block))));
  if (tokens < LONG_TOKENS) return [];
  const message = `In \`${prompt.name}\`, \`${first.variable}\` stands before ${count(tokens, "static token")}, which a provider then cannot cache.`;
  const fix = "Move what changes with each request to the end.";
  return [{ code: "cache-prefix", prompt: prompt.name, message, file: first.file, line: first.line, fix }];
}

export const cachePrefix: Check = { codes: ["cache-prefix"], run: ({ prompts }) => prompts.flatMap(checkPrefix) };
