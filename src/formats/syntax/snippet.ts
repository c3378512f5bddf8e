import { fail } from "../../core/model/diagnostic.js";
import type { Dialect, Node } from "../../core/model/template.js";

/** Template text, and where it stands. */
export interface Snippet {
  text: string;
  file: string;
  line: number;
  /** Its line breaks are not the file's. All of it stands on that one line, but for `breaks`. */
  flat?: boolean;
  /** Of a flat text that runs over several lines of the file: the offset at which each further line starts. */
  breaks?: number[];
  /** The YAML key that holds it, if one does. */
  key?: string;
  /** The file that its paths are relative to, if not its own. */
  base?: string;
  dialect: Dialect;
}

/** Says on which line of its file each part of a snippet stands. */
export class Placer {
  readonly snippet: Snippet;
  readonly #starts: readonly number[];

  constructor(snippet: Snippet) {
    const { text, flat, breaks = [] } = snippet;
    this.snippet = snippet;
    this.#starts = flat ? breaks : Array.from(text.matchAll(/\n/g), ({ index }) => index + 1);
  }

  lineAt(offset: number): number {
    let [low, high] = [0, this.#starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#starts[middle] as number) <= offset) low = middle + 1;
      else high = middle;
    }
    return this.snippet.line + low;
  }

  /** A flat text is cut where the file's lines start, so that each part has its own. */
  toText(start: number, end: number): Node[] {
    const { text, flat, line } = this.snippet;
    const inner = flat ? this.#starts.slice(this.lineAt(start) - line, this.lineAt(end - 1) - line) : [];
    return [start, ...inner].flatMap((from, at): Node[] => {
      const to = inner[at] ?? end;
      return from < to
        ? [{ type: "text", text: text.slice(from, to), line: this.lineAt(from), range: [from, to] }]
        : [];
    });
  }

  fail(offset: number, message: string, fix: string): never {
    return fail("bad-template", message, { file: this.snippet.file, line: this.lineAt(offset), fix });
  }
}

export const LITERALLY = "If it is meant as text, put it between {% raw %} and {% endraw %}.";
