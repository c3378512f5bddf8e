import type { Method } from "../../analysis/space/points.js";
import type { Context } from "../../core/model/context.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import type { Message } from "../../core/model/rendered.js";
import type { Hunk, Row } from "../text/hunks.js";
import type { Cost } from "./cost.js";

export type Status = "changed" | "logic-changed" | "added" | "removed" | "broken" | "fixed";

export interface Sides<T> {
  before: T;
  after: T;
}

export interface CaseRef {
  prompt: string;
  case: string;
  /** Set if this is no written case, but the smallest variant that shows a change which none of those does. */
  context?: Context;
}

export interface CaseChange extends CaseRef {
  status: Status;
}

export interface VariantCount {
  changed: number;
  /** The variants of both sides together, as far as they were compared. */
  total: number;
  method: Method;
  /** They are only samples of what the prompt's templates can be given, so their numbers mean little. */
  sampled?: boolean;
}

export interface PromptChange {
  name: string;
  status: Status;
  renamedFrom?: string;
  /** Set for one that is removed, if its file is still there, and the settings no longer name it. */
  unwatched?: boolean;
  /** For a prompt that has no output on one side: how its first case reads on the other. */
  preview?: { case: string; messages: Message[] };
  /** For a new or removed prompt: its file, and all its lines, with every branch. */
  file?: string;
  rows?: Row[];
  /** Other prompts include it, and nothing says that it is sent by itself. Reports do not count it. */
  isPartial?: boolean;
  variants?: VariantCount;
  tokens?: Cost;
}

/** The variants of one prompt that a change reaches. */
export interface VariantReach extends VariantCount {
  prompt: string;
  /** Exactly where the change appears; empty for everywhere. Absent if that has no short wording, or is not known. */
  condition?: string;
  /** The smallest context that shows it. */
  example: Context;
  /** Where the opposite change appears, as it does when a text's condition is edited. */
  reverse?: Pick<VariantReach, "condition" | "example">;
}

/** A context that shows a change. */
export interface Showing {
  prompt: string;
  context: Context;
  /** It renders the new side there. */
  command: string;
  /** Set if this side has an error there, and the other has none. */
  refusedBy?: keyof Sides<unknown>;
}

/** `source` is an edit to a file that does not load on one side, as it is written. */
export type EditKind =
  "text" | "white space" | "moved" | "condition" | "loop" | "logic" | "setting" | "fixture" | "source";

/** Where an edit appears in one prompt. */
export interface Reach {
  prompt: string;
  /** The conditions that it has in this prompt, beyond those that it has in all. */
  when?: string;
  isPartial?: boolean;
  /** The written cases that show it, or else one example. Empty if none was found. */
  cases: CaseRef[];
  variants?: VariantReach;
}

/** One change, at one place, however many prompts have it. */
export interface Edit {
  kind: EditKind;
  /** Where its text is written. */
  file: string;
  line: number;
  /** The edited files that bring it about. */
  files: string[];
  /** Such as `when customer.vip`. Empty if no condition leads to it in all its prompts. */
  when: string;
  rows: Row[];
  reach: Reach[];
  /** It is only text and variables, so a render that shows it shows all of it. */
  isPlain: boolean;
  /** `effect` is what an edit that is not plain does to the rendered text there. */
  example?: Showing & { case: string; isWritten: boolean; effect: Row[] };
}

/** A change to outlines that rendered text does not show whole: an edited condition, or text that no example was found for. */
export interface LogicGroup {
  files: string[];
  prompts: string[];
  hunks: Hunk[];
  example?: Showing;
  /** Those of `prompts` in which no example was found. */
  withoutExample: string[];
  /** Its text is among the rendered changes, for other prompts. */
  shownElsewhere?: boolean;
}

export interface ChangeGroup {
  files: string[];
  prompts: string[];
  cases: CaseRef[];
  variants: VariantReach[];
  hunks: Hunk[];
  example: Showing;
}

/** A prompt with too many contexts to compare them all. */
export interface Partly {
  prompt: string;
  method: Method;
  contexts: number;
  tried: number;
}

/** Changed prose that is under no prompt, and that nothing shows not to be sent. */
export interface Possible {
  file: string;
  line: number;
  /** Its changed lines. One side is empty if the text came or went. */
  before: string;
  after: string;
  /** Why its file was not parsed, if that is so. It goes on from "The file". */
  unparsed?: string;
}

/** All that a change does to prose outside the prompts. */
export interface OtherProse {
  possible: Possible[];
  setAside: { file: string; line: number; reason: string }[];
  /** With `isPart`, the rest of the file was read. */
  unparsed: { file: string; line: number; reason: string; isPart?: boolean }[];
  /** The changed files: all of them, those that are no part of a watched prompt's files, and those of source code. */
  looked: { files: number; others: number; code: number };
}

/** The fields of `OtherProse` and `notWatched` are there if two revisions were compared whole. */
export interface BookDiff extends Partial<OtherProse> {
  /** The changes to prompts that the settings leave out. */
  notWatched?: BookDiff;
  edits: Edit[];
  changes: CaseChange[];
  prompts: PromptChange[];
  /** The edits again, as earlier releases give them. */
  groups: ChangeGroup[];
  logic: LogicGroup[];
  /** With or without a change. */
  renamed: { from: string; to: string }[];
  /** Expectations and lint settings that ask less than they did. */
  weakened: Diagnostic[];
  /** Changed files and keys that look like prompts, and that no source covers. */
  unwatched: string[];
  /** Every file of the book whose text differs, whether or not the output does. */
  editedFiles: string[];
  /** Only the prompts whose files differ are compared. The others cannot have changed. */
  compared: { prompts: number; cases: number; variants: number };
  partial: Partly[];
  /** What is wrong now and was not before. */
  errors: Diagnostic[];
  warnings: Diagnostic[];
  /** Prompts that are broken on both sides, so that nothing can be said about them. */
  skipped: string[];
}
