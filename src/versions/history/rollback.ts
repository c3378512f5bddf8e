import { isVerbatim, type Prompt, runsStep } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { toSortedJson } from "../../core/model/context.js";
import { type Diagnostic, distinct, error, fail, PromptbookError, warning } from "../../core/model/diagnostic.js";
import { count, listSome } from "../../core/model/wording.js";
import { type Edits, type Layer, openOverlay, takeLayer } from "../../repo/files/overlay.js";
import { pinListings } from "../../repo/files/source.js";
import { listIndex } from "../../repo/git/objects.js";
import { requireNoOperation } from "../../repo/git/operations.js";
import { requireCommit } from "../../repo/git/revisions.js";
import { identifyPrompt, identifyPrompts } from "../../repo/hash.js";
import { INDEX, type Project, type State, WORK_TREE } from "../../repo/project.js";
import { checkChange } from "../../review/check/check.js";
import { toScope } from "../../review/check/scope.js";
import { compareBooks } from "../../review/diff/compare.js";
import type { BookDiff } from "../../review/diff/result.js";
import { decide, toEdits } from "../../review/snapshot/apply.js";
import { findIfAny, isolateAs, locatePrompt, nameVersions, requireSound } from "./locate.js";
import { record, writeMessage } from "./record.js";
import { planRestore } from "./restore.js";
import type { Found } from "./versions.js";

export interface RollbackRequest {
  query: string;
  to: string;
  shared?: boolean;
  isolate?: boolean;
  dryRun?: boolean;
  reason?: string;
  verify: boolean;
}

export interface Rollback {
  prompt: string;
  /** The commit that it goes back to, and its hash there. */
  target: string;
  hash: string;
  /** Null if nothing was committed. */
  commit: string | null;
  files: string[];
  /** The other prompts that change with it. */
  affected: string[];
  diff: BookDiff;
  /** Why it was not done. */
  refusals: Diagnostic[];
  warnings: Diagnostic[];
  output: string;
}

/** The shared gates that have come to apply since. They are the project's rule, which one prompt's rollback does not lift. */
function findNewGates(past: Found, { book, prompt }: Found): string[] {
  const listIds = (each: Prompt): string[] =>
    [each, ...(each.stepPrompts ?? [])].flatMap(({ gates = [] }) => gates.map(({ id }) => id));
  const [had, shared] = [listIds(past.prompt), book.gates?.map(({ gate }) => gate.id) ?? []];
  return unique(listIds(prompt).filter((id) => shared.includes(id) && !had.includes(id)));
}

/** Without what a rollback leaves as it is: overrides that are newer, and these gates. */
function setAside(prompt: Prompt, gateIds: readonly string[]): Prompt {
  const gates = prompt.gates?.filter(({ id }) => !gateIds.includes(id));
  const stepPrompts = prompt.stepPrompts?.map((step) => setAside(step, gateIds));
  return { ...prompt, tags: undefined, gates: gates?.length ? gates : undefined, stepPrompts };
}

function verifyRestored(past: Found, { book }: State, name: string): Prompt {
  const prompt = book.prompts.find((candidate) => candidate.name === name);
  if (prompt) requireSound({ book, prompt });
  // The hash answers for every context, and the render for the hash.
  const then = { ...past, prompt: setAside(past.prompt, []) };
  const now = prompt ? { book, prompt: setAside(prompt, findNewGates(past, { book, prompt })) } : then;
  const sameHash = prompt && identifyPrompt(book, now.prompt) === identifyPrompt(past.book, then.prompt);
  const differs = (): boolean =>
    compareBooks(isolateAs(then, name), isolateAs(now, name)).changes.some(({ status }) => status === "changed");
  if (prompt && sameHash && !differs()) return prompt;
  return fail(
    "cannot-restore",
    `With its files restored, \`${name}\` would still not render as it did, so nothing was changed.`,
    {
      fix: "The book's links or settings have changed since. Restore those with `git restore --source`, and try again.",
    },
  );
}

/** The files that the index or the work tree holds in a state of the user's own: neither HEAD's, nor the one that we want. */
async function findDirty(project: Project, head: State, paths: string[], edits: Edits): Promise<string[]> {
  const committed = await takeLayer(head.source, paths);
  const layers: Layer[] = [
    await takeLayer(project.openTree((await listIndex(project.repository, paths)).tree), paths),
    await takeLayer(await project.open(), paths),
  ];
  const isOwn = (path: string, layer: Layer): boolean =>
    layer.get(path) !== edits.get(path) && toSortedJson(layer.get(path)) !== toSortedJson(committed.get(path));
  return paths.filter((path) => layers.some((layer) => isOwn(path, layer)));
}

/** A file that is only read in part, such as another prompt's, stays as it is if that part is the same. */
async function dropNeedless(project: Project, head: State, past: Found, name: string, edits: Edits): Promise<Edits> {
  const kept = new Map(edits);
  const wanted = identifyPrompt(past.book, past.prompt);
  for (const file of past.prompt.kind === "document" ? past.prompt.files.filter((each) => edits.has(each)) : []) {
    const without = new Map([...kept].filter(([path]) => path !== file));
    const book = await project.read(openOverlay(head.source, without), { queries: [name], fixtures: false });
    if (book.prompts.some((prompt) => prompt.name === name && identifyPrompt(book, prompt) === wanted))
      kept.delete(file);
  }
  return kept;
}

/**
 * What to restore depends on who else uses those files, and who that is depends on what is restored. So a plan is made for the prompt alone,
 * and stands if it comes out the same among all that it reaches. If not, it is made in the whole book.
 */
