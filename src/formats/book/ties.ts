import { idsOf } from "../../core/model/book.js";
import type { Memo } from "../common/memo.js";
import { dirName } from "../common/paths.js";
import { type Content, glimpse } from "../common/text.js";
import type { BookFolder } from "./layout.js";
import { readMember } from "./members.js";

/** Errs towards equal: it leaves out the book, and names that differ by case clash. */
export type Key = `${"fragment" | "prompt"}:${string}`;

export function toKey(kind: "fragment" | "prompt", name: string): Key {
  return `${kind}:${name
    .slice(name.lastIndexOf("/") + 1)
    .normalize("NFC")
    .toLowerCase()}`;
}

/** How a file is tied to the others. */
export interface Outline {
  /** What it defines, or belongs to. */
  key: Key;
  needs: Key[];
}

export function readOutline(memo: Memo, folder: BookFolder, source: { path: string; content: Content }): Outline {
  const fragments = (ids: readonly string[] = []): Key[] => ids.map((id) => toKey("fragment", id));
  if (folder === "overrides") return { key: toKey("prompt", dirName(source.path)), needs: [] };
  if (folder === "fixtures") return { key: toKey("prompt", readMember(memo, folder, source).prompt ?? ""), needs: [] };
  if (folder === "code-prompts") return { key: toKey("prompt", readMember(memo, folder, source).name), needs: [] };
  if (folder === "fragments") {
    const { name, value } = readMember(memo, folder, source);
    return { key: toKey("fragment", name), needs: fragments(value?.children) };
  }
  const { name, value = { base: [], rules: [], expect: [], mentions: {} } } = readMember(memo, folder, source);
  const { mentions, use = {}, expect, steps = [] } = value;
  const ids = [...idsOf(value), ...Object.keys(mentions), ...Object.values(use)];
  const expected = expect.flatMap(({ always, never }) => [...always, ...never]);
  return {
    key: toKey("prompt", name),
    needs: [...fragments([...ids, ...expected]), ...steps.map(({ prompt }) => toKey("prompt", prompt))],
  };
}

/** A fragment's body names nothing. */
function headOf(folder: BookFolder, content: Content): string {
  const text = glimpse(content);
  if (folder !== "fragments" || typeof content !== "string") return text;
  // The name of a broken file is salvaged from anywhere in it.
  const end = text.startsWith("---\n") ? text.indexOf("\n---\n", 3) : -1;
  return end < 0 || text.includes("id:", end) || text.includes('"id"', end) ? text : text.slice(0, end);
}

/** A test, with no parsing, that every file passes whose outline has one of these keys. Escapes can spell any name. */
export function toSieve(keys: readonly Key[]): (folder: BookFolder, path: string, content: Content) => boolean {
  const needles = keys.map((key) => {
    const name = key.slice(key.indexOf(":") + 1);
    if (/^[\w-]+$/.test(name)) return `${name}(?![\\w-])`;
    // Of a name with accents or spaces, only a run of plain letters is sure to be spelt one way.
    return (name.match(/[\w-]+/g) ?? []).reduce((a, b) => (b.length > a.length ? b : a), "");
  });
  const pattern = new RegExp([...needles, String.raw`\\[^"]|!!|\u212a`].join("|"), "i");
  return (folder, path, content) => pattern.test(headOf(folder, content)) || pattern.test(path);
}

/** Whether it may depend on a file that no book has: a sample, a gate, an include or a script. */
export function mayPointOutside(folder: BookFolder, content: Content): boolean {
  if (folder === "fixtures" || folder === "code-prompts") return folder === "code-prompts";
  const text = glimpse(content);
  return folder === "rules" ? text.includes("gates") : /\{[{%]/.test(text) && /include|extends|import|ref:|script:/.test(text);
}
