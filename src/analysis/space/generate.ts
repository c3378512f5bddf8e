import type { Case, Prompt, Settings } from "../../core/model/book.js";
import { sortBy } from "../../core/model/collections.js";
import { toSortedJson } from "../../core/model/context.js";
import { casesOf } from "../../core/render/cases.js";
import { nameContext } from "./axes.js";
import { branchesOf } from "./branches.js";
import { reachOnce } from "./reach.js";

/**
 * A case for each fragment, rule and branch that no fixture shows. Packing several into one context would make fewer files, but
 * then an edit to one rule would rename the cases of others.
 */
export function generateCases(prompt: Prompt): Case[] {
  const written = casesOf(prompt);
  // What a broken file covers is unknown.
  if (prompt.kind === "code" || [prompt, ...written].some(({ errors }) => errors.length > 0)) return [];
  const reach = prompt.kind === "composition" ? reachOnce(prompt) : undefined;
  const missed = reach?.targets.filter((target) => !written.some(({ context }) => reach.shows(target, context)));
  const branches = branchesOf(prompt);
  const witnesses = [...(reach?.listWitnesses(missed) ?? []), ...branches.listWitnesses(branches.listMissed(written))];
  const contexts = new Map(witnesses.map((context) => [toSortedJson(context), context]));

  // Names become file names, and on macOS and Windows `EU` and `eu` are one file.
  const taken = new Set(written.map(({ name }) => name.toLowerCase()));
  return sortBy(contexts, ([json]) => json).map(([, context]) => {
    const wanted = nameContext(context).normalize("NFC");
    let name = wanted;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${wanted}~${number}`;
    taken.add(name.toLowerCase());
    return { name, origin: "generated", context, errors: [] };
  });
}

/** The cases that get a golden file. */
export function listSnapshotCases(prompt: Prompt, { generatedCases }: Settings): Case[] {
  return [...casesOf(prompt), ...(generatedCases ? generateCases(prompt) : [])];
}
