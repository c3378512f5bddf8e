import { resolve } from "node:path";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Override } from "../../core/model/overrides.js";
import { type EntryEdit, editOverrides, readOverrides, requireTagName } from "../../formats/overrides.js";
import { withLock } from "../../repo/files/lock.js";
import { readText } from "../../repo/files/work-tree.js";
import { exists, writeFile } from "../../repo/files/write.js";
import { isSameTarget } from "../../versions/overrides/edit.js";
import { toKey } from "./errors.js";

/** Keeps entries by prompt and tag. The prompt judges them, so a store returns the stale ones too, and never drops one. */
export interface OverrideStore {
  resolve(prompt: string, tag: string): Promise<Override[]>;
  /** Adds an entry, or replaces the one of the same kind and target. */
  upsert(prompt: string, tag: string, entry: Override): Promise<void>;
  /** Adds those of the entries whose targets have none yet. */
  seed(prompt: string, tag: string, entries: readonly Override[]): Promise<void>;
}

/** Keeps `FOLDER/NAMESPACE/KEY/TAG.yaml`, in the format of a book's overrides. */
export function createFileStore(folder: string): OverrideStore {
  const root = resolve(folder);

  function load(prompt: string, tag: string): { file: string; text?: string; entries: Override[] } {
    requireTagName(tag);
    const stem = `${prompt
      .split("/")
      .map((part) => toKey(part, "part of a prompt's name"))
      .join("/")}/${tag}`;
    const file = ["yaml", "yml", "json"].map((ending) => `${stem}.${ending}`).find((path) => exists(root, path));
    if (file === undefined) return { file: `${stem}.yaml`, entries: [] };
    const content = readText(resolve(root, file), file);
    const { value, diagnostics } = readOverrides({ file, stem: tag, content });
    if (!value) throw new PromptbookError(diagnostics);
    return { file, text: String(content), entries: value.map(({ line, place, ...entry }) => entry) };
  }

  function edit(prompt: string, tag: string, plan: (entries: Override[]) => EntryEdit[]): Promise<void> {
    return withLock(root, async () => {
      const { file, text, entries } = load(prompt, tag);
      const edits = plan(entries);
      if (edits.length > 0) writeFile(root, file, editOverrides(text, file, edits) ?? "");
    });
  }

  return {
    resolve: async (prompt, tag) => load(prompt, tag).entries,
    upsert: (prompt, tag, entry) =>
      edit(prompt, tag, (entries) => {
        const at = entries.findIndex((each) => isSameTarget(each, entry));
        return [{ at: at < 0 ? undefined : at, entry }];
      }),
    seed: (prompt, tag, fresh) =>
      edit(prompt, tag, (entries) =>
        fresh.filter((entry) => !entries.some((each) => isSameTarget(each, entry))).map((entry) => ({ entry })),
      ),
  };
}
