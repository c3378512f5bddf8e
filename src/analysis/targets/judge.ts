import type { Prompt } from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import { type Diagnostic, error, PromptbookError } from "../../core/model/diagnostic.js";
import type { Entry, JudgedEntry, Tag } from "../../core/model/overrides.js";
import type { Wording } from "../../core/model/sections.js";
import { conditionsOf, traitsOf } from "../../core/model/traits.js";
import { didYouMean, listSome } from "../../core/model/wording.js";
import { scanWordings, variablesOf } from "../../core/render/usage.js";
import { hashText, normalize, type Target } from "./target.js";
import { listTargets } from "./targets.js";

/** Parses an override's text as the template that its target is. Throws if it is none. */
export type LinkWording = (wording: Wording, like: Wording) => Promise<Wording>;

/** The variables of a text. In one that is never filled in, what merely looks like a variable counts. */
export function listPlaceholders(text: string, wording?: Wording): string[] {
  if (!wording) return unique([...text.matchAll(/\{\s?([A-Za-z_][\w.]*)\s?\}/g)].map(([, name = ""]) => name));
  const { uses, locals } = scanWordings([wording]);
  return unique(uses.map(({ name }) => name).filter((name) => !locals.has(name)));
}

function checkPlaceholders(prompt: Prompt, target: Target, wording: Wording): Diagnostic[] {
  const section = traitsOf(prompt).sections.find(({ name }) => name === target.keys?.[0]);
  const keys = conditionsOf(prompt).map(({ key }) => key);
  const bag = traitsOf(prompt).bag?.name ?? [];
  const offered = target.wording ? [...variablesOf(prompt), ...keys].concat(bag) : (section?.variables ?? []);
  const known = unique([
    ...offered.map((path) => path.split(".")[0] ?? path),
    ...listPlaceholders(target.text, target.wording),
  ]);
  return listPlaceholders(wording.body, target.wording && wording)
    .filter((name) => !known.includes(name))
    .map((name) => {
      const fix = didYouMean(name, known) ?? `It can use: ${listSome(known) || "none"}.`;
      return error("unknown-placeholder", `\`${target.name}\` has no variable \`${name}\`.`, {
        file: wording.file,
        line: wording.line,
        fix,
      });
    });
}

/** Holds a tag's entries against the prompt as it is now, and works out what the fresh ones change. */
export async function judgeTag(
  prompt: Prompt,
  name: string,
  file: string,
  entries: readonly Entry[],
  link?: LinkWording,
): Promise<Tag> {
  const tag: Tag = { name, file, entries: [], patches: [], errors: [], notes: [] };
  const targets = groupBy(listTargets(prompt), (target) => `${target.kind} ${target.name}`);
  for (const entry of entries) {
    // Fragments that replace one another may each have a tool of one name.
    const named = targets.get(`${entry.kind} ${entry.target}`) ?? [];
    const matching = named.filter(({ text }) => hashText(text) === entry.hash);
    const state: JudgedEntry["state"] = matching.length > 0 ? "fresh" : named.length > 0 ? "stale" : "orphaned";
    const applies = state === "fresh" && hashText(entry.text) !== entry.hash;
    tag.entries.push({ ...entry, state, applies });
    for (const target of applies ? matching : []) {
      try {
        const plain = { body: normalize(entry.text), file, ...entry.place };
        const wording = link && target.wording?.templates ? await link(plain, target.wording) : plain;
        tag.patches.push(...target.patch(wording));
        tag.notes.push(...checkPlaceholders(prompt, target, wording));
      } catch (thrown) {
        if (!(thrown instanceof PromptbookError)) throw thrown;
        tag.errors.push(
          ...thrown.diagnostics.map((fault) =>
            fault.file === target.file ? { ...fault, file, line: entry.line } : fault,
          ),
        );
      }
    }
  }
  return tag;
}
