import { isInferred, templatesOf } from "../../core/logic/inputs.js";
import type { Case, Prompt, Settings } from "../../core/model/book.js";
import { sortBy } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { lookUpText, toSortedJson } from "../../core/model/context.js";
import { SPECIAL } from "../../core/model/params.js";
import { isSampled } from "../../core/model/traits.js";
import { casesOf, defaultCase } from "../../core/render/cases.js";
import { nameExample } from "../search/command.js";
import { nameContext } from "./axes.js";
import { branchesOf } from "./branches.js";
import { reachOnce } from "./reach.js";

/** Real templates have hundreds of branches. Beyond this many cases, the outline alone holds the rest. */
const MAX_SEARCHED = 30;

/** Names become file names, and on macOS and Windows `EU` and `eu` are one file. */
function nameCases(named: readonly [name: string, context: Context][], others: readonly Case[]): Case[] {
  const taken = new Set(others.map(({ name }) => name.toLowerCase()));
  return named.map(([wanted, context]) => {
    let name = wanted.normalize("NFC");
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${wanted.normalize("NFC")}~${number}`;
    taken.add(name.toLowerCase());
    return { name, origin: "generated", context, errors: [] };
  });
}

/** Those of format version 1, which come from the values that conditions name. */
function generateFromAxes(prompt: Prompt, written: readonly Case[]): Case[] {
  const reach = prompt.kind === "composition" ? reachOnce(prompt) : undefined;
  const missed = reach?.targets.filter((target) => !written.some(({ context }) => reach.shows(target, context)));
  const branches = isInferred(prompt) ? undefined : branchesOf(prompt);
  const witnesses = [
    ...(reach?.listWitnesses(missed) ?? []),
    ...(branches?.listWitnesses(branches.listMissed(written)) ?? []),
  ];
  const contexts = new Map(witnesses.map((context) => [toSortedJson(context), context]));
  return nameCases(
    sortBy(contexts, ([json]) => json).map(([, context]) => [nameContext(context), context]),
    written,
  );
}

function generateBySearch(prompt: Prompt, others: readonly Case[]): Case[] {
  const branches = branchesOf(prompt);
  const examples = branches.searchFor(branches.listMissed(others)).slice(0, MAX_SEARCHED);
  const tags = isInferred(prompt)
    ? (prompt.tags ?? []).filter(({ patches, errors }) => patches.length > 0 && errors.length === 0)
    : [];
  const untried = tags.filter(({ name }) => !others.some(({ context }) => lookUpText(context, SPECIAL.tag) === name));
  return nameCases(
    [
      ...examples.map(({ context, changes }): [string, Context] => [nameExample(changes), context]),
      ...untried.map(({ name }): [string, Context] => [
        `${SPECIAL.tag}=${name}`,
        { ...defaultCase(prompt).context, [SPECIAL.tag]: name },
      ]),
    ],
    others,
  );
}

/**
 * A case for each fragment, rule and branch that no fixture shows. Packing several into one context would make fewer files, but
 * then an edit to one rule would rename the cases of others.
 */
export function generateCases(prompt: Prompt, formatVersion = 2): Case[] {
  const written = casesOf(prompt);
  // What a broken file covers is unknown.
  if (isSampled(prompt) || [prompt, ...written].some(({ errors }) => errors.length > 0)) return [];
  const first = generateFromAxes(prompt, written);
  const isSearched = (formatVersion > 1 || isInferred(prompt)) && templatesOf(prompt).length > 0;
  return isSearched ? [...first, ...generateBySearch(prompt, [...written, ...first])] : first;
}

/** The cases that get a golden file. */
export function listSnapshotCases(prompt: Prompt, { generatedCases, formatVersion }: Settings): Case[] {
  return [...casesOf(prompt), ...(generatedCases ? generateCases(prompt, formatVersion) : [])];
}
