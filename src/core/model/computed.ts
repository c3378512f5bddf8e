// Includes whose names are computed, such as `{% include "tone/" ~ tone ~ ".j2" %}`.

import type { Fragment, Prompt } from "./book.js";
import type { Diagnostic } from "./diagnostic.js";
import type { Wording } from "./sections.js";
import type { Template } from "./template.js";
import { fragmentsOf } from "./traits.js";

export interface ComputedLinks {
  /** The same templates, with no computed name followed. */
  unfollowed: Template[];
  /** What kept a file that fits a name from being linked. The prompt still renders, with a hole if it comes to that name. */
  faults: Diagnostic[];
  /** Whether every file that a name could mean is linked, so that any other is known to be missing. */
  isComplete: boolean;
}

export function listComputed(prompt: Prompt): ComputedLinks[] {
  return fragmentsOf(prompt).flatMap((fragment) =>
    [fragment, fragment.summary].flatMap((wording) => wording?.templates?.[0]?.computed ?? []),
  );
}

function unfollow<T extends Wording>(wording: T): T {
  const templates = wording.templates?.[0]?.computed?.unfollowed;
  return templates ? { ...wording, templates } : wording;
}

function unfollowFragment(fragment: Fragment): Fragment {
  return unfollow(fragment.summary ? { ...fragment, summary: unfollow(fragment.summary) } : fragment);
}

/**
 * The prompt with a hole for each computed name, or the prompt itself if it has none. Content hashes are made from this, and so were
 * the golden files and bundles of releases that did not follow such names.
 */
export function withoutComputed(prompt: Prompt): Prompt {
  const steps = prompt.stepPrompts?.map(withoutComputed);
  const whole = steps?.some((step, at) => step !== prompt.stepPrompts?.[at])
    ? { ...prompt, stepPrompts: steps }
    : prompt;
  if (listComputed(prompt).length === 0) return whole;
  if (whole.kind === "document") return { ...whole, parts: whole.parts.map(unfollowFragment) };
  if (whole.kind !== "composition") return whole;
  const fragments = Object.entries(whole.fragments).map(([id, fragment]) => [id, unfollowFragment(fragment)]);
  return { ...whole, fragments: Object.fromEntries(fragments) };
}
