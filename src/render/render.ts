import type { Composition, Prompt } from "../model/book.js";
import { type Context, lookUpText } from "../model/context.js";
import { distinct, error, PromptbookError } from "../model/diagnostic.js";
import type { Rendered, RuleStep, UnmatchedValue } from "../model/rendered.js";
import { runCascade } from "./cascade.js";
import { collectAxes, explainMatch, matches } from "./conditions.js";
import { fill } from "./fill.js";
import { describeMiss } from "./holes.js";
import { renderSample } from "./samples.js";

export interface RenderOptions {
  /** Throw on a hole instead of noting it in the trace. */
  strict?: boolean;
  /** Print `«name»` for an unset variable instead of leaving a hole. */
  placeholders?: boolean;
  /** For a code-prompt, the label of the sample to show. Without it, the context picks one. */
  sample?: string;
  /** Leave the rules' steps and the unmatched values out of the trace. They cost more than the text does. */
  brief?: boolean;
}

function findUnmatched(prompt: Composition, context: Context): UnmatchedValue[] {
  return [...collectAxes(prompt.rules)].flatMap(([key, known]) => {
    const value = lookUpText(context, key);
    return value === undefined || known.includes(value) ? [] : [{ key, value, known }];
  });
}

function renderComposition(prompt: Composition, context: Context, options: RenderOptions): Rendered {
  const { placeholders = false, brief } = options;
  const fired = prompt.rules.map((rule) => matches(rule.when, context));
  const rules: RuleStep[] = [];
  const { slots, forbidden, misses } = runCascade(prompt, fired, ({ action, line, when }, index, list) => {
    if (brief) return;
    const reason = explainMatch(when, context);
    rules.push({ index, action, line, fired: fired[index] === true, reason, list: list.map((slot) => slot.id) });
  });
  const { text, messages, spans, finalOrder, holes } = fill(prompt, slots, context, placeholders);
  const warnings = distinct([...misses.map((miss) => describeMiss(miss, prompt.file)), ...holes]);
  const unmatched = brief ? [] : findUnmatched(prompt, context);
  const trace = { base: [...prompt.base], rules, forbidden, finalOrder, unmatched, warnings };
  return { prompt: prompt.name, text, messages, spans, trace };
}

/** Pure: the same prompt and context give the same bytes, anywhere. Throws if the prompt's files are broken. */
export function render(prompt: Prompt, context: Context, options: RenderOptions = {}): Rendered {
  if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
  if (prompt.kind === "code") return renderSample(prompt, context, options.sample);

  const rendered = renderComposition(prompt, context, options);
  const holes = options.strict ? rendered.trace.warnings.filter((warning) => warning.hole) : [];
  if (holes.length > 0) {
    throw new PromptbookError(
      holes.map(({ code, message, file, line, fix }) => error(code, message, { file, line, fix })),
    );
  }
  return rendered;
}
