import { basename } from "node:path";
import { runChecks } from "../../../analysis/lint/lint.js";
import { type Book, inputsOf, qualify } from "../../../core/model/book.js";
import { remember, unique } from "../../../core/model/collections.js";
import { type Diagnostic, distinct, isError } from "../../../core/model/diagnostic.js";
import { describeUnfresh } from "../../../core/model/overrides.js";
import { casesOf } from "../../../core/render/cases.js";
import { openCache } from "../../../repo/cache.js";
import { narrowBoth } from "../../../repo/load/partial.js";
import { findEditedFiles } from "../../../review/diff/compare.js";
import { planWhole } from "../../../review/snapshot/incremental.js";
import type { SnapshotPlan } from "../../../review/snapshot/plan.js";
import type { LiveProject } from "./live.js";

export interface Overview {
  title: string;
  inGit: boolean;
  /** `uses` are places in `fragments`. */
  prompts: { name: string; book: string; file: string; description?: string; cases: string[]; uses: number[] }[];
  /** With the other files that prompts draw on, such as includes. */
  fragments: { name: string; file: string; reach: number }[];
}

export async function describeBook(live: LiveProject): Promise<Overview> {
  const { book } = await live.load();
  const fragments = book.fragments.map(({ book: owner, id, file }) => ({ name: qualify(owner, id), file, reach: 0 }));
  const places = new Map(fragments.map(({ file }, at) => [file, at]));
  const prompts = book.prompts.map((prompt) => {
    const { name, file, description, files, tags = [] } = prompt;
    const shared = files.filter((each) => each !== file && !tags.some((tag) => tag.file === each));
    const uses = shared.map((each) =>
      remember(places, each, () => fragments.push({ name: each, file: each, reach: 0 }) - 1),
    );
    for (const fragment of uses.flatMap((at) => fragments[at] ?? [])) fragment.reach++;
    return { name, book: prompt.book, file, description, cases: casesOf(prompt).map((item) => item.name), uses };
  });
  return { title: basename(live.project.root), inGit: live.inGit, prompts, fragments };
}

/** What bears one mark. A case is its prompt's name, a line break and its own. */
export interface Marked {
  prompts: string[];
  cases: string[];
  files: string[];
}

function markInputs({ prompts }: Book, files: string[]): Marked {
  const wanted = new Set(files);
  const reached = prompts.filter((prompt) => inputsOf(prompt).some((file) => wanted.has(file)));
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
  const parts = await narrowBoth(project, await project.openHead(), source);
  const [before, after] = parts
    ? [await project.read(parts[0]), await project.read(parts[1])]
    : [(await project.loadHead()).book, book];
  return markInputs(book, findEditedFiles(before, after));
}

export function planAll(live: LiveProject): Promise<SnapshotPlan> {
  return live.once("Checking snapshots", async (onProgress) => {
    const { project } = live;
    const { source } = await live.load();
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
