// Looks at every changed file that the watched prompts do not account for. A diff that is silent about a file must not be taken to
// vouch for it.
import { type Book, emptyBook, isInCode, type Prompt } from "../../core/model/book.js";
import { groupBy, own, sortBy } from "../../core/model/collections.js";
import { fragmentsOf } from "../../core/model/traits.js";
import { isWithin } from "../../formats/common/paths.js";
import { type Content, legibleText } from "../../formats/common/text.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { findNamed } from "../../formats/index.js";
import { findReasonInPath } from "../../formats/source-code/evidence/places.js";
import { languageOfFile } from "../../formats/source-code/index.js";
import { type ChangedSide, discoverAround } from "../../repo/discovery/change.js";
import { isOwnCode } from "../../repo/discovery/code.js";
import type { Discovery } from "../../repo/discovery/files.js";
import type { Revision } from "../../repo/discovery/revision.js";
import type { Project } from "../../repo/project.js";
import type { OtherProse, Sides } from "../diff/result.js";
import { accountForProse, type ChangedFile } from "./prose.js";
import { readChangedFiles } from "./read.js";

export interface Survey extends OtherProse {
  /** The prompts that no settings name, among the changed files and those that include them. */
  found: Sides<Book>;
  /** The watched books. A prompt in code that only one side has evidence for is on both. */
  watched: Sides<Book>;
  discovery?: Discovery;
}

const SIDES = ["before", "after"] as const;

/** What the steps of a survey share. */
interface Job {
  project: Project;
  revisions: Sides<Revision>;
  contents: Sides<Map<string, Content>>;
  books: Sides<Book>;
  /** The watched prompts of both sides, by their files. */
  watchedIn: Map<string, Prompt[]>;
  /** The files whose prose is still to be accounted for. */
  files: Map<string, ChangedFile>;
}

const hasRead = ({ before, after }: Sides<Book>, file: string): boolean =>
  own(before.sources, file) !== undefined || own(after.sources, file) !== undefined;
const groupByFile = ({ before, after }: Sides<Book>): Map<string, Prompt[]> =>
  groupBy([...before.prompts, ...after.prompts], ({ file }) => file);

function withPrompts(book: Book, prompts: readonly Prompt[], texts: ReadonlyMap<string, Content>): Book {
  if (prompts.length === 0) return book;
  const sources = prompts.map(({ file }) => [file, legibleText(texts.get(file) ?? "")]);
  return {
    ...book,
    prompts: sortBy([...book.prompts, ...prompts], ({ name }) => name),
    sources: { ...book.sources, ...Object.fromEntries(sources) },
  };
}

/** The prompts in these files of code, and what could not be parsed. */
async function surveyCode(
  job: Job,
  paths: readonly string[],
): Promise<{ prompts: Sides<Prompt[]>; unparsed: OtherProse["unparsed"] }> {
  const { project, contents, watchedIn, files } = job;
  const changes = paths.map((file) => ({
    file,
    contents: { before: contents.before.get(file), after: contents.after.get(file) },
    watched: watchedIn.get(file) ?? [],
  }));
  const all = paths.length > 0 ? await (await import("./code.js")).readChangedCode(changes, project.parsed) : [];
  for (const { file, prose, isFar, unparsed } of all)
    Object.assign(files.get(file) as ChangedFile, { prose, isFar, unparsed: prose ? undefined : unparsed?.reason });
  return {
    prompts: {
      before: all.flatMap(({ prompts }) => prompts.before),
      after: all.flatMap(({ prompts }) => prompts.after),
    },
    unparsed: all.flatMap(({ file, unparsed, prose }) =>
      unparsed ? { file, ...unparsed, isPart: prose && true } : [],
    ),
  };
}

const toWords = (text: string): string =>
  text
    .replace(/\\[nt]/g, " ")
    .match(/[\p{L}\p{N}]+/gu)
    ?.join(" ") ?? "";

