import { setImmediate } from "node:timers/promises";
import { groupBy, remember, sortBy, unique } from "../../core/model/collections.js";
import { isWithin, stemOf } from "../../formats/common/paths.js";
import type { Standalone } from "../../formats/common/standalone.js";
import type { Content } from "../../formats/common/text.js";
import type { Library } from "../../formats/format.js";
import { type Listed, listFiles, readFiles } from "../files/listing.js";
import type { Source } from "../files/source.js";

type Found = Awaited<ReturnType<Library["read"]>>;

/** What is asked for at about the same time is answered in one batch, so that a thousand includes do not start a thousand git processes. */
export function inBatches<Q, A>(answer: (questions: Q[]) => Promise<A[]>): (question: Q) => Promise<A> {
  let open: { questions: Q[]; answers: Promise<A[]> } | undefined;
  return async (question) => {
    if (!open) {
      const questions: Q[] = [];
      const answers = setImmediate().then(() => {
        open = undefined;
        return answer(questions);
      });
      open = { questions, answers };
    }
    const at = open.questions.push(question) - 1;
    return (await open.answers)[at] as A;
  };
}

/** Reads the files that prompts point to. `texts` gets all that is read. */
export function batchReads(source: Source, texts: Map<string, Content>): Library["read"] {
  const asked = new Map<string, Promise<Found>>();
  const ask = inBatches(async (requests: { path: string; via: string }[]): Promise<Found[]> => {
    const listed: Listed[] = [];
    for (const [path, group] of groupBy(requests, (request) => request.path)) {
      const found = (await listFiles(source, path, () => true)).find((entry) => entry.path === path);
      // Whether a file may be read depends on who points to it, so each request has a key of its own.
      if (found) for (const { via } of group) listed.push({ ...found, path: `${path}\0${via}`, via });
    }
    const contents = await readFiles(source, listed);
    const files = new Map(listed.map(({ path, file }) => [path, file]));
    return requests.map(({ path, via }) => {
      const [file, content] = [files.get(`${path}\0${via}`), contents.get(`${path}\0${via}`) ?? ""];
      if (file !== undefined && typeof content === "string") texts.set(file, content);
      return file === undefined ? undefined : { file, content };
    });
  });
  return (path, via) => remember(asked, `${path}\0${via}`, () => ask({ path, via }));
}

/** Never searched, whatever a pattern says. */
const isForeign = (name: string): boolean => /^(?:\.git|node_modules|site-packages|\.promptbook-\d+\.tmp)$/i.test(name);

/** The files below some folders that pass a test, and that git does not ignore. */
export async function listMatching(
  source: Source,
  folders: readonly string[],
  test: (path: string) => boolean,
): Promise<Listed[]> {
  const outermost = unique(folders).filter(
    (folder) =>
      !folder.split("/").some(isForeign) && !folders.some((other) => other !== folder && isWithin(other, folder)),
  );
  const listed = (await Promise.all(outermost.map((folder) => listFiles(source, folder, isForeign)))).flat();
  const matching = sortBy(
    listed.filter(({ path }) => test(path)),
    ({ path }) => path,
  );
  // Git cannot be asked about a path that leads through a link.
  const ignored = await source.findIgnored?.(unique(matching.map(({ file, via = file }) => via)));
  return matching.filter(({ file, via = file }) => !ignored?.has(via));
}

export async function collectFiles(
  source: Source,
  folders: readonly string[],
  test: (path: string) => boolean,
): Promise<Standalone[]> {
  const wanted = await listMatching(source, folders, test);
  const contents = await readFiles(source, wanted);
  return wanted.map(({ path, file }) => ({ path, file, stem: stemOf(path), content: contents.get(path) ?? "" }));
}
