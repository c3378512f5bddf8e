import { abridgedOutlineOf } from "../../analysis/outline/outline.js";
import { listSnapshotCases } from "../../analysis/space/generate.js";
import { type Book, type Case, isInCode, type Prompt, type Settings } from "../../core/model/book.js";
import { groupBy, sortBy } from "../../core/model/collections.js";
import { withoutComputed } from "../../core/model/computed.js";
import { type Diagnostic, distinct, error, isError } from "../../core/model/diagnostic.js";
import { partsSent, type Rendered } from "../../core/model/rendered.js";
import { isSampled } from "../../core/model/traits.js";
import { renderCase, tryCase } from "../../core/render/cases.js";
import { dirName, stemOf } from "../../formats/common/paths.js";
import { encodeSnapshot, readHeader, SNAPSHOT_VERSION } from "../../formats/snapshot.js";
import type { Source } from "../../repo/files/source.js";
import { hasChanged } from "../../repo/reach/prompts.js";
import type { CaseRef } from "../diff/result.js";
import type { Golden, GoldenScope } from "./goldens.js";
import { listGoldens, readFolders } from "./goldens.js";
import { OUTLINE, snapshotFolder, snapshotPath } from "./paths.js";
import { type Make, Repeats } from "./repeats.js";

export interface SnapshotFile extends CaseRef {
  file: string;
}

/** A golden file that would have to be written. */
export interface Pending extends SnapshotFile {
  text: string;
  /** What the file holds now, if there is one. */
  previous?: string;
  /** Both are absent for an outline. */
  item?: Case;
  rendered?: Rendered;
  /** The prompt's own file. */
  source: string;
  /** Equal for the files that one edit changed in the same way. */
  repeat?: string;
}

/** An error, and the case that it stops. Both names are null for a broken file that no prompt uses. */
export interface CaseError extends Diagnostic {
  prompt: string | null;
  case: string | null;
}

/** How the golden files stand against the book. Nothing has been written. */
export interface SnapshotPlan {
  matched: number;
  changed: Pending[];
  missing: Pending[];
  obsolete: SnapshotFile[];
  errors: CaseError[];
  warnings: Diagnostic[];
  formatVersion?: number;
}

export interface PlanOptions extends GoldenScope {
  strict?: boolean;
  /** The files that the change under review edits. Without this, none. */
  findEdited?(): Promise<ReadonlySet<string> | undefined>;
  onFolder?(folder: string, goldens: readonly Golden[]): void;
  onPrompt?(prompt: Prompt, matched: number, warned: boolean): void;
  /** Is awaited, so it can let other work in. */
  onProgress?(done: number, total: number): unknown;
}

function checkGolden({ file, content }: Golden): Diagnostic[] {
  if (typeof content !== "string") return [{ ...content, fix: "Delete the snapshot, and run `promptbook snapshot`." }];
  if ((readHeader(content)?.version ?? 0) <= SNAPSHOT_VERSION) return [];
  const details = { file, line: 1, fix: "Upgrade git-promptbook." };
  return [error("newer-snapshot", "This snapshot was written in a newer format.", details)];
}

/** Only a file with our header can be obsolete; anything else in the folder belongs to someone else. */
function findObsolete(unclaimed: Iterable<Golden>, errors: CaseError[]): SnapshotFile[] {
  const broken = new Set(errors.map(({ prompt }) => prompt));
  return [...unclaimed].flatMap(({ file, content }) => {
    const header = typeof content === "string" ? readHeader(content) : undefined;
    if (!header || header.version > SNAPSHOT_VERSION) return [];
    const prompt = header.prompt ?? stemOf(dirName(file));
    return broken.has(prompt) ? [] : [{ prompt, case: header.case ?? stemOf(file), file }];
  });
}

/** What a golden file should hold, or why that is not known. */
type Wanted = Pick<Pending, "case" | "item" | "rendered"> & { text?: string; errors?: Diagnostic[] };

function encodeCase({ name }: Prompt, item: Case, rendered: Rendered): string {
  return encodeSnapshot({ prompt: name, case: item.name, context: item.context, messages: partsSent(rendered) });
}

function toMake(prompt: Prompt, item: Case, strict?: boolean): Make {
  return () => {
    const rendered = renderCase(prompt, item, { strict, brief: true });
    return { rendered, text: encodeCase(prompt, item, rendered) };
  };
}

