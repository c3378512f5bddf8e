import { own } from "../../core/model/collections.js";
import { type EntryEdit, editOverrides } from "../../formats/overrides.js";
import type { Restoration } from "./restore-files.js";

/** The entries of that time come back with the text that they were written against. Newer ones stay, and so does a stale one. */
export function restoreOverrides({ past, head, current }: Restoration): [string, string | null][] {
  return (past.prompt.tags ?? []).flatMap((then): [string, string | null][] => {
    const now = current?.tags?.find(({ name }) => name === then.name);
    if (!now)
      return current && current.name !== past.prompt.name
        ? []
        : [[then.file, own(head.sources, then.file) ?? own(past.book.sources, then.file) ?? null]];
    const edits = then.entries.flatMap((entry): EntryEdit[] => {
      const at = now.entries.findIndex(({ kind, target }) => kind === entry.kind && target === entry.target);
      const present = now.entries[at];
      if (!present) return [{ entry }];
      return present.state === "fresh" && (present.hash !== entry.hash || present.text !== entry.text)
        ? [{ at, entry }]
        : [];
    });
    return edits.length > 0 && now.errors.length === 0
      ? [[now.file, editOverrides(own(head.sources, now.file), now.file, edits)]]
      : [];
  });
}
