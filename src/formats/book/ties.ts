import { remember } from "../../core/model/collections.js";
import type { Memo } from "../common/memo.js";
import { dirName, isWithin } from "../common/paths.js";
import type { Standalone } from "../common/standalone.js";
import { legibleText } from "../common/text.js";
import type { FileRole, Key, Owned, TieReader, Ties } from "../ties.js";
import { toKey } from "../ties.js";
import type { BookFolder, Placement } from "./layout.js";
import { placeInBook, sortIntoBooks } from "./layout.js";
import { readMember } from "./members.js";

const ROLES: Record<BookFolder, FileRole> = {
  fragments: "fragment",
  rules: "prompt",
  "code-prompts": "prompt",
  fixtures: "attachment",
  overrides: "attachment",
};

const folderOf = ({ path }: Owned): BookFolder => (placeInBook(path) as Placement).folder;

export function readMemberTies(memo: Memo, folder: BookFolder, source: Standalone): Ties {
  const fragments = (ids: readonly string[] = []): Key[] => ids.map((id) => toKey("fragment", id));
  const ofPrompt = (name: string, needs: Key[] = []): Ties => ({ provides: [toKey("prompt", name)], needs });
  if (folder === "overrides") return ofPrompt(dirName(source.path));
  if (folder === "fixtures") return ofPrompt(readMember(memo, folder, source).prompt ?? "");
  if (folder === "code-prompts") return ofPrompt(readMember(memo, folder, source).name);
  if (folder === "fragments") {
    const { name, value } = readMember(memo, folder, source);
    return { provides: fragments([name]), needs: fragments(value?.children) };
  }
  const { name, value = { base: [], rules: [], expect: [], mentions: {} } } = readMember(memo, folder, source);
  const { mentions, use = {}, expect, steps = [] } = value;
  const ids = [
    ...Object.keys(mentions),
    ...Object.values(use),
    ...expect.flatMap(({ always, never }) => [...always, ...never]),
  ];
  return ofPrompt(name, [...fragments(ids), ...steps.map(({ prompt }) => toKey("prompt", prompt))]);
}

/** By the folder of each book: its name, and whether it holds only attachments to prompts of other formats. */
type Books = Map<string, { name: string; isBare: boolean }>;

const knownBooks = new WeakMap<readonly Owned[], Books>();

export function findBooks(files: readonly Owned[]): Books {
  return remember(knownBooks, files, () => sortFiles(files));
}

function sortFiles(files: readonly Owned[]): Books {
  const members: Placement[] = [];
  const others: string[] = [];
  let folder: string | undefined;
  for (const { path, format } of files) {
    if (format?.name !== "book") {
      if (format && format.name !== "csv") others.push(path);
    } else if (folder === undefined || !path.startsWith(folder)) {
      // One file speaks for all that are in its folder, or below it.
      folder = path.slice(0, path.lastIndexOf("/") + 1);
      members.push(placeInBook(path) as Placement);
    }
  }
  const books = sortIntoBooks(members, (bookDir) => others.some((path) => isWithin(bookDir, path)));
  return new Map(
    [...books].map(([name, some]) => [
      (some[0] as Placement).bookDir,
      { name, isBare: some.every((member) => ROLES[member.folder] === "attachment") },
    ]),
  );
}

/** A fixture names only its prompt. In JSON without escapes, that is plain to see. */
function namingPartOfFixture(text: string): string {
  const first = text.indexOf("prompt");
  if (first < 1 || text.includes("prompt", first + 1) || text.includes("\\")) return text;
  return /^"prompt" *: *"([^"\n]*)"/.exec(text.slice(first - 1))?.[1] ?? text;
}

export const ties: TieReader = {
  roleOf: (file) => ROLES[folderOf(file)],
  readTies: (file, memo) => readMemberTies(memo, folderOf(file), file),
  namingPart(file) {
    const text = legibleText(file.content);
    if (folderOf(file) === "fixtures") return namingPartOfFixture(text);
    if (!text.startsWith("---\n") || typeof file.content !== "string" || !/\.md$/i.test(file.path)) return text;
    // A fragment's body names nothing, but the name of a broken file is salvaged from anywhere in it.
    const end = text.indexOf("\n---\n", 3);
    return end < 0 || text.includes("id:", end) || text.includes('"id"', end) ? text : text.slice(0, end);
  },
  describeLayout: (files) => JSON.stringify([...findBooks(files)]),
};
