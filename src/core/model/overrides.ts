import { type Diagnostic, warning } from "./diagnostic.js";
import { quoteForShell } from "./wording.js";

export const TARGET_KINDS = ["body", "summary", "tool", "parameter", "tool-example", "task-example"] as const;
export type TargetKind = (typeof TARGET_KINDS)[number];

/** Other wording for one target. */
export interface Override {
  kind: TargetKind;
  target: string;
  /** The SHA-256 of the text that it was written to replace. */
  hash: string;
  text: string;
}

export interface Entry extends Override {
  line: number;
  /** Where `text` stands in the file. */
  place: { line: number; flat?: boolean };
}

export interface JudgedEntry extends Entry {
  state: "fresh" | "stale" | "orphaned";
  /** Whether it is fresh, and differs from the source. */
  applies: boolean;
}

/** A value to put at a path of keys into a prompt. */
export interface Patch {
  at: (string | number)[];
  value: unknown;
}

/** The overrides of one prompt under one tag. */
export interface Tag {
  name: string;
  file: string;
  entries: JudgedEntry[];
  patches: Patch[];
  /** Why the tag cannot be used. The prompt without it still can. */
  errors: Diagnostic[];
  /** Placeholders that the prompt does not have. */
  notes: Diagnostic[];
}

export function nameTarget({ kind, target }: Pick<Override, "kind" | "target">): string {
  return kind === "summary" ? `the summary of \`${target}\`` : `\`${target}\``;
}

export function describeUnfresh(prompt: string, { name, file, entries }: Tag): Diagnostic[] {
  const fix = `Run: promptbook override rebase ${[prompt, "--tag", name].map(quoteForShell).join(" ")}`;
  return entries
    .filter(({ state }) => state !== "fresh")
    .map((entry) => {
      const cause = entry.state === "stale" ? "the text that it replaces has changed" : "its target is gone";
      return warning(
        `${entry.state}-override`,
        `The override of ${nameTarget(entry)} under \`${name}\` is not applied: ${cause}.`,
        { file, line: entry.line, fix },
      );
    });
}
