// What the rest of a prompt means for the flattening of one of its texts.
import type { FlattenOptions } from "../../core/logic/flatten.js";
import { templatesOf } from "../../core/logic/inputs.js";
import { listNames } from "../../core/logic/place/passes.js";
import { isVerbatim, type Prompt } from "../../core/model/book.js";
import { remember, unique } from "../../core/model/collections.js";
import type { Wording } from "../../core/model/sections.js";
import { rulesOf } from "../../core/model/syntaxes.js";
import { listSet, type Template } from "../../core/model/template.js";
import { traitsOf } from "../../core/model/traits.js";

/** A strict Prompty file refuses a role line that comes from a value. This finds a role, or a line that may end one. */
const ROLE_LINE = /^[\t #]{0,99}(?:(?:system|user|assistant|developer|function)(?:\[.*|[\t :]*)|:[\t ]*)$/im;

const sharesVariables = ([first]: readonly Template[]): boolean =>
  first !== undefined && !rulesOf(first.dialect).isLexical;

const names = new WeakMap<readonly Template[], { all: string[]; set: string[] }>();

function namesOf(templates: readonly Template[]): { all: string[]; set: string[] } {
  return remember(names, templates, () => ({
    all: listNames(templates),
    set: unique(templates.flatMap(({ nodes }) => listSet(nodes))).sort(),
  }));
}

const counts = new WeakMap<Prompt, Map<string, number>>();

/** In how many of a prompt's texts each variable is read or set. */
function countTexts(prompt: Prompt): Map<string, number> {
  return remember(counts, prompt, () => {
    const found = new Map<string, number>();
    for (const templates of templatesOf(prompt).filter(sharesVariables))
      for (const name of namesOf(templates).all) found.set(name, (found.get(name) ?? 0) + 1);
    return found;
  });
}

/** The variables that a text sets and another text of the prompt can see. */
export function listShared({ templates = [] }: Wording, prompt: Prompt): string[] {
  return sharesVariables(templates)
    ? namesOf(templates).set.filter((name) => (countTexts(prompt).get(name) ?? 0) > 1)
    : [];
}

export function optionsFor(wording: Wording, prompt: Prompt | undefined): FlattenOptions {
  if (!prompt) return { isInBook: true };
  const { turns } = traitsOf(prompt);
  return {
    isInBook: !isVerbatim(prompt),
    shared: listShared(wording, prompt),
    staysValue: turns?.by === "lines" && turns.strict ? ROLE_LINE : undefined,
  };
}
