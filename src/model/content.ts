import type { Composition, Fragment, Prompt } from "./book.js";
import { sortBy } from "./collections.js";
import { toSortedJson } from "./context.js";

// What decides a prompt's output, without names, paths, lines, comments or labels. Hashes of this are in users' commit
// messages, so a new field must be left out while it is unset.

export function cascadeContent({ base, order, rules }: Composition): object {
  const steps = rules.map(({ line, when, ...action }) => ({
    ...action,
    when: sortBy(when, ({ key }) => key).map(({ key, values }) => [key, values.toSorted()]),
  }));
  return { base, order, rules: steps };
}

function fragmentContent({ role, body }: Fragment): object {
  return { role, body };
}

export function sameFragment(a: Fragment | undefined, b: Fragment | undefined): boolean {
  return a && b ? toSortedJson(fragmentContent(a)) === toSortedJson(fragmentContent(b)) : a === b;
}

/** What the prompt's own file contributes. */
export function ownContent(prompt: Prompt): object {
  const { version } = prompt;
  if (prompt.kind === "composition") return { version, ...cascadeContent(prompt) };
  return { version, samples: prompt.samples.map(({ label, context, output }) => ({ label, context, output })) };
}

/** Equal for two prompts that render alike in every context and declare the same version. */
export function describeContent(prompt: Prompt): string {
  const fragments = prompt.kind === "code" ? [] : Object.entries(prompt.fragments);
  const texts = Object.fromEntries(fragments.map(([id, fragment]) => [id, fragmentContent(fragment)]));
  return toSortedJson({ ...ownContent(prompt), fragments: texts });
}
