import { type Book, type Fragment, isInCode, type Prompt, qualify } from "../../core/model/book.js";
import { groupBy } from "../../core/model/collections.js";
import type { Param } from "../../core/model/params.js";
import type { Node } from "../../core/model/template.js";
import { fragmentsOf, traitsOf } from "../../core/model/traits.js";
import { casesOf } from "../../core/render/cases.js";
import { variablesOf } from "../../core/render/usage.js";
import { findAxes, listValues } from "./axes.js";

export interface PromptSummary extends Pick<Prompt, "name" | "file" | "key" | "kind" | "description" | "version"> {
  /** The variables that its fragments insert. */
  inputs: string[];
  /** The context keys that decide what it says, with the values that are known for each. */
  axes: Record<string, string[]>;
  fragments: string[];
  params: Param[];
  cases: string[];
  broken: boolean;
  /** For a definition in source code: the prompts of its file that it is a part of. */
  usedBy?: string[];
}

export interface FragmentSummary extends Pick<Fragment, "id" | "file" | "role"> {
  usedBy: string[];
}

export interface Inventory {
  prompts: PromptSummary[];
  fragments: FragmentSummary[];
}

function summarize(prompt: Prompt): PromptSummary {
  const { name, file, key, kind, description, version } = prompt;
  return {
    name,
    file,
    key,
    kind,
    description,
    version,
    inputs: variablesOf(prompt).sort(),
    axes: listValues(findAxes([prompt])),
    fragments: Object.values(traitsOf(prompt).choices).map(({ book, id }) => qualify(book, id)),
    params: prompt.params ?? [],
    cases: casesOf(prompt).map((item) => item.name),
    broken: prompt.errors.length > 0,
  };
}

/** A constant or a helper is a part of each prompt that has it for a placeholder. */
function findUsers(prompt: Prompt, neighbours: readonly Prompt[]): string[] | undefined {
  const name = (prompt.key ?? "").split(".").at(-1) ?? "";
  const scope = (prompt.key ?? "").split(".").slice(0, -1).join(".");
  const isUse = (node: Node): boolean =>
    node.type === "opaque" && node.source.replace(/^(?:self|this|cls)\./, "").split(/[.(]/)[0] === name;
  const users = neighbours.filter(
    (other) =>
      other !== prompt &&
      other.key?.startsWith(scope) &&
      fragmentsOf(other).some(({ templates }) => templates?.[0]?.nodes.some(isUse)),
  );
  return users.length > 0 ? users.map((user) => user.name) : undefined;
}

/** What a book holds: each prompt with what it takes, and each fragment with who uses it. */
export function takeInventory(book: Book): Inventory {
  const inCode = groupBy(book.prompts.filter(isInCode), ({ file }) => file);
  const prompts = book.prompts.map(
    (prompt): PromptSummary => ({ ...summarize(prompt), usedBy: findUsers(prompt, inCode.get(prompt.file) ?? []) }),
  );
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
