import { hashText, type Target } from "../../analysis/targets/target.js";
import { listTargets, listTexts } from "../../analysis/targets/targets.js";
import type { Book, Prompt } from "../../core/model/book.js";
import type { Override } from "../../core/model/overrides.js";
import { traitsOf } from "../../core/model/traits.js";
import { findRepository } from "../../repo/git/repository.js";
import { findCommit } from "../../repo/git/revisions.js";
import { INDEX, type Project } from "../../repo/project.js";
import { listVersions } from "../history/versions.js";

export type FindBase = (entry: Override) => Promise<(Pick<Target, "text"> & Partial<Target>) | undefined>;

async function listPast(project: Project, book: Book, prompt: Prompt): Promise<Target[]> {
  if (!findRepository(project.root)) return [];
  const tip = await findCommit(project.repository, "HEAD");
  const versions = tip === undefined ? [] : await listVersions(project, { tip, book, query: prompt.name, prompt });
  const staged = (await project.load(INDEX)).prompts.find(({ name }) => name === prompt.name);
  return [staged, ...versions.map(({ now }) => now.prompt)].flatMap((each) => (each ? listTexts(each) : []));
}

/** Finds the text that an entry was written against, by its hash, among the prompt's versions. */
export function openHistory(project: Project, book: Book, prompt: Prompt): FindBase {
  let past: Promise<Map<string, Target>> | undefined;
  return async (entry) => {
    past ??= listPast(project, book, prompt).then(
      (targets) => new Map(targets.toReversed().map((each) => [`${each.kind} ${hashText(each.text)}`, each])),
    );
    // An entry that was only seeded is its own base.
    return (await past).get(`${entry.kind} ${entry.hash}`) ?? (hashText(entry.text) === entry.hash ? entry : undefined);
  };
}

/** What an entry's target is now: by its name, else by its hash, else by its fragment or its file. */
export function findHeir(prompt: Prompt, entry: Override, base?: Partial<Target>): Target | undefined {
  const targets = listTargets(prompt).filter(({ kind }) => kind === entry.kind);
  const isSection = traitsOf(prompt).hasRules && (entry.kind === "body" || entry.kind === "summary");
  const tests: ((target: Target) => boolean)[] = [
    ({ name, id }) => name === entry.target && id === base?.id,
    ({ name }) => name === entry.target,
    ({ text }) => text !== "" && hashText(text) === entry.hash,
    ({ id, file }) => isSection && (id === base?.id || file === base?.file),
  ];
  return tests.map((test) => targets.filter(test)).find(({ length }) => length === 1)?.[0];
}
