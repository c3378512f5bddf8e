// The files that a computed name could mean.

import { remember, unique } from "../../core/model/collections.js";
import { type Details, type Diagnostic, warning } from "../../core/model/diagnostic.js";
import { placeInBook } from "../book/layout.js";
import { TEXT } from "../book/strays.js";
import { confinePath, isWithin, pathBelow } from "../common/paths.js";
import { CONFIG_FILE } from "../config.js";
import type { Library } from "../format.js";
import { fitsPattern, isAnyName, type NamePattern } from "./name-patterns.js";

const PROJECT_FILE =
  /(?:^|\/)(?:(?:readme|licen[cs]e|changelog|contributing)(?:\.md|\.txt)?|package(?:-lock)?\.json|pyproject\.toml)$/i;

export const endingOf = (path: string): string => /\.[^./]*$/.exec(path)?.[0] ?? "";

/** Our own files would make a prompt depend on its own snapshots. */
function isOurs({ settings }: Library, path: string): boolean {
  if (path === CONFIG_FILE || isWithin(settings.snapshotsDir, path)) return true;
  const place = isWithin(settings.promptsDir, path) ? placeInBook(pathBelow(settings.promptsDir, path)) : undefined;
  return place?.fits === true && place.folder !== "fragments";
}

/** A name with no constant ending is taken to mean a text, and not code or an image. One with nothing constant means no README either. */
function isPlausible(pattern: NamePattern, path: string, includer: string): boolean {
  if (pattern.parts.at(-1) !== "") return true;
  if (isAnyName(pattern) && (path === includer || PROJECT_FILE.test(path))) return false;
  return TEXT.test(path) || ["", ".html", endingOf(includer)].includes(endingOf(path));
}

const listings = new WeakMap<Library, Map<string, Promise<string[]>>>();

/** The names that fit a pattern, and that a file in one of the folders has. Hidden and git-ignored files have none. */
export async function listFitting(
  library: Library,
  folders: readonly string[],
  pattern: NamePattern,
  includer: string,
): Promise<string[]> {
  const [start = ""] = pattern.parts;
  if (pattern.parts.length === 1) return start === "" ? [] : [start];
  const lead = start.slice(0, start.lastIndexOf("/") + 1);
  const known = remember(listings, library, () => new Map<string, Promise<string[]>>());
  const names: string[][] = [];
  for (const folder of folders.flatMap((each) => confinePath(each, lead.replace(/^\/+/, "")) ?? [])) {
    const paths = await remember(known, folder, () => library.list(folder));
    const isOpen = (path: string): boolean =>
      path !== folder &&
      !/(?:^|\/)\./.test(pathBelow(folder, path)) &&
      !isOurs(library, path) &&
      isPlausible(pattern, path, includer);
    names.push(paths.filter(isOpen).map((path) => lead + pathBelow(folder, path)));
  }
  return unique(names.flat()).filter((name) => fitsPattern(pattern, name));
}

export function describeTooMany(from: Details): Diagnostic {
  return warning(
    "too-many-templates",
    "Computed names fit more files than are followed, so an edit to one of them may go unseen.",
    { ...from, fix: "Write more of the name out, such as its folder and its ending, or narrow `root`." },
  );
}
