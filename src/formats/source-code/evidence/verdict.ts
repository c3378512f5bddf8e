import type { Role } from "../../../core/model/rendered.js";

/** What a text is to the model. */
export type Use = "instructions" | "a message" | "a tool's definition" | "a tool's result" | "a schema's descriptions";

/** Why a text is taken not to be sent. Users read these words, and programs may compare them. */
export type Reason =
  | "a log"
  | "an exception"
  | "a page"
  | "the terminal"
  | "SQL"
  | "code"
  | "a test"
  | "a recording"
  | "a backup"
  | "docs"
  | "a comment"
  | "a name or a pattern"
  | "settings"
  | "generated or vendored"
  | "a coding agent's instructions"
  | "marked to be ignored"
  | "far from any model";

export interface Sent {
  place: "prompt";
  use: Use;
  /** The evidence, in words. */
  why: string;
  role?: Role;
  /** Set if a name is all the evidence. */
  isByName?: boolean;
}

/** One of the three places in which every piece of prose ends. */
export type Verdict = Sent | { place: "possible" } | { place: "aside"; reason: Reason };

export const sent = (use: Use, why: string, role?: Role): Sent => ({ place: "prompt", use, why, role });
export const aside = (reason: Reason): Verdict => ({ place: "aside", reason });
export const POSSIBLE: Verdict = { place: "possible" };
