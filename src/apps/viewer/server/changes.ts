import { hash } from "node:crypto";
import { unique } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { type Diagnostic, distinct, formatPlace, refuse } from "../../../core/model/diagnostic.js";
import { count } from "../../../core/model/wording.js";
import { diffProject } from "../../../review/diff/diff.js";
import type { BookDiff, Edit } from "../../../review/diff/result.js";
import {
  countReach,
  describeLooked,
  describeUnparsed,
  POSSIBLE_TITLE,
  possibleRows,
  summarize,
} from "../../../review/diff/summary.js";
import {
  describeEdit,
  describeExample,
  describePartly,
  listSections,
  type Section,
  tabulateReach,
} from "../../../review/diff/wording.js";
import { applyDecision } from "../../../review/snapshot/apply.js";
import { OUTLINE } from "../../../review/snapshot/paths.js";
import { listQuestions, type Question, reviewSnapshots } from "../../../review/snapshot/review.js";
import { displayPieces } from "../../../review/text/display.js";
import { type Hunk, plainRow } from "../../../review/text/hunks.js";
import type { LiveProject } from "./live.js";
import { findShowing } from "./match.js";
import { planAll } from "./overview.js";

/** One distinct change, ready to show. */
export interface Change {
  title: string;
  reach: string;
  /** A hunk's `label` gives its kind and its conditions. */
  hunks: (Hunk & { label?: string })[];
  /** What is known of its effect, beyond its lines. */
  logic?: string[];
  /** With a case or a context that shows it. */
  prompts: { name: string; where: string; case?: string; context?: Context }[];
  /** The snapshot questions that accepting it answers. */
  accepts: string[];
}

export interface Changes {
  summary: string;
  changes: Change[];
  problems: Diagnostic[];
  setAside?: BookDiff["setAside"];
}

const display = (hunk: Hunk): Hunk => ({
  ...hunk,
  rows: hunk.rows.map((row) => (row.kind === "context" ? row : { ...row, pieces: displayPieces(row) })),
});

function toChange({ edits, reach }: Section): Change {
  const notes = unique(edits.flatMap((edit) => describeExample(edit, String) ?? []));
  const prompts = reach.map((each) => {
    const [name, where, cases] = tabulateReach(each);
    const [first] = each.cases;
    if (!first) return { name, where: where || "no example found", case: OUTLINE };
    return { name, where: where || cases, context: first.context, case: first.context ? undefined : first.case };
  });
  return {
    title: (edits[0] as Edit).files.join(", "),
    reach: count(reach.length, "prompt"),
    hunks: edits.map(({ file, line, rows, ...edit }) => ({
      ...display({ file, line, rows }),
      label: describeEdit(edit),
    })),
    logic: notes.length > 0 ? notes : undefined,
    prompts,
    accepts: [],
  };
}

/** What a reviewer should know, though no rendered text shows it. */
function listNotices({ renamed, notWatched, partial, possible = [], unparsed = [] }: BookDiff): Change[] {
  const notice = (title: string, reach: string): Change => ({ title, reach, hunks: [], prompts: [], accepts: [] });
  return [
    ...renamed.map(({ from, to }) => notice(`${from} → ${to}`, "prompt renamed")),
    ...(notWatched ? toChanges(notWatched).changes : []).map((change) => ({
      ...change,
      reach: `${change.reach}, not watched`,
      prompts: [],
    })),
    ...possible.map((each) => ({
      ...notice(formatPlace(each), POSSIBLE_TITLE.toLowerCase()),
      hunks: [display({ rows: possibleRows(each) })],
    })),
    ...unparsed.map((each) => notice(formatPlace(each), describeUnparsed(each))),
    ...partial.map((item) => notice(item.prompt, describePartly(item))),
  ];
}

