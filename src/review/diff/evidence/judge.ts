import { cutMessages, partsCounted } from "../../../analysis/tokens/count.js";
import type { Book, Case, Prompt } from "../../../core/model/book.js";
import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { findNew } from "../../../core/model/diagnostic.js";
import { partsSent, sameParts } from "../../../core/model/rendered.js";
import type { Outcome } from "../../../core/render/cases.js";
import type { Change, ChangeCollector } from "../../text/groups.js";
import { findCauses } from "../causes.js";
import type { Cost } from "../cost.js";
import { addCost } from "../cost.js";
import type { LogicCollector } from "../outline/groups.js";
import type { Subject } from "../reach.js";
import type { BookDiff, Sides, Status } from "../result.js";
import type { Filler } from "./filler.js";

/** What the shortcut for reworded fragments has learnt so far. */
export interface Rewordings {
  filler: Filler;
  /** By the way in which a case holds the edited fragments. */
  changes: Map<string, readonly Change<Subject>[]>;
}

/** What the comparisons of all the prompts of a book share. */
export interface Comparison {
  books: Sides<Book>;
  edited: ReadonlySet<string>;
  tokens: boolean;
  /** For the commands that show a change: the flags that name the new side. */
  flags: readonly string[];
  collector: ChangeCollector<Subject>;
  logic: LogicCollector;
  /** Without this, every case and variant is rendered. */
  rewordings?: Rewordings;
  result: BookDiff;
}

export interface Rendering {
  prompt: Prompt;
  item: Case;
  outcome: Outcome;
}

/** Compares renders of one prompt, two at a time, and keeps what they come to. */
export class Judge {
  /** That the new side has, and the old has not. */
  readonly holes: Diagnostic[] = [];
  cost?: Cost;

  constructor(readonly shared: Comparison) {}

  /** Hands the differences to the collector. Returns whether there are any. `cause` is their file, if that is known. */
  collect(subject: Subject, old: Rendering, fresh: Rendering, cause?: string): boolean {
    const { books, collector, tokens } = this.shared;
    const [earlier, rendered] = [old.outcome.rendered, fresh.outcome.rendered];
    if (!earlier || !rendered) return false;
    const [oldParts, parts] = [partsSent(earlier), partsSent(rendered)];
    if (sameParts(oldParts, parts)) return false;
    const before = { ...old, book: books.before, output: { ...earlier, ...old.item, messages: oldParts } };
    const after = { ...fresh, book: books.after, output: { ...rendered, ...fresh.item, messages: parts } };
    collector.add(subject, before.output, after.output, (edit) =>
      cause === undefined ? findCauses(edit, before, after) : [cause],
    );
    if (tokens) this.cost = addCost(this.cost, cutMessages(partsCounted(earlier)), cutMessages(partsCounted(rendered)));
    return true;
  }

  /** What became of a case, as far as errors tell. Undefined if both sides render, or neither. */
  judgeErrors(
    subject: Pick<Subject, "prompt" | "variant">,
    old: Outcome | undefined,
    { rendered, errors }: Outcome,
  ): Status | undefined {
    const { result } = this.shared;
    if (!rendered) {
      if (!old?.errors) result.errors.push(...errors);
      else if (!subject.variant) result.skipped.push(subject.prompt);
      return old?.errors ? undefined : "broken";
    }
    const holes = rendered.trace.warnings.filter(({ hole }) => hole);
    if (holes.length > 0) this.holes.push(...findNew(old?.rendered?.trace.warnings ?? [], holes));
    return old ? (old.rendered ? undefined : "fixed") : "added";
  }
}
