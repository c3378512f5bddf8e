import { hashText, normalize, type Target } from "../../analysis/targets/target.js";
import { listTargets } from "../../analysis/targets/targets.js";
import { type Book, runsStep } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { type Diagnostic, fail, findNew, refuse } from "../../core/model/diagnostic.js";
import { describeUnfresh, type JudgedEntry, nameTarget } from "../../core/model/overrides.js";
import { count, listSome } from "../../core/model/wording.js";
import { replaceAtLine, setNested } from "../../formats/common/edit.js";
import { identifyPrompts } from "../../repo/hash.js";
import type { Project } from "../../repo/project.js";
import { type Edited, toEdited } from "./edit.js";
import { editTag, pickNamed, type TagRequest, type TargetRequest } from "./session.js";

export interface Promoted extends Edited {
  files: string[];
  /** The other prompts that change with it. */
  affected: string[];
}

function fold(source: string, target: Target, { text }: JudgedEntry): string {
  const { keys, parse = String, file, line } = target;
  if (target.write) return target.write(source, normalize(text));
  return keys
    ? setNested(source, file, keys, parse(normalize(text)))
    : replaceAtLine(source, line, target.text, normalize(text));
}

const listUnfresh = ({ prompts }: Book): Diagnostic[] =>
  prompts.flatMap(({ name, tags = [] }) => tags.flatMap((tag) => describeUnfresh(name, tag)));

/** Writes an entry's text into the source and removes the entry. Without a target, each entry that changes something. */
export function promoteOverride(
  project: Project,
  request: TagRequest & Partial<TargetRequest>,
  shared: boolean,
): Promise<Promoted> {
  return editTag(project, request, async (file) => {
    const { prompt, state } = file;
    const { target: wanted, kind } = request;
    const entries =
      wanted === undefined
        ? file.entries.filter(({ applies, state }) => applies || state !== "fresh")
        : [pickNamed(file.entries, ({ target }) => target, { target: wanted, kind }, "entry")];
    if (entries.length === 0)
      fail("unknown-tag", `\`${file.name}\` changes nothing of \`${prompt.name}\`.`, {
        fix: "`promptbook override status` lists the overrides.",
      });
    const folds = entries.flatMap((entry) => {
      const details = { file: file.file, line: entry.line };
      const named = listTargets(prompt).filter((each) => each.kind === entry.kind && each.name === entry.target);
      const targets = named.filter((each) => hashText(each.text) === entry.hash);
      // The source has the text already, as after a run that was killed.
      if (targets.length === 0 && named.some((each) => each.text === normalize(entry.text))) return [];
      if (targets.length === 0)
        refuse("stale-override", `The entry for ${nameTarget(entry)} is ${entry.state}.`, {
          ...details,
          fix: "Rebase it first.",
        });
      if (targets.some(({ scattered }) => scattered))
        refuse("cannot-promote", `\`${entry.target}\` is written in several places.`, {
          ...details,
          fix: "Edit those, and remove the entry.",
        });
      return targets.map((target) => ({ entry, target }));
    });

    const edits = new Map(file.toEdits(entries.map((entry) => ({ at: file.entries.indexOf(entry) }))));
    // From the bottom up, so that no edit moves the lines of the next.
    for (const { entry, target } of folds.sort((a, b) => b.target.line - a.target.line)) {
      edits.set(target.file, fold(edits.get(target.file) ?? own(state.book.sources, target.file) ?? "", target, entry));
    }
    const after = await file.preview(edits);
    const now = after.prompt?.errors.length === 0 ? listTargets(after.prompt) : [];
    for (const { entry, target } of folds) {
      const [parse = String, found] = [
        target.parse,
        now.find((each) => each.kind === target.kind && each.id === target.id && each.name === target.name),
      ];
      if (found && JSON.stringify(parse(found.text)) === JSON.stringify(parse(normalize(entry.text)))) continue;
      refuse(
        "cannot-promote",
        `In the source, the text for ${nameTarget(entry)} would not read as it does now, so nothing was changed.`,
        { file: target.file, line: target.line, fix: "Edit it by hand." },
      );
    }

    const [old, fresh] = [identifyPrompts(state.book), identifyPrompts(after.book)];
    const affected = [...old.keys()].filter((name) => name !== prompt.name && old.get(name) !== fresh.get(name));
    if (!shared && after.book.prompts.some((other) => affected.includes(other.name) && !runsStep(other, prompt.name))) {
      refuse(
        "shared-change",
        `This would also change ${count(affected.length, "other prompt")}: ${listSome(affected, 50)}.`,
        { fix: "Add --shared to change them too." },
      );
    }
    // The source first, so that a kill in between leaves the text in two places and not in none.
    file.write(new Map([...edits].filter(([path]) => path !== file.file)));
    file.write(new Map([[file.file, edits.get(file.file) ?? null]]));
    return {
      ...toEdited(file, entries, findNew(listUnfresh(state.book), listUnfresh(after.book))),
      files: [...edits.keys()],
      affected,
    };
  });
}
