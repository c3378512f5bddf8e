import { hash } from "node:crypto";
import type { Patch, TargetKind } from "../../core/model/overrides.js";
import type { Wording } from "../../core/model/sections.js";

/** A text of a prompt that an override can replace. */
export interface Target {
  kind: TargetKind;
  name: string;
  /** Normalised. */
  text: string;
  /** Of the fragment, or of the item. */
  id: string;
  file: string;
  line: number;
  /** If it is filled in when rendered: what it is now, so that a new text can be read the same way. */
  wording?: Wording;
  /** Where the file holds it, as keys into its YAML or JSON. Without this, it stands at `line` as it is. */
  keys?: Patch["at"];
  /** The text of its file with another text for it, where neither `keys` nor `line` says how. */
  write?(source: string, text: string): string;
  /** Turns a text into the data that stands at `keys`. Throws if it cannot be that. */
  parse?(text: string): unknown;
  /** It is put together from several places, and so cannot be written back. */
  scattered?: boolean;
  patch(wording: Wording): Patch[];
}

export function normalize(text: string): string {
  return text.replace(/\r\n?/g, "\n").trim();
}

export function hashText(text: string): string {
  return hash("sha256", normalize(text));
}
