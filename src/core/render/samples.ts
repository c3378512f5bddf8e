import type { CodePrompt, Sample } from "../model/book.js";
import { type Context, lookUpText } from "../model/context.js";
import { fail } from "../model/diagnostic.js";
import type { Rendered } from "../model/rendered.js";
import { listSome } from "../model/wording.js";

function agreesWith(sample: Sample, context: Context): boolean {
  return Object.keys(context).every((key) => lookUpText(sample.context, key) === lookUpText(context, key));
}

/** A code-prompt is never run. What we show is the sample with this label, or else the first that agrees with the context. */
export function renderSample(prompt: CodePrompt, context: Context, label?: string): Omit<Rendered, "hash"> {
  const sample = prompt.samples.find((item) => (label ?? item.label) === item.label && agreesWith(item, context));
  if (!sample) {
    const labels = listSome(prompt.samples.map((item) => item.label));
    fail("no-sample", `\`${prompt.name}\` is built in code, and has no sample for this context.`, {
      file: prompt.file,
      fix: labels ? `Pick one with --fixture: ${labels}.` : "Add one under `samples`.",
    });
  }
  const { output, file, line } = sample;
  return {
    prompt: prompt.name,
    text: output,
    messages: [{ role: "system", content: output }],
    ...sample.sent,
    spans: [{ start: 0, end: output.length, file, line }],
    trace: { base: [], rules: [], forbidden: [], finalOrder: [], unmatched: [], warnings: [], sample: sample.label },
  };
}
