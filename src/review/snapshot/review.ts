import type { Group } from "../text/groups.js";
import { type Decision, findPrunable } from "./apply.js";
import { groupSnapshotChanges } from "./changes.js";
import type { Pending, SnapshotFile, SnapshotPlan } from "./plan.js";

export type Question =
  | { kind: "change"; group: Group<Pending> }
  | { kind: "missing"; files: Pending[] }
  | { kind: "obsolete"; files: SnapshotFile[] };

export type Answer = "accept" | "reject" | "skip" | "quit";

export interface Review extends Decision {
  /** Files that hold an accepted change, and also one that was not. */
  heldBack: Pending[];
  /** The files behind the rejected changes. */
  rejected: string[];
}

export function listQuestions(plan: SnapshotPlan): Question[] {
  const questions: Question[] = groupSnapshotChanges(plan.changed).map((group) => ({ kind: "change", group }));
  if (plan.missing.length > 0) questions.push({ kind: "missing", files: plan.missing });
  if (findPrunable(plan).length > 0) questions.push({ kind: "obsolete", files: plan.obsolete });
  return questions;
}

/** Asks once for each distinct change. A file is written only if every change in it was accepted. */
export async function reviewSnapshots(
  plan: SnapshotPlan,
  ask: (question: Question, number: number, total: number) => Promise<Answer>,
): Promise<Review> {
  const prunable = findPrunable(plan);
  const questions = listQuestions(plan);

  const [accepted, declined] = [new Set<SnapshotFile>(), new Set<SnapshotFile>()];
  const rejected = new Set<string>();
  let answer: Answer | undefined;
  for (const [index, question] of questions.entries()) {
    if (answer !== "quit") answer = await ask(question, index + 1, questions.length);
    const files = question.kind === "change" ? question.group.subjects : question.files;
    for (const file of files) (answer === "accept" ? accepted : declined).add(file);
    if (answer === "reject" && question.kind === "change") for (const file of question.group.files) rejected.add(file);
  }

  const wanted = [...plan.missing, ...plan.changed].filter((file) => accepted.has(file));
  return {
    write: wanted.filter((file) => !declined.has(file)),
    remove: prunable.filter((file) => accepted.has(file)),
    heldBack: wanted.filter((file) => declined.has(file)),
    rejected: [...rejected],
  };
}