async function planSources(
  project: Project,
  start: State,
  past: Found,
  { name, isolate }: { name: string; isolate: boolean },
): Promise<{ head: State; next: State; sources: Edits }> {
  const plan = (head: State): Promise<Edits> => {
    const current = head.book.prompts.find((prompt) => prompt.name === name);
    return dropNeedless(project, head, past, name, planRestore({ past, head: head.book, current, isolate }));
  };
  const source = pinListings(start.source);
  if (!isolate && start.book.prompts.length > 0) {
    const sources = await plan(start);
    const [head, next] = await project.readFromHead(source, openOverlay(source, sources), { names: [name] });
    if (toSortedJson([...(await plan(head))]) === toSortedJson([...sources])) return { head, next, sources };
  }
  const head = await project.loadHead();
  const sources = await plan(head);
  return { head, next: await project.loadState(openOverlay(source, sources)), sources };
}

/** Whether it changes with the restored prompt by design: it runs that as a step, or is a file that that includes. */
function isPartOf(other: Prompt, restored: Prompt): boolean {
  return (
    runsStep(other, restored.name) ||
    (isVerbatim(other) && other.key === undefined && restored.files.includes(other.file))
  );
}

function describeAffected(name: string, affected: string[], isolate: boolean): Diagnostic {
  const message = `Restoring \`${name}\` would also change ${count(affected.length, "other prompt")}: ${listSome(affected, 50)}.`;
  const fix = isolate
    ? "They use its own file, of which there can be no copy. Use --shared to change them too."
    : `Add --isolate to give \`${name}\` its own copy of the old text, or --shared to change them too.`;
  return error("shared-change", message, { fix });
}

/** Makes a new commit after which a prompt renders as it did. */
export async function rollBack(project: Project, request: RollbackRequest): Promise<Rollback> {
  const { query, to, shared, isolate = false, dryRun, reason, verify } = request;
  if ([INDEX, WORK_TREE].includes(to))
    fail("bad-revision", `\`${to}\` is not a commit.`, { fix: "Name a commit or a version." });
  await requireCommit(project.repository, "HEAD");
  await requireNoOperation(project.repository);
  const start = await project.loadHead({ queries: [query] });
  const matched = findIfAny(start.book, query);
  // A file that does not parse stands for all of its keys, and the user means one of them.
  const known = query.includes("#") && isVerbatim(matched) && matched.key === undefined ? undefined : matched;
  const past = await locatePrompt(project, known?.name ?? query, to, "fixtures");
  requireSound(past);

  const name = known?.name ?? past.prompt.name;
  const { head, next, sources } = await planSources(project, start, past, { name, isolate });
  const restored = verifyRestored(past, next, name);

  const [old, fresh] = [identifyPrompts(head.book), identifyPrompts(next.book)];
  const affected = unique([...old.keys(), ...fresh.keys()]).filter(
    (other) => other !== name && old.get(other) !== fresh.get(other),
  );
  const plan = await checkChange(head.book, next, new Set(sources.keys()), toScope(next.book, [name, ...affected]));
  if (plan.errors.length > 0) throw new PromptbookError(distinct(plan.errors));
  const edits = new Map([...sources, ...toEdits(decide(plan, "update"))]);
  const files = [...edits.keys()];

  const dirty = await findDirty(project, head, [...new Set([...files, ...restored.files])], edits);
  const details = { line: 1, fix: "Commit or stash them first." };
  const strangers = affected.filter(
    (other) => old.has(other) && !next.book.prompts.some((each) => each.name === other && isPartOf(each, restored)),
  );
  const refusals = [
    ...(strangers.length > 0 && !shared ? [describeAffected(name, strangers, isolate)] : []),
    ...dirty
      .filter((file) => edits.has(file))
      .map((file) =>
        error("uncommitted-edits", "The rollback would overwrite uncommitted edits to this file.", {
          file,
          ...details,
        }),
      ),
  ];
  const warnings = dirty
    .filter((file) => !edits.has(file))
    .map((file) =>
      warning("uncommitted-edits", `Your uncommitted edits to this file stay, and still change \`${name}\`.`, { file }),
    );
  for (const id of findNewGates(past, { book: next.book, prompt: restored })) {
    const fix = "To do without it, list it under `exclude` in the prompt's `gateConfiguration`.";
    warnings.push(
      warning("newer-gate", `The shared gate \`${id}\` is newer, and still applies to \`${name}\`.`, {
        file: restored.file,
        fix,
      }),
    );
  }
  // A rollback is often urgent, and today's lint settings are no reason to hold it up.
  warnings.push(...plan.findings.map((finding) => ({ ...finding, severity: "warning" as const })));

  const hashes = await nameVersions(project, next.book, [name, ...affected]);
  const [target = "", hash = ""] = [past.commit, hashes.get(name)];
  const subject = `Roll back ${name} to ${past.prompt.version === undefined ? "" : `${past.prompt.version} at `}${target.slice(0, 12)}`;
  const recorded = [name, ...affected].map((each) => ({ name: each, hash: hashes.get(each) ?? null }));
  const message = `${writeMessage(reason?.trim() || subject, recorded)}Rollback-To: ${target}\n`;
  const proceed = !dryRun && refusals.length === 0 && files.length > 0;
  const made = proceed ? await record(project, edits, [{ message, paths: files }], verify) : undefined;

  const diff = compareBooks(head.book, next.book, { only: [name, ...affected] });
  const [commit = null] = made?.commits ?? [];
  return { prompt: name, target, hash, commit, files, affected, diff, refusals, warnings, output: made?.output ?? "" };
}
