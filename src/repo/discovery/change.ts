// Finds the prompts among the files that a change touches, and those that include them. Its cost follows the change.
import { unique } from "../../core/model/collections.js";
import type { Memo } from "../../formats/common/memo.js";
import { baseName, dirName, isWithin } from "../../formats/common/paths.js";
import { LANGUAGES } from "../../formats/source-code/index.js";
import {
  findCluster,
  findHolders,
  type Holder,
  type Loaded,
  listCandidates,
  mayHold,
} from "../../formats/sources/discovery/judge.js";
import { TEMPLATE_ENDINGS, TEMPLATE_FILE } from "../../formats/sources/discovery/signs.js";
import { isAboutTemplates } from "../../formats/sources/discovery/syntax.js";
import { languageOf } from "../../formats/sources/keyed.js";
import { findLoaded, mayBeLoaded, scanFiles } from "./code.js";
import { type Discovery, describeHolders } from "./files.js";
import type { Revision } from "./revision.js";

export interface ChangedSide {
  revision: Revision;
  /** Of the changed files that it has. */
  texts: ReadonlyMap<string, string>;
}

const ENDINGS = [...Object.values(LANGUAGES).flatMap(({ endings }) => endings), ...TEMPLATE_ENDINGS];

/** What the code says of these files, and whether a template names one. */
async function askAbout(
  revision: Revision,
  paths: readonly string[],
  memo: Memo,
): Promise<{ loaded: Map<string, Loaded>; isIncluded: boolean }> {
  if (paths.length === 0) return { loaded: new Map(), isIncluded: false };
  const names = unique(paths.map(baseName));
  const found = await revision.search(ENDINGS, [...names, "//go:embed"]);
  // Go embeds only what is below the file's own folder.
  const naming = new Map(
    [...found].filter(
      ([from, text]) =>
        names.some((name) => text.includes(name)) || paths.some((path) => isWithin(dirName(from), path)),
    ),
  );
  const scans = await scanFiles(naming, memo);
  const hasLoads = [...scans.values()].some(({ value }) => value?.loads.length);
  return {
    loaded: hasLoads ? findLoaded(scans, await revision.listPaths()) : new Map(),
    isIncluded: listCandidates([...naming.keys()]).some((path) => TEMPLATE_FILE.test(path)),
  };
}

/** A file that holds prompts on one side is read on both. The older text says what its syntax is, so that an edit which breaks it shows. */
function joinHolders(before: readonly Holder[], after: readonly Holder[]): Holder[] {
  const joined = new Map(after.map((holder) => [holder.path, holder]));
  for (const old of before) {
    const fresh = joined.get(old.path);
    if (fresh?.prompts.some(({ text }) => isAboutTemplates(old.path, text))) continue;
    const known = new Set(old.prompts.flatMap(({ keys, text }) => (/[{}]/.test(text) ? keys.join(".") : [])));
    const prompts = new Map(
      [...old.prompts, ...(fresh?.prompts ?? []).filter(({ keys }) => !known.has(keys.join(".")))].map((each) => [
        each.keys.join("."),
        each,
      ]),
    );
    joined.set(old.path, { ...old, prompts: [...prompts.values()] });
  }
  return [...joined.values()];
}

/** `changed` are the files to account for, and `isTaken` names those that the settings cover. */
export async function discoverAround(
  [before, after]: readonly [ChangedSide, ChangedSide],
  changed: readonly string[],
  isTaken: (path: string) => boolean,
  memo: Memo,
): Promise<{ found?: Discovery; loaded: ReadonlyMap<string, Loaded> }> {
  const candidates = new Set(listCandidates(changed));
  const holdsOn = ({ texts }: ChangedSide, path: string, loaded?: Loaded): boolean =>
    texts.has(path) &&
    (candidates.has(path) || loaded !== undefined) &&
    mayHold(path, texts.get(path) ?? "", memo, loaded);
  const asked = changed.filter((path) => mayBeLoaded(path) || /\.html$/.test(path));
  const [now, then] = await Promise.all([
    askAbout(
      after.revision,
      asked.filter((path) => after.texts.has(path)),
      memo,
    ),
    askAbout(
      before.revision,
      asked.filter((path) => !after.texts.has(path) && before.texts.has(path)),
      memo,
    ),
  ]);
  const loaded = new Map([...then.loaded, ...now.loaded]);
  const holding = changed.filter((path) => [before, after].some((side) => holdsOn(side, path, loaded.get(path))));
  const hasTemplate = now.isIncluded || then.isIncluded || holding.some((path) => !languageOf(path));
  if (holding.length === 0 && !hasTemplate) return { loaded };

  // A template may be included from anywhere, and neighbours decide what is in doubt.
  const clusters = new Set(holding.map(findCluster));
  const isNeeded = (path: string): boolean =>
    clusters.has(findCluster(path)) || (hasTemplate && (TEMPLATE_FILE.test(path) || /\.prompty?$/.test(path)));
  const isChanged = new Set(changed);
  const others = listCandidates(await after.revision.listPaths()).filter(
    (path) => !isChanged.has(path) && isNeeded(path) && !isTaken(path),
  );
  const shared = await after.revision.readTexts(others);
  const [old = [], fresh = []] = [before, after].map(({ texts }) => {
    const own = [...texts].filter(([path]) => isChanged.has(path) && (candidates.has(path) || loaded.has(path)));
    return findHolders(new Map([...shared, ...own]), memo, loaded);
  });
  const holders = joinHolders(old, fresh);
  return { loaded, found: holders.length > 0 ? await describeHolders(after.revision, holders, memo, true) : undefined };
}
