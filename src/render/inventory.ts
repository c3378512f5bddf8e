import { type Book, type Fragment, type Prompt, qualify } from "../model/book.js";
import { groupBy, unique } from "../model/collections.js";
import { casesOf } from "./cases.js";
import { collectAxes } from "./conditions.js";
import { variablesOf } from "./template.js";

export interface PromptSummary extends Pick<Prompt, "name" | "file" | "kind" | "description" | "version"> {
  /** The variables that its fragments insert. */
  inputs: string[];
  /** The context keys that its rules test, with the values that they name. */
  axes: Record<string, string[]>;
  fragments: string[];
  cases: string[];
  broken: boolean;
}

export interface FragmentSummary extends Pick<Fragment, "id" | "file" | "role"> {
  usedBy: string[];
}

export interface Inventory {
  prompts: PromptSummary[];
  fragments: FragmentSummary[];
}

export function fragmentsOf(prompt: Prompt): Fragment[] {
  return prompt.kind === "composition" ? Object.values(prompt.fragments) : [];
}

function summarize(prompt: Prompt): PromptSummary {
  const { name, file, kind, description, version } = prompt;
  return {
    name,
    file,
    kind,
    description,
    version,
    inputs: unique(fragmentsOf(prompt).flatMap(variablesOf)).sort(),
    axes: Object.fromEntries(prompt.kind === "composition" ? collectAxes(prompt.rules) : []),
    fragments: fragmentsOf(prompt).map((fragment) => qualify(fragment.book, fragment.id)),
    cases: casesOf(prompt).map((item) => item.name),
    broken: prompt.errors.length > 0,
  };
}

/** What a book holds: each prompt with what it takes, and each fragment with who uses it. */
export function takeInventory(book: Book): Inventory {
  const prompts = book.prompts.map(summarize);
  const uses = groupBy(
    prompts.flatMap(({ name, fragments }) => fragments.map((id) => ({ id, name }))),
    (use) => use.id,
  );
  const fragments = book.fragments.map(({ book: owner, id: localId, file, role }) => {
    const id = qualify(owner, localId);
    return { id, file, role, usedBy: uses.get(id)?.map((use) => use.name) ?? [] };
  });
  return { prompts, fragments };
}
