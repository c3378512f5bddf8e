import type { Settings } from "../../core/model/book.js";
import { book } from "../../formats/book/format.js";
import { isSkipped, type Placement, placeInBook } from "../../formats/book/layout.js";
import { pathBelow } from "../../formats/common/paths.js";
import { type Content, glimpse } from "../../formats/common/text.js";
import { findOwner, mayBeOwned } from "../../formats/index.js";
import { type Entry, pinListings, type Source } from "../files/source.js";
import type { Project } from "../project.js";

/** A file of a book, read but not parsed. */
export interface Member extends Entry {
  placement: Placement;
  content: Content;
}

export interface Survey {
  source: Source;
  settings: Settings;
  /** All that is in the prompts folder. */
  entries: Entry[];
  members: Member[];
  /** The entries that no book has. */
  others: Entry[];
}

export async function listBook(
  project: Project,
  given: Source,
): Promise<Pick<Survey, "source" | "settings" | "entries">> {
  const source = pinListings(given);
  const settings = await project.loadSettings(source);
  return { source, settings, entries: await source.list(settings.promptsDir, isSkipped) };
}

/** Undefined if there is a link or a prompt of another format, since those can depend on any file. */
export async function surveyEntries(
  { source, settings, entries }: Pick<Survey, "source" | "settings" | "entries">,
  { fixtures = true } = {},
): Promise<Survey | undefined> {
  if (settings.sources) return undefined;
  // It goes by the folder and the extension alone, which thousands of files share.
  let last: { folder: string; extension: string; placement?: Placement } | undefined;
  const place = (path: string): Placement | undefined => {
    const [start, dot] = [path.lastIndexOf("/") + 1, path.lastIndexOf(".")];
    if (dot > start && last?.folder.length === start && path.startsWith(last.folder) && path.endsWith(last.extension))
      return last.placement;
    const placement = placeInBook(pathBelow(settings.promptsDir, path));
    last = dot > start ? { folder: path.slice(0, start), extension: path.slice(dot), placement } : undefined;
    return placement;
  };
  const members: Member[] = [];
  const others: Entry[] = [];
  for (const entry of entries) {
    if (entry.link !== undefined) return undefined;
    const placement = place(entry.path);
    if (!placement?.fits) others.push(entry);
    else if (fixtures || placement.folder !== "fixtures")
      members.push({ path: entry.path, oid: entry.oid, placement, content: "" });
  }
  const loose = others.filter(({ path }) => mayBeOwned(path));
  const contents = await source.read([...members, ...loose].map(({ path }) => path));
  const standsAlone = (path: string, content = contents.get(path) ?? ""): boolean =>
    (findOwner(pathBelow(settings.promptsDir, path), glimpse(content)) ?? book) !== book;
  for (const member of members) member.content = contents.get(member.path) ?? "";
  const hasOthers =
    loose.some(({ path }) => standsAlone(path)) ||
    members.some(({ path, placement, content }) => placement.folder !== "fragments" && standsAlone(path, content));
  return hasOthers ? undefined : { source, settings, entries, members, others };
}

export async function surveyBook(
  project: Project,
  source: Source,
  options?: { fixtures: boolean },
): Promise<Survey | undefined> {
  return surveyEntries(await listBook(project, source), options);
}

/** The source with only these members in its books. What a member points to can still be read. */
export function narrow({ source, settings, others }: Survey, kept: Iterable<Member>): Source {
  const known = new Map([...kept].map(({ path, content }) => [path, content]));
  const entries = [...others, ...[...known.keys()].map((path) => ({ path }))];
  return {
    ...source,
    list: async (path, skip) =>
      path === settings.promptsDir && skip === isSkipped ? entries : source.list(path, skip),
    async read(paths) {
      const rest = await source.read(paths.filter((path) => !known.has(path)));
      return new Map(paths.map((path) => [path, known.get(path) ?? rest.get(path) ?? ""]));
    },
  };
}
