import { groupBy } from "../../core/model/collections.js";
import { joinPath } from "../common/paths.js";

const FOLDERS = {
  fragments: /\.md$/i,
  rules: /\.ya?ml$/i,
  fixtures: /\.(?:json|ya?ml)$/i,
  overrides: /\.(?:json|ya?ml)$/i,
  "code-prompts": /\.ya?ml$/i,
} as const;

const BOOK_FOLDER = new RegExp(`(?:^|/)(${Object.keys(FOLDERS).join("|")})(?:/|$)`);

export type BookFolder = keyof typeof FOLDERS;

/** Where a path stands in a book. */
export interface Placement {
  /** The folder of its book, below the prompts folder. */
  bookDir: string;
  folder: BookFolder;
  /** Whether it has the extension of the files that its folder is for. */
  fits: boolean;
}

/** Names that are never part of a book, at any depth. */
export function isSkipped(name: string): boolean {
  return name.startsWith(".") || name.startsWith("_") || name === "node_modules";
}

/** Thousands of files share a folder, and are asked about in turn. */
let last: { parent: string; fitting: Placement; other: Placement } | undefined;

/** `path` is relative to the prompts folder. The outermost book folder counts, so `fragments/rules/a.md` is a fragment. */
export function placeInBook(path: string): Readonly<Placement> | undefined {
  if (!last || !path.startsWith(last.parent)) {
    const match = BOOK_FOLDER.exec(path);
    if (!match) return undefined;
    const place = { bookDir: path.slice(0, match.index) || ".", folder: match[1] as BookFolder };
    last = {
      parent: `${joinPath(place.bookDir, place.folder)}/`,
      fitting: { ...place, fits: true },
      other: { ...place, fits: false },
    };
  }
  return FOLDERS[last.other.folder].test(path) ? last.fitting : last.other;
}

/**
 * Sorts files into books, by the books' names. A folder further down is a book only if it has fragments or
 * code-prompts: other tools also keep folders named `rules` and `fixtures`. Where `hasOthers` says that prompts of
 * the other formats are, fixtures or overrides alone make one.
 */
export function sortIntoBooks<T extends Placement>(
  files: readonly T[],
  hasOthers: (bookDir: string) => boolean,
): Map<string, T[]> {
  const byFolder = groupBy(files, (file) => file.bookDir);
  const books = new Map<string, T[]>();
  for (const [bookDir, members] of byFolder) {
    const wanted = bookDir === "." ? ["rules", "fragments", "code-prompts"] : ["fragments", "code-prompts"];
    if (!members.some(({ folder }) => wanted.includes(folder))) {
      const fixtures = members.filter(({ folder }) => folder === "fixtures" || folder === "overrides");
      if (fixtures.length > 0 && hasOthers(bookDir))
        books.set(bookDir === "." ? "" : bookDir.normalize("NFC"), fixtures);
      continue;
    }
    const parent = bookDir.replace(/\/prompts$/, "");
    const name = joinPath(parent, "prompts") === bookDir && byFolder.has(parent) ? bookDir : parent;
    books.set(name === "." ? "" : name.normalize("NFC"), members);
  }
  return books;
}

/** Whether reading a book could mean reading this path of a project, going by its name alone. */
export function mayBeInBook(path: string): boolean {
  return placeInBook(path)?.fits === true;
}

/** An override, or a fixture, whatever else its text may look like. */
export function isAttachment(path: string, text: string): boolean {
  const { folder, fits } = placeInBook(path) ?? {};
  return folder === "overrides" || (folder === "fixtures" && fits === true && /\bprompt["']?\s*:/.test(text));
}
