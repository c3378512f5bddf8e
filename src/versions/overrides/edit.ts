import { listPlaceholders } from "../../analysis/targets/judge.js";
import { hashText, normalize, type Target } from "../../analysis/targets/target.js";
import { isOverridable, listTargets, listTexts } from "../../analysis/targets/targets.js";
import type { Prompt } from "../../core/model/book.js";
import { type Diagnostic, fail, findNew, PromptbookError, refuse, warning } from "../../core/model/diagnostic.js";
import { nameTarget, type Override } from "../../core/model/overrides.js";
import type { EntryEdit } from "../../formats/overrides.js";
import type { Project } from "../../repo/project.js";
import { editTag, pickNamed, type TagFile, type TagRequest, type TargetRequest } from "./session.js";

export interface Edited {
  prompt: string;
  tag: string;
  file: string;
  /** Those that were written or removed. */
  targets: string[];
  warnings: Diagnostic[];
}

export function toEdited(
  { prompt, name, file }: TagFile,
  entries: readonly Pick<Override, "target">[],
  warnings: Diagnostic[] = [],
): Edited {
  return { prompt: prompt.name, tag: name, file, targets: entries.map(({ target }) => target), warnings };
}

export const isSameTarget = (a: Pick<Override, "kind" | "target">, b: Pick<Override, "kind" | "target">): boolean =>
  a.kind === b.kind && a.target === b.target;

function toOverride({ kind, name, text: source }: Target, text = source): Override {
  return { kind, target: name, hash: hashText(source), text: normalize(text) };
}

/** Entries that hold today's text, for each target that has none yet. */
export function planSeed(prompt: Prompt, entries: readonly Override[]): Override[] {
  const all = listTargets(prompt).map((target) => toOverride(target));
  return all.filter((entry, at) => ![...entries, ...all.slice(0, at)].some((other) => isSameTarget(entry, other)));
}

/** The entry that gives a target this text. Of an example, plain text is the description or the objective. */
export function planEntry(
  prompt: Prompt,
  request: Pick<TargetRequest, "target" | "kind">,
  text: string,
): { target: Target; entry: Override } {
  const target = pickNamed(listTexts(prompt), ({ name }) => name, request, "target");
  if (!isOverridable(prompt, target))
    refuse("not-overridable", `\`${target.name}\` refuses overrides.`, {
      file: target.file,
      line: 1,
      fix: "It says `overridable: false`.",
    });
  if (!target.kind.endsWith("example") || text.trimStart().startsWith("{"))
    return { target, entry: toOverride(target, text) };
  const example = {
    ...JSON.parse(target.text),
    [target.kind === "tool-example" ? "description" : "objective"]: normalize(text),
  };
  return { target, entry: toOverride(target, JSON.stringify(example, null, 2)) };
}

/** Changes no output, and leaves the entries that there are. */
export function seedTag(project: Project, request: TagRequest): Promise<Edited> {
  return editTag(project, request, async (file) => {
    const entries = planSeed(file.prompt, file.entries);
    if (entries.length + file.entries.length === 0)
      fail("unknown-target", `\`${file.prompt.name}\` has no text that can be overridden.`);
    file.write(file.toEdits(entries.map((entry) => ({ entry }))));
    return toEdited(file, entries);
  });
}

/** What is wrong with the tag after these edits, and was not before. */
export async function findFaults(file: TagFile, edits: readonly EntryEdit[]): Promise<Diagnostic[]> {
  const [before, after] = [
    file.prompt.tags?.find(({ name }) => name === file.name),
    (await file.preview(file.toEdits(edits))).tag,
  ];
  const [old = [], fresh = []] = [before, after].map((tag) => tag && [...tag.errors, ...tag.notes]);
  return findNew(old, fresh);
}

export function setOverride(project: Project, request: TargetRequest, text: string): Promise<Edited> {
  return editTag(project, request, async (file) => {
    const { target, entry } = planEntry(file.prompt, request, text);
    const at = file.entries.findIndex((each) => isSameTarget(each, entry));
    const edits = [{ at: at < 0 ? undefined : at, entry }];
    const faults = await findFaults(file, edits);
    if (faults.length > 0)
      throw new PromptbookError(faults.map(({ code, severity, message, fix }) => ({ code, severity, message, fix })));
    file.write(file.toEdits(edits));
    const dropped = listPlaceholders(target.text).filter((name) => !new RegExp(`\\b${name}\\b`).test(text));
    return toEdited(
      file,
      [entry],
      dropped.map((name) => warning("dropped-placeholder", `The source uses \`${name}\`, and this text does not.`)),
    );
  });
}

/** Without a target, the whole tag. */
export function removeOverride(project: Project, request: TagRequest & Partial<TargetRequest>): Promise<Edited> {
  return editTag(project, request, async (file) => {
    const { target, kind } = request;
    if (file.entries.length === 0)
      fail("unknown-tag", `\`${file.prompt.name}\` has no overrides under \`${file.name}\`.`, {
        fix: "`promptbook override status` lists them.",
      });
    const entries =
      target === undefined
        ? file.entries
        : [pickNamed(file.entries, (entry) => entry.target, { target, kind }, "entry")];
    const unfresh = target === undefined ? entries.find(({ state }) => state !== "fresh") : undefined;
    if (unfresh) {
      const fix = "Rebase it, or remove it by its name first.";
      refuse(
        "stale-override",
        `The entry for ${nameTarget(unfresh)} is ${unfresh.state}, and is not dropped unasked.`,
        { file: file.file, line: unfresh.line, fix },
      );
    }
    file.write(file.toEdits(entries.map((entry) => ({ at: file.entries.indexOf(entry) }))));
    return toEdited(file, entries);
  });
}
