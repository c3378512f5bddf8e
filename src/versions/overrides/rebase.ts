import { hashText, normalize } from "../../analysis/targets/target.js";
import type { Tag } from "../../core/model/overrides.js";
import type { EntryEdit } from "../../formats/overrides.js";
import { withLock } from "../../repo/files/lock.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { Project } from "../../repo/project.js";
import { pickPrompts } from "../../repo/request.js";
import { findFaults, isSameTarget } from "./edit.js";
import { mergeTexts } from "./merge.js";
import { TagFile } from "./session.js";
import { type EntryStatus, inspectTag, listTags } from "./status.js";

export interface Rebased extends EntryStatus {
  /** The entry is rewritten only if this is `merged` or `moved`. */
  outcome: "merged" | "moved" | "conflict" | "no-base" | "no-target";
}

async function rebaseTag(file: TagFile, tag: Tag): Promise<Rebased[]> {
  const edits: EntryEdit[] = [];
  const results: Rebased[] = [];
  for (const [at, status] of (await inspectTag(file.project, file.state.book, file.prompt, tag)).entries()) {
    const { kind, state, text, source, heir: target } = status;
    if (state === "fresh") continue;
    const others = [...tag.entries.toSpliced(at, 1), ...edits.flatMap(({ entry }) => entry ?? [])];
    if (source === undefined || target === undefined || others.some((other) => isSameTarget(other, { kind, target }))) {
      results.push({ ...status, outcome: "no-target" });
      continue;
    }
    const hasMoved = hashText(source) === tag.entries[at]?.hash;
    const base = hasMoved ? source : status.base;
    const merged = base === undefined ? undefined : mergeTexts(normalize(text), base, source);
    const edit =
      merged === undefined ? undefined : { at, entry: { kind, target, hash: hashText(source), text: merged } };
    // Words can merge cleanly into a template that does not parse, or that uses a variable which is gone.
    const isClean = edit !== undefined && (merged === source || (await findFaults(file, [edit])).length === 0);
    if (isClean) edits.push(edit);
    results.push({
      ...status,
      outcome: isClean ? (hasMoved ? "moved" : "merged") : base === undefined ? "no-base" : "conflict",
    });
  }
  file.write(file.toEdits(edits));
  return results;
}

/** Carries the source's edits into the entries that are not fresh. One that cannot be merged stays as it is. */
export function rebaseOverrides(
  project: Project,
  queries: readonly string[],
  name: string | undefined,
): Promise<Rebased[]> {
  return withLock(project.root, async () => {
    const state = await project.loadState(await project.open());
    const prompts = pickPrompts(project, state.book, queries) ?? requirePrompts(state.book).prompts;
    const files = listTags(prompts, name).map(({ prompt, tag }) => ({
      file: new TagFile(project, state, prompt, tag.name),
      tag,
    }));
    const results: Rebased[] = [];
    for (const { file, tag } of files) results.push(...(await rebaseTag(file, tag)));
    return results;
  });
}
