import type { SourceEntry } from "../../core/model/book.js";
import { isVerbatim, localName, type Prompt } from "../../core/model/book.js";
import { fragmentIdsOf, traitsOf } from "../../core/model/traits.js";
import { mayBeInBook } from "../../formats/book/layout.js";
import { isWithin, pathBelow, stemOf } from "../../formats/common/paths.js";
import { decodeText } from "../../formats/common/text.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { mayBeOwned } from "../../formats/index.js";
import { ATTACHMENTS } from "../../formats/sources/layout.js";
import type { FileChange } from "../../repo/git/log.js";
import { LINK_MODE } from "../../repo/git/objects.js";
import { GATE_FILE } from "../../repo/load/gates.js";

/** How a prompt stands in one commit. */
export interface PromptState {
  /** Where the project was, from the top of the repository. */
  prefix: string;
  /** Its name there, or what we are looking for while it is absent. */
  query: string;
  prompt?: Prompt;
  hash: string | null;
  /** Tells it from a version that has the same hash, and sends something else. */
  identity: string | null;
  /** For a prompt of an application's own: how it is read where the settings do not name it yet. */
  entry?: SourceEntry;
  /** Its key, which is remembered through commits in which its file does not parse. */
  key?: string;
  /** The commit's config file is broken, so this is only what its child held. */
  unsure?: boolean;
}

function listNames({ query, prompt }: PromptState): string[] {
  if (!prompt || !traitsOf(prompt).isInBook) return [query.slice(query.lastIndexOf("/") + 1), stemOf(query)];
  const ids = fragmentIdsOf(prompt);
  return [localName(prompt), ...ids];
}

/** Errs towards yes: it only decides whether the book is worth reading. */
function mayDefine(names: readonly string[], path: string, bytes: Buffer | undefined): boolean {
  const text = bytes && decodeText(bytes, path);
  const declared = typeof text === "string" ? [...text.matchAll(/\b(?:id|name)["']?\s*:\s*(.*)/g)] : [];
  return names.some(
    (name) => name === stemOf(path) || declared.some(([, rest]) => rest?.normalize("NFC").includes(name)),
  );
}

/** Whether the prompt may have been different before these changes. */
export function mayDifferBefore(
  changes: readonly FileChange[],
  state: PromptState,
  blobs: ReadonlyMap<string, Buffer>,
  isNamed: (path: string) => boolean,
): boolean {
  const { prefix, prompt, unsure } = state;
  if (unsure) return true;
  const names = listNames(state);
  return changes.some(({ path: fromTop, before, after }) => {
    if (!isWithin(prefix, fromTop)) return false;
    const path = pathBelow(prefix, fromTop);
    if (path === CONFIG_FILE || prompt?.files.includes(path)) return true;
    if (before?.mode === LINK_MODE || after?.mode === LINK_MODE) return true;
    if (isVerbatim(prompt)) return `/${path}`.includes(`/${ATTACHMENTS.overrides}/`);
    if (!prompt && (isNamed(path) || state.entry?.files.includes(path))) return true;
    if (prompt && `/${path}`.includes(`/overrides/${localName(prompt)}/`)) return true;
    if (GATE_FILE.test(path) && prompt?.category !== undefined) return true;
    if (prompt?.errors.length && mayBeOwned(path)) return true;
    // A file that it does not depend on now may have filled one of its holes, or have been the prompt itself.
    const mayBeOurs = mayBeInBook(path) || (!(prompt && traitsOf(prompt).hasRules) && mayBeOwned(path));
    return before !== undefined && mayBeOurs && mayDefine(names, path, blobs.get(before.oid));
  });
}
