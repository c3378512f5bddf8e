import { createInterface } from "node:readline";
import { fail } from "../../core/model/diagnostic.js";
import { count, listSome, reveal } from "../../core/model/wording.js";
import type { SnapshotPlan } from "../../review/snapshot/plan.js";
import { type Answer, type Question, type Review, reviewSnapshots } from "../../review/snapshot/review.js";
import { showSnapshotFiles, showSnapshotGroup } from "./snapshot.js";
import { type Style, styleFor } from "./style.js";

const ANSWERS: readonly Answer[] = ["accept", "reject", "skip", "quit"];

function showQuestion(question: Question, style: Style): string[] {
  if (question.kind === "change") return showSnapshotGroup(question.group, style);
  const title = question.kind === "missing" ? "Write snapshots for these new cases" : "Delete these obsolete snapshots";
  return showSnapshotFiles(title, question.files, style);
}

export function requireTerminal(): void {
  if (process.stdin.isTTY && process.stderr.isTTY) return;
  fail("no-terminal", "--review asks questions, and there is no terminal to ask them on.", {
    fix: "See the changes with `promptbook snapshot --check`, and accept them with `promptbook snapshot --update`.",
  });
}

/** Asks on the terminal. Ctrl-D ends the review and keeps the answers so far; Ctrl-C writes nothing. */
export async function askForReview(plan: SnapshotPlan): Promise<Review> {
  const style = styleFor(process.stderr);
  const say = (text: string): boolean => process.stderr.write(text);
  const input = createInterface({ input: process.stdin, terminal: false });
  const lines = input[Symbol.asyncIterator]();

  const review = await reviewSnapshots(plan, async (question, number, total) => {
    say(`\n${style.bold(`[${number}/${total}]`)} ${showQuestion(question, style).join("\n")}\n\n`);
    for (;;) {
      say("(a)ccept, (r)eject, (s)kip or (q)uit? ");
      const { done, value } = await lines.next();
      if (done) return "quit";
      const typed = String(value).trim().toLowerCase();
      const answer = ANSWERS.find((word) => typed !== "" && word.startsWith(typed));
      if (answer) return answer;
    }
  }).finally(() => input.close());

  const { heldBack, rejected } = review;
  if (heldBack.length > 0)
    say(`\n${count(heldBack.length, "snapshot")} not written, for holding a change that you did not accept.\n`);
  if (rejected.length > 0)
    say(`\nThe check fails until the rejected edits are undone: ${listSome(rejected.map(reveal))}\n`);
  return review;
}