function listWanted(prompt: Prompt, settings: Settings, strict?: boolean): Wanted[] {
  const cases = listSnapshotCases(prompt, settings).map((item): Wanted => {
    const { rendered, errors } = tryCase(prompt, item, { strict, brief: true });
    return { case: item.name, item, rendered, text: rendered && encodeCase(prompt, item, rendered), errors };
  });
  // Samples are all that is known of their prompt, and any case of a prompt in source code shows all its pieces.
  if (settings.formatVersion < 2 || isSampled(prompt) || isInCode(prompt) || prompt.errors.length > 0) return cases;
  const twin = cases.find((each) => each.case.toLowerCase() === OUTLINE);
  const details = { file: twin?.item?.file, line: 1, fix: "Rename the fixture." };
  if (twin)
    return [
      ...cases.filter((each) => each !== twin),
      { case: OUTLINE, errors: [error("bad-name", `\`${OUTLINE}\` names a prompt's outline.`, details)] },
    ];
  const header = encodeSnapshot({ prompt: prompt.name, case: OUTLINE, context: {}, messages: [] });
  return [...cases, { case: OUTLINE, text: `${header}\n${abridgedOutlineOf(prompt)}\n` }];
}

export async function planSnapshots(source: Source, book: Book, options: PlanOptions = {}): Promise<SnapshotPlan> {
  const { prompts, others, strict } = options;
  const plan: SnapshotPlan = { matched: 0, changed: [], missing: [], obsolete: [], errors: [], warnings: [] };
  const due = prompts ?? book.prompts;
  const byFolder = groupBy(due, ({ name }) => snapshotFolder(book.settings.snapshotsDir, name).normalize("NFC"));
  const goldens = new Map<string, Golden>();
  const repeats = new Repeats();
  /** Earlier releases did not follow computed names. Their golden files stand until one of the prompt's files is edited. */
  const findEarlierForm = async (prompt: Prompt, earlier: Prompt): Promise<Wanted[] | undefined> => {
    const wanted = listWanted(earlier, book.settings, strict);
    const isKept = ({ case: name, text }: Wanted): boolean =>
      text !== undefined &&
      goldens.get(snapshotPath(book.settings.snapshotsDir, prompt.name, name).normalize("NFC"))?.content === text;
    return wanted.every(isKept) && !hasChanged(prompt.files, (await options.findEdited?.()) ?? new Set())
      ? wanted
      : undefined;
  };
  const check = (prompt: Prompt, earlier?: Wanted[]): void => {
    const [matched, warnings] = [plan.matched, plan.warnings.length];
    for (const { text, errors: faults, ...wanted } of earlier ?? listWanted(prompt, book.settings, strict)) {
      const subject = { prompt: prompt.name, case: wanted.case };
      const file = snapshotPath(book.settings.snapshotsDir, prompt.name, wanted.case);
      const golden = goldens.get(file.normalize("NFC"));
      goldens.delete(file.normalize("NFC"));
      const errors = faults ?? (golden ? checkGolden(golden) : []);
      plan.errors.push(...errors.map((diagnostic) => ({ ...subject, ...diagnostic })));
      if (text === undefined || errors.length > 0) continue;
      plan.warnings.push(...(wanted.rendered?.trace.warnings.filter(({ hole }) => hole) ?? []));
      const pending = { ...subject, ...wanted, file, text, source: prompt.file };
      if (!golden) plan.missing.push(pending);
      else if (golden.content === text) plan.matched++;
      else {
        const changed = { ...pending, file: golden.file, previous: String(golden.content) };
        plan.changed.push(wanted.item ? repeats.mark(changed, toMake(prompt, wanted.item, strict)) : changed);
      }
    }
    options.onPrompt?.(prompt, plan.matched - matched, plan.warnings.length > warnings || earlier !== undefined);
  };

  let done = 0;
  for await (const [folder, found] of readFolders(source, await listGoldens(source, book.settings, options), [
    ...byFolder.keys(),
  ])) {
    options.onFolder?.(folder, found);
    for (const golden of found) goldens.set(golden.file.normalize("NFC"), golden);
    for (const prompt of byFolder.get(folder) ?? []) {
      const earlier = withoutComputed(prompt);
      check(prompt, earlier === prompt ? undefined : await findEarlierForm(prompt, earlier));
      await options.onProgress?.(++done, due.length);
    }
  }

  const general = prompts && !others ? [] : book.diagnostics;
  const elsewhere = others?.flatMap((prompt) => [prompt, ...prompt.fixtures].flatMap(({ errors }) => errors)) ?? [];
  const stopping = new Set(
    [...plan.errors, ...elsewhere].map(({ file, line, message }) => `${file}:${line}:${message}`),
  );
  const strays = general.filter((item) => isError(item) && !stopping.has(`${item.file}:${item.line}:${item.message}`));
  plan.errors.push(...strays.map((diagnostic) => ({ prompt: null, case: null, ...diagnostic })));
  plan.warnings = distinct([...general.filter((item) => !isError(item)), ...plan.warnings]);
  plan.obsolete = findObsolete(
    sortBy(goldens.values(), ({ file }) => file),
    plan.errors,
  );
  return plan;
}
