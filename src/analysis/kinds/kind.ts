import type { PromptText } from "../outline/texts.js";
import type { Candidates } from "../space/candidates.js";
import type { Target } from "../targets/target.js";

/** Text as its author wrote it. */
export interface Written {
  body: string;
  file: string;
  line: number;
  flat?: boolean;
}

/** Something that a render reports when it shows it, and what that is called. */
export type Mark = [mark: object, label: string];

/** What analysis asks of a prompt. Each kind answers in a file of this folder. */
export interface Kind {
  /** Its bodies, as logic. */
  listTexts(): PromptText[];
  /** All the text that it can send, under any tag. */
  listWritten(): Written[];
  /** The texts that have a name, by which an override can replace them. */
  listTargets(): Target[];
  /** Its axes, beyond those of its rules and its tags. */
  listCandidates(): [key: string, Candidates][];
  /** What may or may not be rendered. With `all`, also what always is. */
  listMarks(all: boolean): Mark[];
  /** Roughly what a render costs, in characters. */
  weigh(): number;
}