export function toChanges(diff: BookDiff): Changes {
  const edits = listSections(diff.edits).map(toChange);
  const others = diff.prompts
    .filter(({ status }) => status !== "changed" && status !== "logic-changed")
    .map((prompt): Change => {
      const hunks = prompt.rows ? [display({ rows: prompt.rows })] : [];
      return {
        title: prompt.name,
        reach: prompt.unwatched ? "no longer watched" : `prompt ${prompt.status}`,
        hunks,
        prompts: [],
        accepts: [],
      };
    });
  return {
    summary: `${summarize(diff)} ${describeLooked(diff)}`.trim(),
    setAside: diff.setAside,
    changes: [...edits, ...others, ...listNotices(diff)],
    problems: [...diff.errors, ...diff.weakened, ...diff.warnings],
  };
}

/** Only the words that differ, since those around them may be one case's own values. */
function essenceOf({ rows }: Hunk): string {
  const changed = rows.filter(({ kind }) => kind !== "context");
  const isMarked = changed.some(({ pieces }) => pieces.some((piece) => piece.changed));
  return JSON.stringify(
    changed.map(({ kind, pieces }) => [kind, pieces.filter((piece) => piece.changed || !isMarked)]),
  );
}

/** Its id is the hash of what it shows, so that nothing can be accepted unseen. */
function askAbout(question: Question): Change & { id: string } {
  const identify = (change: Omit<Change, "accepts">, seen: unknown): Change & { id: string } => {
    const id = hash("sha256", JSON.stringify([question.kind, seen]));
    return { ...change, id, accepts: [id] };
  };
  const subjects = question.kind === "change" ? question.group.subjects : question.files;
  const prompts = subjects.map(({ prompt: name, case: item }) => ({
    name,
    where: item === OUTLINE ? "its outline" : item,
    case: item,
  }));
  if (question.kind === "change") {
    const hunks = question.group.hunks.map(display);
    return identify(
      { title: question.group.files.join(", ") || "Removed text", reach: countReach(subjects), hunks, prompts },
      [question.group.files, hunks.map((hunk) => [hunk.line, essenceOf(hunk)])],
    );
  }
  if (question.kind === "obsolete") {
    const hunks = [{ rows: question.files.map(({ file }) => plainRow("removed", file)) }];
    return identify(
      { title: "Snapshots whose case is gone", reach: count(subjects.length, "file"), hunks, prompts: [] },
      hunks,
    );
  }
  const seen = question.files.map(({ text }) => hash("sha1", text));
  return identify({ title: "Cases with no snapshot yet", reach: countReach(subjects), hunks: [], prompts }, seen);
}

/** What has changed since the last commit, in every variant, and what the snapshots still lack. Where the two are one change, it is shown once. */
export function reviewWorkTree(live: LiveProject): Promise<Changes> {
  return live.once("Comparing", async (onProgress) => {
    const plan = await planAll(live);
    const diff = live.inGit ? await diffProject(live.project, { revisions: [], prompts: [], onProgress }) : undefined;
    const { summary = "This folder is not in git.", changes = [], problems = [] } = diff ? toChanges(diff) : {};
    const shown = [...changes];
    for (const { id, ...asked } of listQuestions(plan).map(askAbout)) {
      const same = findShowing(asked.hunks, shown);
      if (same) same.accepts.push(id);
      else changes.push(asked);
    }
    return { summary, changes, problems: distinct([...plan.errors, ...problems]), setAside: diff?.setAside };
  });
}

/** `earlier` are those accepted before, whose files had to wait for another change. */
export async function acceptChanges(
  live: LiveProject,
  ids: string[],
  earlier: string[],
): Promise<{ written: number; waiting: number }> {
  const plan = await planAll(live);
  const [accepted, unseen] = [new Set([...ids, ...earlier]), new Set(ids)];
  const review = await reviewSnapshots(plan, async (question) => {
    const { id } = askAbout(question);
    unseen.delete(id);
    return accepted.has(id) ? "accept" : "skip";
  });
  if (unseen.size > 0)
    refuse("superseded", "The files have changed since this was shown.", { fix: "Look at it again." });
  try {
    const { write, remove } = applyDecision(live.project.root, review);
    return { written: write.length + remove.length, waiting: review.heldBack.length };
  } finally {
    live.forget();
  }
}
