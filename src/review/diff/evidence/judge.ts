import type { Axis, Point } from "../../../analysis/space/axes.js";
import { cutMessages, partsCounted } from "../../../analysis/tokens/count.js";
import type { Case, Prompt } from "../../../core/model/book.js";
import { type Diagnostic, findNew } from "../../../core/model/diagnostic.js";
import type { Outcome } from "../../../core/render/cases.js";
import { addCost, type Cost } from "../cost.js";
import type { CaseChange, Sides, Status, VariantCount } from "../result.js";
import { isSameResult } from "./results.js";

/** Contexts for which both sides of a diff render alike. */
export interface Variant {
  points: Point[];
  /** Variants that an edit changes in the same way may be taken as one. */
  count: number;
  space: VariantCount & { axes: Axis[] };
}

/** A context in which the two versions of a prompt differ: a written case, a variant, or what a search found. */
export interface Example {
  prompts: Sides<Prompt>;
  item: Case;
  /** Set for a case that either side has. `isCurrent` says that the new one has it. */
  written?: { isCurrent: boolean };
  variant?: Variant;
  /** The ids of the fragments that the new side renders. */
  fragments?: readonly string[];
  /** Set if this side has an error there, and the other has none. */
  refusedBy?: keyof Sides<unknown>;
}

/** Compares the renders of one prompt, two at a time, and keeps what they come to. */
export class Judge {
  readonly changes: CaseChange[] = [];
  /** Those that the new side has, and the old has not. */
  readonly errors: Diagnostic[] = [];
  readonly holes: Diagnostic[] = [];
  /** Whether a written case fails on both sides. */
  hasSkipped = false;
  cost?: Cost;

  constructor(
    readonly name: string,
    readonly countsTokens: boolean,
  ) {}

  /** Whether both sides render, and differ. */
  differs(old: Outcome, fresh: Outcome): boolean {
    const [before, after] = [old.rendered, fresh.rendered];
    if (!before || !after || isSameResult(old, fresh)) return false;
    if (this.countsTokens)
      this.cost = addCost(this.cost, cutMessages(partsCounted(before)), cutMessages(partsCounted(after)));
    return true;
  }

  /** What became of a case, as far as errors tell. Undefined if both sides render, or neither. */
  judgeErrors(old: Outcome | undefined, { rendered, errors }: Outcome): Status | undefined {
    if (!rendered) {
      if (!old?.errors) this.errors.push(...errors);
      return old?.errors ? undefined : "broken";
    }
    const holes = rendered.trace.warnings.filter(({ hole }) => hole);
    if (holes.length > 0) this.holes.push(...findNew(old?.rendered?.trace.warnings ?? [], holes));
    return old ? (old.rendered ? undefined : "fixed") : "added";
  }
}
