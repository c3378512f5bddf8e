import { isInferred, standInsOf } from "../logic/inputs.js";
import type { Case, Prompt } from "../model/book.js";
import { type Diagnostic, fail, formatPlace, PromptbookError } from "../model/diagnostic.js";
import type { Rendered } from "../model/rendered.js";
import { traitsOf } from "../model/traits.js";
import { didYouMean, listSome } from "../model/wording.js";
import { render } from "./engines.js";
import type { RenderOptions } from "./job.js";

export type Outcome = { rendered: Rendered; errors?: undefined } | { rendered?: undefined; errors: Diagnostic[] };

/** The cases that are written down, or the one that stands in for them. */
export function casesOf(prompt: Prompt): Case[] {
  const { samples } = traitsOf(prompt);
  if (samples && prompt.errors.length === 0) {
    const { file } = prompt;
    return samples.map(({ label, context }) => ({ name: label, origin: "sample", context, file, errors: [] }));
  }
  return prompt.fixtures.length > 0 ? prompt.fixtures : [defaultCase(prompt)];
}

export function defaultCase(prompt: Prompt): Case {
  const context = prompt.errors.length === 0 && isInferred(prompt) ? standInsOf(prompt) : {};
  return { name: "default", origin: "default", context, errors: [] };
}

export function findCase(prompt: Prompt, cases: readonly Case[], query: string): Case {
  const found =
    cases.find(({ name }) => name === query.normalize("NFC")) ??
    cases.find(({ file, origin }) => origin === "fixture" && file === query);
  if (found) return found;
  const names = cases.map(({ name }) => name);
  return fail("unknown-fixture", `\`${prompt.name}\` has no fixture \`${query}\`.`, {
    fix: didYouMean(query, names) ?? `It has: ${listSome(names) || "none"}.`,
  });
}

export function renderCase(prompt: Prompt, { name, origin, context, errors }: Case, options?: RenderOptions): Rendered {
  if (errors.length > 0) throw new PromptbookError([...prompt.errors, ...errors]);
  const placeholders = origin !== "fixture" || options?.placeholders;
  return render(prompt, context, { ...options, placeholders, sample: origin === "sample" ? name : undefined });
}

/** For commands that go on to the other cases when one is broken. */
export function tryCase(prompt: Prompt, item: Case, options?: RenderOptions): Outcome {
  try {
    return { rendered: renderCase(prompt, item, options) };
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError)) throw thrown;
    // A value that the prompt refuses is the fixture's fault.
    const blame = (fault: Diagnostic): Diagnostic =>
      item.file !== undefined && /^(?:missing-parameter|bad-parameter|unknown-route)$/.test(fault.code)
        ? {
            ...fault,
            file: item.file,
            line: item.row ?? 1,
            fix:
              fault.code === "unknown-route"
                ? fault.fix
                : `Correct it in this fixture. ${formatPlace(fault)} declares it.`,
          }
        : fault;
    return { errors: thrown.diagnostics.map(blame) };
  }
}