/** For a file of which only some strings are prompts. */
function findShown(prompts: readonly Prompt[]): (line: string) => boolean {
  const shown = toWords(
    prompts
      .flatMap(fragmentsOf)
      .map(({ body }) => body)
      .join("\n"),
  );
  return (line) => shown.includes(toWords(line.replace(/^[\s{[-]*["']?[\w.-]+["']?\s*[:=]/, "")));
}

/** The prompts that no settings name among these files, which are no code, and those that include them. */
async function surveyFiles(job: Job, paths: readonly string[]): Promise<{ found: Sides<Book>; discovery?: Discovery }> {
  const { project, revisions, contents, books, watchedIn, files } = job;
  const named = findNamed(books.after.settings);
  const toSide = (side: (typeof SIDES)[number]): ChangedSide => ({
    revision: revisions[side],
    texts: new Map([...contents[side]].filter((pair): pair is [string, string] => typeof pair[1] === "string")),
  });
  const isTaken = (file: string): boolean => hasRead(books, file) || named.has(file);
  const { found: discovery, loaded } = await discoverAround(
    [toSide("before"), toSide("after")],
    paths,
    isTaken,
    project.parsed,
  );
  const isWatched = (prompt: Prompt): boolean =>
    watchedIn.get(prompt.file)?.some(({ key }) => key === prompt.key || key === undefined) === true;
  const read = async (side: (typeof SIDES)[number]): Promise<Book> => {
    if (!discovery) return emptyBook({ ...books[side].settings, sources: undefined });
    const book = await project.readSources(revisions[side].source, discovery.entries);
    return { ...book, prompts: book.prompts.filter((prompt) => !isWatched(prompt)) };
  };
  const [before, after] = await Promise.all([read("before"), read("after")]);
  const foundIn = groupByFile({ before, after });
  for (const file of paths) {
    const keyed = [...(watchedIn.get(file) ?? []), ...(foundIn.get(file) ?? [])].filter(({ key }) => key !== undefined);
    if (keyed.length === 0 && hasRead({ before, after }, file)) files.delete(file);
    else
      Object.assign(files.get(file) as ChangedFile, {
        isLoaded: loaded.has(file),
        isShown: keyed.length > 0 ? findShown(keyed) : undefined,
      });
  }
  return { found: { before, after }, discovery };
}

export async function surveyChange(
  project: Project,
  revisions: Sides<Revision>,
  changed: readonly string[],
  books: Sides<Book>,
): Promise<Survey> {
  const watchedIn = groupByFile(books);
  const { snapshotsDir } = books.after.settings;
  const isOurs = (file: string): boolean =>
    file === CONFIG_FILE || (snapshotsDir !== "." && isWithin(snapshotsDir, file));
  const isWhole = (file: string): boolean =>
    hasRead(books, file) && !languageOfFile(file) && !watchedIn.get(file)?.some(({ key }) => key !== undefined);
  const rest = changed.filter((file) => !isOurs(file) && !isWhole(file));
  const isGenerated = (file: string): boolean =>
    findReasonInPath(file) === "generated or vendored" && !watchedIn.has(file);
  const { contents, files, unreadable } = await readChangedFiles(
    revisions,
    rest.filter((file) => !isGenerated(file)),
  );
  const read = [...files.values()];
  const job = { project, revisions, contents, books, watchedIn, files };

  const code = [...files.keys()].filter((file) => isOwnCode(file) || watchedIn.get(file)?.some(isInCode));
  // Git searches for the first while the second is parsed.
  const [{ found, discovery }, inCode] = await Promise.all([
    surveyFiles(
      job,
      [...files.keys()].filter((file) => !languageOfFile(file)),
    ),
    surveyCode(job, code),
  ]);
  const isWatched = ({ file, key }: Prompt): boolean => watchedIn.get(file)?.some((each) => each.key === key) === true;
  const complete = (side: (typeof SIDES)[number]): Book => {
    const has = new Set(books[side].prompts.map(({ name }) => name));
    // If the settings have changed, it is they that made a prompt come or go.
    const lacking = changed.includes(CONFIG_FILE)
      ? []
      : inCode.prompts[side].filter((each) => isWatched(each) && !has.has(each.name));
    return withPrompts(books[side], lacking, contents[side]);
  };
  const addCode = (side: (typeof SIDES)[number]): Book =>
    withPrompts(
      found[side],
      inCode.prompts[side].filter((each) => !isWatched(each)),
      contents[side],
    );
  // A file needs no mention if it is a prompt as a whole, or has only another encoding or other line endings.
  const settled = read.filter(({ file, texts }) => !files.has(file) || texts.before === texts.after);
  const { possible, setAside } = accountForProse([...files.values()]);
  return {
    found: { before: addCode("before"), after: addCode("after") },
    watched: { before: complete("before"), after: complete("after") },
    discovery,
    possible,
    setAside: [
      ...setAside,
      ...rest.filter(isGenerated).map((file) => ({ file, line: 1, reason: "generated or vendored" })),
    ],
    unparsed: [...inCode.unparsed, ...unreadable.filter(({ file }) => !code.includes(file))],
    looked: { files: changed.length, others: rest.length - settled.length, code: code.length },
  };
}
