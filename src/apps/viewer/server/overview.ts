import { basename } from "node:path";
import { runChecks } from "../../../analysis/lint/lint.js";
import { templatesOf } from "../../../core/logic/inputs.js";
import { type Book, inputsOf, isVerbatim, type Prompt, qualify } from "../../../core/model/book.js";
import { remember, unique } from "../../../core/model/collections.js";
import { type Diagnostic, distinct, isError } from "../../../core/model/diagnostic.js";
import { describeUnfresh } from "../../../core/model/overrides.js";
import { linkKey, targetsOf } from "../../../core/model/template.js";
import { casesOf } from "../../../core/render/cases.js";
import { isWithin, pathBelow } from "../../../formats/common/paths.js";
import { CONFIG_FILE } from "../../../formats/config.js";
import { openCache } from "../../../repo/cache.js";
import { exists } from "../../../repo/files/write.js";
import { identifyPrompt } from "../../../repo/hash.js";
import { findEditedFiles } from "../../../review/diff/compare.js";
import { planWhole } from "../../../review/snapshot/incremental.js";
import { planSnapshots, type SnapshotPlan } from "../../../review/snapshot/plan.js";
import type { LiveProject } from "./live.js";

export interface Overview {
  title: string;
  inGit: boolean;
  /** False if its prompts are only what discovery finds. */
  isSetUp: boolean;
  /** `uses` are places in `fragments`, and `parents` are those of them that it extends. `book` is the start of its name. */
  prompts: {
    name: string;
    book: string;
    file: string;
    description?: string;
    cases: string[];
    uses: number[];
    parents: number[];
  }[];
  /** With the other files that prompts draw on, such as includes. */
  fragments: { name: string; file: string; reach: number }[];
}

function listParents(prompt: Prompt): string[] {
  return templatesOf(prompt).flatMap((templates) =>
    templates.flatMap(({ nodes, links }) =>
      nodes
        .filter((node) => node.type === "extends")
        .flatMap((node) =>
          targetsOf(node).flatMap((target) => templates[links[linkKey(node, target)] ?? -1]?.file ?? []),
        ),
    ),
  );
}

/** An application's prompts are listed by their folders, or by the files whose keys they are. */
function findGroup(prompt: Prompt): string {
  if (!isVerbatim(prompt)) return prompt.book;
  const { name, key } = prompt;
  return name.slice(0, key === undefined ? Math.max(name.lastIndexOf("/"), 0) : -key.length - 1);
}

const isSetUp = ({ project }: LiveProject, { settings }: Book): boolean =>
  !settings.sources || exists(project.root, CONFIG_FILE);

export async function describeBook(live: LiveProject): Promise<Overview> {
  const { book } = await live.load();
  const fragments = book.fragments.map(({ book: owner, id, file }) => ({ name: qualify(owner, id), file, reach: 0 }));
  const places = new Map(fragments.map(({ file }, at) => [file, at]));
  const prompts = book.prompts.map((prompt) => {
    const { name, file, description, files, tags = [] } = prompt;
    const shared = files.filter(
      (each) => each !== file && Object.hasOwn(book.sources, each) && !tags.some((tag) => tag.file === each),
    );
    const nameOf = (path: string): string => {
      const root = isVerbatim(prompt) ? prompt.origin.roots.find((each) => isWithin(each, path)) : undefined;
      const short = pathBelow(root ?? ".", path);
      return fragments.some((each) => each.name === short) ? path : short;
    };
    const uses = shared.map((each) =>
      remember(places, each, () => fragments.push({ name: nameOf(each), file: each, reach: 0 }) - 1),
    );
    for (const fragment of uses.flatMap((at) => fragments[at] ?? [])) fragment.reach++;
    const parents = listParents(prompt).flatMap((each) => places.get(each) ?? []);
    const cases = casesOf(prompt).map((item) => item.name);
    return { name, book: findGroup(prompt), file, description, cases, uses, parents };
  });
  return { title: basename(live.project.root), inGit: live.inGit, isSetUp: isSetUp(live, book), prompts, fragments };
}

/** What bears one mark. A case is its prompt's name, a line break and its own. */
export interface Marked {
  prompts: string[];
  cases: string[];
  files: string[];
}

function markInputs({ prompts }: Book, files: string[], isSpared = (_: Prompt): boolean => false): Marked {
  const wanted = new Set(files);
  const reached = prompts.filter((prompt) =>
    inputsOf(prompt).some((file) => wanted.has(file) && !(file === prompt.file && isSpared(prompt))),
  );
  const cases = reached.flatMap(({ name, fixtures }) =>
    fixtures.filter(({ file = "" }) => wanted.has(file)).map((item) => `${name}\n${item.name}`),
  );
  return { prompts: reached.map(({ name }) => name), cases, files };
}

/** What differs from the last commit. */
export async function markChanged(live: LiveProject): Promise<Marked> {
  const { project } = live;
  const { source, book } = await live.load();
  if (!live.inGit) return markInputs(book, []);
  const [{ book: before }, { book: after }] = await project.readFromHead(await project.openHead(), source);
  const keyed = new Map(before.prompts.flatMap((prompt) => (prompt.key === undefined ? [] : [[prompt.name, prompt]])));
  // An edit to a file of several prompts is not one to each.
  const isSpared = (prompt: Prompt): boolean => {
    const old = keyed.get(prompt.name);
    return old !== undefined && identifyPrompt(before, old) === identifyPrompt(book, prompt);
  };
  return markInputs(book, findEditedFiles(before, after), isSpared);
}

export function planAll(live: LiveProject): Promise<SnapshotPlan> {
  return live.once("Checking snapshots", async (onProgress) => {
    const { project } = live;
    const { source, book } = await live.load();
    // It has no snapshots, and gets none on a guess.
    if (!isSetUp(live, book)) return planSnapshots(source, book, { prompts: [] });
    return (await planWhole(project, source, { onProgress }, openCache(project.root, "snapshots"))).plan;
  });
}

const BATCH = 25;

export function markHealth(
  live: LiveProject,
): Promise<{ failing: Marked; stale: Marked; problems: Diagnostic[]; pending: number }> {
  return live.once("Checking rules", async (pace) => {
    const [{ book }, plan] = [await live.load(), await planAll(live)];
    const errors: (Diagnostic & { prompt?: string | null; case?: string | null })[] = [...plan.errors];
    for (let at = 0; at < book.prompts.length; at += BATCH) {
      await pace(at, book.prompts.length);
      errors.push(
        ...runChecks(book, { prompts: book.prompts.slice(at, at + BATCH), errorsOnly: true }).filter(isError),
      );
    }
    const overrides = book.prompts.flatMap(({ name, tags = [] }) =>
      tags.flatMap((tag) => describeUnfresh(name, tag)).map((each) => ({ ...each, prompt: name })),
    );
    const mark = (items: readonly { prompt?: string | null; case?: string | null; file?: string }[]): Marked => ({
      prompts: unique(items.flatMap(({ prompt }) => prompt ?? [])),
      cases: unique(items.flatMap((item) => (item.case ? `${item.prompt}\n${item.case}` : []))),
      files: unique(items.flatMap(({ file }) => file ?? [])),
    });
    const pending = [...plan.changed, ...plan.missing, ...plan.obsolete];
    const problems = distinct<Diagnostic>([...overrides, ...errors]);
    return {
      failing: mark(errors.filter(({ code }) => !overrides.some((each) => each.code === code))),
      stale: mark([...pending, ...overrides]),
      problems,
      pending: pending.length,
    };
  });
}
