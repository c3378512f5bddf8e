import { checksWholeBook } from "../../analysis/lint/lint.js";
import type { Settings } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import {
  type Diagnostic,
  distinct,
  fail,
  findNew,
  isError,
  PromptbookError,
  warning,
} from "../../core/model/diagnostic.js";
import { findPrompt } from "../../core/model/find-prompt.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { openCache } from "../../repo/cache.js";
import { type Edits, openOverlay, takeLayer } from "../../repo/files/overlay.js";
import type { Source } from "../../repo/files/source.js";
import { pinFiles, pinListings } from "../../repo/files/source.js";
import { findIgnored } from "../../repo/git/objects.js";
import { identifyPrompts } from "../../repo/hash.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { Project, State } from "../../repo/project.js";
import { checkChange } from "../../review/check/check.js";
import { findChangedLinks, toScope } from "../../review/check/scope.js";
import { findEditedFiles } from "../../review/diff/compare.js";
import { decide, toEdits } from "../../review/snapshot/apply.js";
import { planWhole } from "../../review/snapshot/incremental.js";
import { planSnapshots, type SnapshotPlan } from "../../review/snapshot/plan.js";
import { type Batch, joinBatches, sortIntoBatches } from "./batches.js";
import { type Level, planBump } from "./bump.js";
import { findIfAny, nameVersions } from "./locate.js";
import type { Recorded } from "./record.js";
import { takeStrings } from "./strings.js";

export interface PlannedCommit {
  prompts: (Recorded & { version?: string })[];
  /** Sources, then snapshots. */
  files: string[];
}

export interface CommitPlan {
  commits: PlannedCommit[];
  /** To the work tree: raised versions, and snapshots. */
  edits: Edits;
  /** The files of which only some strings are committed, as the commits have them. */
  parts: Map<string, string>;
  /** Edited files of the book that are in none of the commits, or only in part. */
  left: string[];
  /** Lint's errors. */
  findings: Diagnostic[];
  warnings: Diagnostic[];
  /** The work tree, with the prompts that were named or that differ. */
  work: State;
}

function requireNoErrors(errors: readonly Diagnostic[]): void {
  if (errors.length > 0) throw new PromptbookError(distinct(errors));
}

async function raiseVersions(
  project: Project,
  head: State,
  work: State,
  names: string[],
  level: Level,
): Promise<Edits> {
  const [old, fresh] = [identifyPrompts(head.book), identifyPrompts(work.book)];
  const prompts = work.book.prompts.filter(({ name, version }) =>
    names.length > 0
      ? names.includes(name)
      : version !== undefined && old.has(name) && old.get(name) !== fresh.get(name),
  );
  requireNoErrors(names.length > 0 ? prompts.flatMap(({ errors }) => errors) : work.book.diagnostics.filter(isError));
  if (names.length === 0 && work.book.prompts.every(({ version }) => version === undefined)) {
    fail("bad-version", "No prompt declares a version to raise.", {
      fix: "Write `version: 1.0.0` in a prompt's file, or leave out --bump.",
    });
  }
  return planBump(project, { head: head.book, work: work.book }, prompts, level);
}

/** Those that decide what the prompts and their snapshots are. */
function describeSettings({ formatVersion, promptsDir, snapshotsDir, generatedCases, sources }: Settings): string {
  const entries = sources?.map(({ line, ...entry }) => [entry, line === undefined]);
  return JSON.stringify([formatVersion, promptsDir, snapshotsDir, generatedCases, entries]);
}

async function findBatches(
  project: Project,
  head: State,
  work: State,
): Promise<{ batches: Batch[]; edited: string[]; config: string[]; everything: boolean }> {
  const candidates = findEditedFiles(head.book, work.book);
  const ignored = (await work.source.findIgnored?.(candidates)) ?? new Set();
  const edited = candidates.filter((file) => !ignored.has(file));
  const shared = { ...work.book, prompts: work.book.prompts.filter(({ file }) => !ignored.has(file)) };
  const batches = sortIntoBatches(head.book, shared, new Set(edited));

  const links = await findChangedLinks(
    project,
    { before: head.source, after: work.source },
    work.book.settings.promptsDir,
  );
  const [old, fresh] = await Promise.all(
    [head, work].map(async ({ source }) => (await takeLayer(source, [CONFIG_FILE])).get(CONFIG_FILE)),
  );
  const resettled =
    head.book.prompts.length > 0 && describeSettings(head.book.settings) !== describeSettings(work.book.settings);
  // A new config file marks the project's root, so it goes into the first commit. Other edits to it are the user's.
  const config = old !== fresh && (old === null || resettled || head.book.prompts.length === 0) ? [CONFIG_FILE] : [];
  const everything = links.length > 0 || (resettled && config.length > 0);
  return {
    batches: everything ? [joinBatches(head.book, shared, batches, links)] : batches,
    edited,
    config,
    everything,
  };
}

/** Snapshots that are out of date although their prompts are as committed. */
async function findStale(
  project: Project,
  { source, book }: State,
  named: string[],
  done: string[],
): Promise<SnapshotPlan> {
  const plan =
    named.length > 0 || book.prompts.length === 0
      ? await planSnapshots(source, book, named.length > 0 ? toScope(book, named) : {})
      : (await planWhole(project, source, {}, openCache(project.root, "snapshots"))).plan;
  const isLeft = ({ prompt }: { prompt: string }): boolean => !done.includes(prompt);
  if (named.length > 0) requireNoErrors(plan.errors);
  return {
    ...plan,
    changed: plan.changed.filter(isLeft),
    missing: plan.missing.filter(isLeft),
    obsolete: plan.obsolete.filter(isLeft),
  };
}

