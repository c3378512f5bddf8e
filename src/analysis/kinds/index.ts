import type { Prompt } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import { SPECIAL } from "../../core/model/params.js";
import type { PromptText } from "../outline/texts.js";
import type { Candidates } from "../space/candidates.js";
import { toCandidates } from "../space/candidates.js";
import { code } from "./code.js";
import { composition } from "./composition.js";
import { document } from "./document.js";
import type { Kind } from "./kind.js";
import { registry } from "./registry.js";

export function kindOf(prompt: Prompt): Kind {
  switch (prompt.kind) {
    case "composition":
      return composition(prompt);
    case "document":
      return document(prompt);
    case "registry":
      return registry(prompt);
    case "code":
      return code(prompt);
  }
}

export function textsOf(prompt: Prompt): PromptText[] {
  return kindOf(prompt).listTexts();
}

const known = new WeakMap<Prompt, Map<string, Candidates>>();

/** For each key that is an axis apart from the rules, the values worth trying. */
export function candidatesOf(prompt: Prompt): Map<string, Candidates> {
  return remember(known, prompt, () => {
    const tags = (prompt.tags ?? []).filter(({ patches, errors }) => patches.length > 0 && errors.length === 0);
    return new Map([...kindOf(prompt).listCandidates(), [SPECIAL.tag, toCandidates(tags.map(({ name }) => name))]]);
  });
}
