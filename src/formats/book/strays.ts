import type { Book } from "../../core/model/book.js";
import { inputsOf, isVerbatim } from "../../core/model/book.js";
import { groupBy } from "../../core/model/collections.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { warning } from "../../core/model/diagnostic.js";
import { findNearMiss } from "../../core/model/wording.js";
import { dirName, isWithin, pathBelow } from "../common/paths.js";
import { attachmentsFolder } from "../sources/layout.js";
import type { BookFolder } from "./layout.js";
import { placeInBook } from "./layout.js";

// Files in the prompts folder that nothing reads, although someone may have put them there to be read.

const PAPERS =
  /^(?:(?:readme|licen[cs]e|copying|notice|changelog|contributing|codeowners|authors|todo|notes|sources|agents|claude|makefile|dockerfile|requirements)(?:[.-].*)?|thumbs\.db|desktop\.ini|~\$.*|(?:promptbook|prompd|manifest|package(?:-lock)?|tsconfig|pyproject|pnpm-lock|category|.*\.schema)\.(?:json|toml|yaml))$/i;
export const TEXT =
  /\.(?:md|markdown|mdx|txt|text|ya?ml|json[c5l]?|toml|xml|[ct]sv|j2|jinja2?|njk|hbs|handlebars|mustache|liquid|te?mpl|tpl|prompt[yd]?|prmd)$/i;
const OFFICE = /\.(?:xlsx?|ods|numbers|docx?|rtf|odt)$/i;

const WANTED: Record<BookFolder, string> = {
  fragments: "A fragment's name ends in .md.",
  rules: "A prompt's name ends in .yaml.",
  fixtures: "A fixture's name ends in .yaml, .json or .csv.",
  overrides: "An override's name ends in .yaml or .json.",
  "code-prompts": "A code-prompt's name ends in .yaml.",
};

interface Stray {
  path: string;
  reason: string;
}

/** From so many in one folder on, they get one warning between them. */
const MANY = 4;

/** Why a file is not read, or undefined if nobody would expect it to be. `path` is below the prompts folder. */
function explain(path: string, { promptsDir }: Book["settings"], bookDirs: ReadonlySet<string>): string | undefined {
  const name = path.slice(path.lastIndexOf("/") + 1);
  const placement = placeInBook(path);
  const isInBook = placement !== undefined && bookDirs.has(placement.bookDir);
  if (!(TEXT.test(name) || (isInBook && (OFFICE.test(name) || !name.includes("."))))) return undefined;
  if (isInBook && !placement.fits) return WANTED[placement.folder];
  const folders = path.split("/").slice(0, -1);
  const meant = folders.flatMap((folder, at) =>
    bookDirs.has(folders.slice(0, at).join("/") || ".") ? (findNearMiss(folder, Object.keys(WANTED)) ?? []) : [],
  );
  if (!placement && meant[0] !== undefined) return `Did you mean the folder \`${meant[0]}\`?`;
  // The rest of a project's root is the application's.
  if (promptsDir === ".") return undefined;
  if (placement && !isInBook) return `Its folder is no book, since it has no fragments/ beside ${placement.folder}/.`;
  return "Move it into fragments/, rules/ or fixtures/, or name it under `sources` in promptbook.json.";
}

/** `isRead` is asked about each file that is listed in the prompts folder. */
export function findStrays(
  { settings, prompts }: Pick<Book, "settings" | "prompts">,
  listed: readonly { path: string; file: string }[],
  isRead: (file: string) => boolean,
): Stray[] {
  const below = (path: string): string => pathBelow(settings.promptsDir, path);
  let unread = listed.filter(({ path, file }) => !isRead(file) && !isWithin(settings.snapshotsDir, path));
  unread = unread.filter(({ path }) => !PAPERS.test(path.slice(path.lastIndexOf("/") + 1)));
  const used = new Set(unread.length > 0 ? prompts.flatMap(inputsOf) : []);
  unread = unread.filter(({ file }) => !used.has(file));
  const bookDirs = new Set<string>();
  for (const { path, file } of unread.length > 0 ? listed : []) {
    const bookDir = placeInBook(below(path))?.bookDir;
    if (bookDir !== undefined && !bookDirs.has(bookDir) && isRead(file)) bookDirs.add(bookDir);
  }
  // Where every prompt is an application's own, the settings say which files count.
  const isOurs = !prompts.every(isVerbatim) || prompts.length === 0;
  return unread.flatMap(({ path }) => {
    const { bookDir, folder, fits } = placeInBook(below(path)) ?? {};
    const isMisplaced = !isOurs && settings.promptsDir !== "." && bookDir === "." && fits && !bookDirs.has(".");
    if (isMisplaced && (folder === "fixtures" || folder === "overrides"))
      return [{ path, reason: `The ${folder} of \`sources\` belong in ${attachmentsFolder(settings, folder)}/.` }];
    const reason =
      isOurs || bookDirs.has(placeInBook(below(path))?.bookDir ?? "")
        ? explain(below(path), settings, bookDirs)
        : undefined;
    return reason === undefined ? [] : [{ path, reason }];
  });
}

export function reportStrays(strays: readonly Stray[]): Diagnostic[] {
  return [...groupBy(strays, ({ path, reason }) => `${dirName(path)}\n${reason}`).values()].flatMap((group) => {
    const isMany = group.length >= MANY;
    const message = `Nothing reads this file${isMany ? `, nor ${group.length - 1} others in its folder` : ""}.`;
    return group.slice(0, isMany ? 1 : MANY).map(({ path, reason }) =>
      warning("ignored-file", message, {
        file: path,
        line: 1,
        fix: `${reason} To keep it aside, start its name or its folder's with \`_\`.`,
      }),
    );
  });
}
