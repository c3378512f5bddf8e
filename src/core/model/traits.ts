// What each kind of prompt is made of, in terms that all kinds share. Code that reads these need not ask which kind it has.

import type { Composition, Condition, Document, Expectation, Fragment, Prompt, Rule, Sample } from "./book.js";
import { fragmentIdFor, idsOf } from "./book.js";
import type { Context } from "./context.js";
import type { Route, Section } from "./registry.js";
import type { Wording } from "./sections.js";

export interface Traits extends Pick<Document, "bag" | "takesMore" | "turns"> {
  /** Whether rules select its text. Only then has it `choices`, `rules` and `expect`. */
  hasRules: boolean;
  /** The fragments that rules can bring in, by the ids that they call them. */
  choices: Composition["fragments"];
  rules: Rule[];
  expect: readonly Expectation[];
  /** The texts that it always has, in order. */
  parts: readonly Fragment[];
  /** Under a tag, what is rendered in place of some of those. */
  replaced: Readonly<Record<string, Wording>>;
  sections: readonly Section[];
  routes: Readonly<Record<string, Route>>;
  outputSchema?: Context;
  /** Set if these are all that is known of it. It then takes no fixtures, and has no variants and no outline. */
  samples?: readonly Sample[];
  /** Whether its file is in a folder of a book. */
  isInBook: boolean;
}

const NONE: Traits = {
  hasRules: false,
  choices: {},
  rules: [],
  expect: [],
  parts: [],
  replaced: {},
  sections: [],
  routes: {},
  isInBook: false,
};

function describe(prompt: Prompt): Partial<Traits> {
  switch (prompt.kind) {
    case "composition": {
      const { fragments, rules, expect, output } = prompt;
      return { hasRules: true, choices: fragments, rules, expect, outputSchema: output?.schema, isInBook: true };
    }
    case "document": {
      const { parts, replaced = {}, bag, takesMore, turns } = prompt;
      return { parts, replaced, bag, takesMore, turns };
    }
    case "registry":
      return { sections: prompt.sections, routes: prompt.routes };
    case "code":
      return { samples: prompt.samples, isInBook: true };
  }
}

export function traitsOf(prompt: Prompt): Traits {
  return Object.assign({}, NONE, describe(prompt));
}

export function isSampled(prompt: Prompt): boolean {
  return traitsOf(prompt).samples !== undefined;
}

export function fragmentsOf(prompt: Prompt): Fragment[] {
  const { parts, choices } = traitsOf(prompt);
  return [...parts, ...Object.values(choices)];
}

/** Whether it renders to its body and nothing else, in every context. */
export function isPlainFragment(fragment: Fragment): boolean {
  const { templates, summary, title, children, tools, examples, when, requires } = fragment;
  return !(templates || summary || children || tools || examples || when || requires) && title === undefined;
}

/** Those of its rules, and then those of its fragments. */
export function conditionsOf(prompt: Prompt): Condition[] {
  const { rules, choices } = traitsOf(prompt);
  const conditions: Condition[] = [];
  for (const { when } of [...rules, ...Object.values(choices)]) if (when) conditions.push(...when);
  return conditions;
}

/** The ids of the fragments that it uses, or would if they existed. */
export function fragmentIdsOf(prompt: Prompt | undefined): string[] {
  return prompt?.kind === "composition" ? idsOf(prompt).map((id) => fragmentIdFor(prompt, id)) : [];
}

/** Its parameters, and the variable that holds them all. */
export function declaredNamesOf(prompt: Prompt): string[] {
  const { bag } = traitsOf(prompt);
  return [...(prompt.params ?? []), ...(bag ? [bag] : [])].map(({ name }) => name);
}

/** For what only rules can be asked. */
export function compositionsOf(prompts: readonly Prompt[]): Composition[] {
  return prompts.filter((prompt) => prompt.kind === "composition");
}
