// Reads only the part of a book that a question is about. A part is trusted only while nothing in it is wrong, because
// what we say of an error, such as "did you mean", draws on the whole book.

import type { Book, Prompt } from "../../core/model/book.js";
import { toSortedJson } from "../../core/model/context.js";
import { matchPrompts } from "../../core/model/find-prompt.js";
import { type Key, mayPointOutside, readOutline, toKey } from "../../formats/book/ties.js";
import { isBadConfig } from "../../formats/config.js";
import type { Entry, Source } from "../files/source.js";
import { identifyBlob } from "../git/objects.js";
import type { Project } from "../project.js";
import { pickAnchors, Slice } from "./slice.js";
import { listBook, type Member, narrow, type Survey, surveyBook, surveyEntries } from "./survey.js";

/** A book in which the queries mean what they do in the whole. It may lack all other prompts, and on request the fixtures. */
export async function readAround(
  project: Project,
  source: Source,
  queries: readonly string[],
  fixtures: boolean,
): Promise<Book> {
  const survey = await surveyBook(project, source, { fixtures });
  if (survey) {
    const files = queries
      .filter((query) => /\.ya?ml$/i.test(query))
      .map((query) => `/${query.replaceAll("\\", "/").replace(/^\.\//, "")}`);
    const named = files.flatMap((file) => survey.members.filter(({ path }) => `/${path}`.endsWith(file)));
    const keys = queries.map((query) => toKey("prompt", query));
    const { members } = new Slice(survey, project.parsed).gather(keys, [
      ...pickAnchors(survey.members).values(),
      ...named,
    ]);
    const book = await project.read(narrow(survey, members));
    const isSound = ([prompt, other]: Prompt[]): boolean =>
      prompt !== undefined && !other && [prompt, ...prompt.fixtures].every(({ errors }) => errors.length === 0);
    if (queries.every((query) => isSound(matchPrompts(book, query)))) return book;
  }
  return project.read(survey?.source ?? source);
}

/** The prompts' names, without parsing their fragments and fixtures. */
export async function readNames(project: Project): Promise<string[]> {
  const source = await project.open();
  const survey = await surveyBook(project, source, { fixtures: false });
  const own =
    survey?.members.filter(({ placement: { folder } }) => folder === "rules" || folder === "code-prompts") ?? [];
  const { prompts } = await project.read(
    survey ? narrow(survey, [...own, ...pickAnchors(survey.members).values()]) : source,
  );
  return prompts.map(({ name }) => name);
}

export interface Change {
  /** Those that are new or edited. */
  members: readonly Member[];
  /** What else has changed, or was there before. */
  keys: readonly Key[];
  /** What the files that were there before needed. */
  needs?: readonly Key[];
  /** The books in which something changed. */
  bookDirs?: readonly string[];
}

/** The members of every prompt that a change may reach. Undefined if only the whole book will do. */
export function sliceChange({ parsed }: Project, survey: Survey, change: Change): Set<Member> | undefined {
  const changed = new Set(change.members);
  const unchanged = survey.members.filter((member) => !changed.has(member));
  const anchors = pickAnchors(unchanged);
  // A first or last fragment makes or unmakes a book.
  const bookDirs = [...(change.bookDirs ?? []), ...change.members.map(({ placement }) => placement.bookDir)];
  if (changed.size > 2000 || bookDirs.some((dir) => anchors.get(dir)?.placement.folder !== "fragments"))
    return undefined;

  const slice = new Slice(survey, parsed);
  const seeds = [
    ...changed,
    ...unchanged.filter(({ placement, content }) => mayPointOutside(placement.folder, content)),
  ];
  const reach = slice.findReach([...change.keys, ...seeds.map((member) => slice.outline(member).key)]);
  // One prompt more tells a book that is unchanged from a folder with no prompts.
  const witness = unchanged.find(({ placement }) => placement.folder === "rules") ?? [];
  return (
    reach && slice.gather([...reach, ...(change.needs ?? [])], [...seeds, ...anchors.values(), witness].flat()).members
  );
}

function isSame({ oid }: Entry, member: Member | undefined): boolean {
  if (oid === undefined || !member) return false;
  return oid === (member.oid ?? (typeof member.content === "string" && identifyBlob(member.content, oid)));
}

/** Both sources, narrowed to the prompts that may differ between them and those in `names`. Undefined if only the whole will do. */
export async function narrowBoth(
  project: Project,
  before: Source,
  after: Source,
  names: readonly string[] = [],
): Promise<[Source, Source] | undefined> {
  const sides = Promise.all([listBook(project, before), surveyBook(project, after)]);
  const [old, fresh] = await sides.catch((thrown) => (isBadConfig(thrown) ? [] : Promise.reject(thrown)));
  if (!old || !fresh || toSortedJson(old.settings) !== toSortedJson(fresh.settings)) return undefined;
  const byPath = new Map<string, Member>();
  for (const member of fresh.members) byPath.set(member.path, member);
  const same = new Set<Member | undefined>();
  const rest = old.entries.filter((entry) => {
    const member = byPath.get(entry.path);
    return !(entry.link === undefined && isSame(entry, member) && same.add(member));
  });
  const earlier = await surveyEntries({ ...old, entries: rest });
  if (!earlier) return undefined;
  // Line endings can differ where the text does not.
  const edited = earlier.members.filter(
    ({ path, content }) => !(content === byPath.get(path)?.content && same.add(byPath.get(path))),
  );
  if (edited.length > 2000) return undefined;
  const outlines = edited.map((member) => readOutline(project.parsed, member.placement.folder, member));
  const kept = sliceChange(project, fresh, {
    members: fresh.members.filter((member) => !same.has(member)),
    keys: [...outlines.map(({ key }) => key), ...names.map((name) => toKey("prompt", name))],
    needs: outlines.flatMap(({ needs }) => needs),
    bookDirs: edited.map(({ placement }) => placement.bookDir),
  });
  return kept && [narrow(earlier, [...edited, ...[...kept].filter((member) => same.has(member))]), narrow(fresh, kept)];
}