/** Works out the commits, and checks each one in memory as the book will stand after it. Writes nothing. */
export async function planCommits(
  project: Project,
  queries: readonly string[],
  level?: Level,
  readsAll = false,
): Promise<CommitPlan> {
  const opened = await Promise.all([project.openHead(), project.open()]);
  const [committed, disk] = [pinListings(opened[0]), pinFiles(opened[1])];
  // Git works on this while the settings are read, and a failure is reported where it is awaited.
  project.findChange(committed, disk).catch(() => {});
  const isWhole =
    readsAll || (level !== undefined && queries.length === 0) || checksWholeBook(await project.loadSettings(disk));
  const readUpTo = (source: Source): Promise<[State, State]> =>
    project.readFromHead(committed, source, { queries, isWhole });
  let [head, work] = await readUpTo(disk);
  if (head.book.prompts.length === 0) requirePrompts(work.book);
  const named = queries.map(
    (query) => (findIfAny(work.book, query) ?? findIfAny(head.book, query) ?? findPrompt(work.book, query)).name,
  );
  if (named.length === 0) requireNoErrors(findNew(head.book.diagnostics, work.book.diagnostics).filter(isError));

  const edits = new Map(level && (await raiseVersions(project, head, work, named, level)));
  if (edits.size > 0) [head, work] = await readUpTo(openOverlay(work.source, new Map(edits)));
  const parts = takeStrings(head.book, work.book, named);
  if (parts.size > 0) [head, work] = await readUpTo(openOverlay(work.source, parts));

  const { batches, edited, config, everything } = await findBatches(project, head, work);
  if (everything && !isWhole) return planCommits(project, queries, level, true);
  const hashes = identifyPrompts(work.book);
  const commits: PlannedCommit[] = [];
  const findings: Diagnostic[] = [];
  // No error, since a run that was killed may have committed the prompts with versions and left the others.
  const idle = warning("nothing-to-bump", "No prompt that changed has a version left to raise.");
  const warnings = level && edits.size === 0 ? [idle] : [];

  const recordedSnapshots = new Map<string, string | null>();
  const add = ({ book }: State, { names, files }: Batch, plan: SnapshotPlan): void => {
    const snapshots = toEdits(decide(plan, "update"));
    for (const [file, text] of snapshots) for (const each of [edits, recordedSnapshots]) each.set(file, text);
    const versions = new Map(book.prompts.map(({ name, version }) => [name, version]));
    const prompts = names.map((name) => ({ name, hash: hashes.get(name) ?? null, version: versions.get(name) }));
    commits.push({ prompts, files: [...files, ...snapshots.keys()] });
  };

  let state = head;
  for (const { names, files: own } of batches.filter(
    ({ names }) => named.length === 0 || names.some((name) => named.includes(name)),
  )) {
    const files = [...(commits.length === 0 ? config : []), ...own];
    const onDisk = await planSnapshots(work.source, work.book, {
      ...toScope(work.book, names),
      findEdited: async () => new Set(files),
    });
    requireNoErrors(onDisk.errors);
    const layer = await takeLayer(work.source, files);
    const [last, next] = await project.readFromHead(state.source, pinListings(openOverlay(state.source, layer)), {
      names: [...names, ...named],
      isWhole,
    });
    const plan = await checkChange(last.book, next, new Set(files), toScope(next.book, names));
    requireNoErrors(plan.errors);
    const recorded = identifyPrompts(next.book);
    const differing = names.find((name) => recorded.get(name) !== hashes.get(name));
    if (differing !== undefined) {
      fail("ignored-file", `\`${differing}\` would not render from the commit as from the work tree.`, {
        fix: "Check with `git status --ignored` whether git ignores one of the files, and add it with `git add -f`.",
      });
    }
    for (const [file, text] of toEdits(decide(onDisk, "update"))) edits.set(file, text);
    add(next, { names, files }, plan);
    warnings.push(...plan.warnings);
    findings.push(...plan.findings);
    state = next;
  }

  // With the snapshots that these commits bring, the book is most often in a state that can be cached as passing.
  const stale = await findStale(
    project,
    { ...state, source: openOverlay(state.source, recordedSnapshots) },
    named,
    batches.flatMap(({ names }) => names),
  );
  const { write, remove } = decide(stale, "update");
  const ignored = await findIgnored(
    project.repository,
    [...write, ...remove].map(({ file }) => file),
  );
  const names = unique([...write, ...remove].filter(({ file }) => !ignored.has(file)).map(({ prompt }) => prompt));
  // These are prompts that nobody asked about, and so have not been read.
  if (names.length > 0 && named.length === 0 && !isWhole) return planCommits(project, queries, level, true);
  if (names.length > 0) add(state, { names, files: commits.length === 0 ? config : [] }, stale);

  const recorded = commits.flatMap(({ prompts }) => prompts);
  const published = await nameVersions(
    project,
    work.book,
    recorded.map(({ name }) => name),
  );
  for (const each of recorded) each.hash = published.get(each.name) ?? null;
  const taken = new Set(commits.flatMap(({ files }) => files));
  return {
    commits,
    edits,
    parts,
    left: unique([...edited.filter((file) => !taken.has(file)), ...parts.keys()]),
    findings: distinct(findings),
    warnings: distinct(warnings),
    work,
  };
}
