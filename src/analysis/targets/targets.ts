import type { Prompt } from "../../core/model/book.js";
import { own, remember } from "../../core/model/collections.js";
import { traitsOf } from "../../core/model/traits.js";
import { kindOf } from "../kinds/index.js";
import type { Target } from "./target.js";

const known = new WeakMap<Prompt, Target[]>();

/** All of a prompt's texts that have a name, also those that refuse overrides. */
export function listTexts(prompt: Prompt): Target[] {
  return remember(known, prompt, () => kindOf(prompt).listTargets());
}

export function isOverridable(prompt: Prompt, { id }: Target): boolean {
  return own(traitsOf(prompt).choices, id)?.overridable !== false;
}

export function listTargets(prompt: Prompt): Target[] {
  return listTexts(prompt).filter((target) => isOverridable(prompt, target));
}
