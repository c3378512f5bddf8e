import type { Piece } from "../render/join.js";
import type { Machine } from "./machine.js";
import { Strings } from "./strings.js";

/** So far ahead is a line looked for, after a filter has dropped some. */
const LOOKAHEAD = 20;

const essenceOf = (line: string): string => line.replace(/\s+/g, "").toLowerCase();

/** Each line of some pieces, with where its first word was written. */
function listLines(pieces: readonly Piece[]): Piece[] {
  const lines: Piece[] = [];
  for (const { text, file, line, flat, variable } of pieces) {
    for (const [at, part] of text.split("\n").entries()) {
      const last = at === 0 ? lines.pop() : undefined;
      const place = last?.text.trim() ? last : { file, line: line + (flat || variable !== undefined ? 0 : at) };
      lines.push({ ...place, text: (last?.text ?? "") + part, flat: true });
    }
  }
  return lines;
}

/** Where the lines of `text` were written, given that it was made from these pieces. */
function retrace(pieces: readonly Piece[], text: string): Piece[] {
  const [old, fresh] = [listLines(pieces), text.split(/(?<=\n)/)];
  const essences = old.map((line) => essenceOf(line.text));
  let next = 0;
  return fresh.map((line) => {
    const essence = essenceOf(line);
    const ahead = essences.slice(next, next + LOOKAHEAD);
    const same = ahead.indexOf(essence);
    // A line that was reworded is the next that has words.
    const at = Math.min(next + Math.max(same >= 0 || !essence ? same : ahead.findIndex(Boolean), 0), old.length - 1);
    if (same >= 0 || essence) next = at + 1;
    return { ...(old[at] as Piece), text: line };
  });
}

/** What a template has printed. Text that passes through a macro, a variable or a filter keeps the lines that it was written on. */
export class Output {
  pieces: Piece[] = [];
  /** A template that extends another prints nothing itself. */
  muted = false;
  captures = 0;
  readonly strings = new Strings();
  readonly #m: Machine;
  /** By the text. */
  readonly #origins = new Map<unknown, () => Piece[]>();

  constructor(machine: Machine) {
    this.#m = machine;
  }

  emit(text: string, variable?: string, flat = this.#m.template.flat): void {
    this.#m.reserve(text.length);
    this.pieces.push({ text, file: this.#m.template.file, line: this.#m.line, variable, flat });
  }

  /** A string that a template holds is put down to the lines that it was written on. */
  #emitValue(text: string, variable?: string): void {
    const written = this.strings.find(text, variable);
    if (!written) {
      this.emit(text, variable, true);
      return;
    }
    const lines = written.flat ? [text] : text.split(/(?<=\n)/);
    this.#m.reserve(text.length);
    this.#m.spend(lines.length - 1);
    for (const [at, line] of lines.entries())
      this.pieces.push({ text: line, file: written.file, line: written.line + at, variable, flat: true });
  }

  /** Emits text that may have been captured. */
  replay(text: string, variable?: string): void {
    const origin = this.#origins.size > 0 ? this.#origins.get(text) : undefined;
    if (!origin) {
      this.#emitValue(text, variable);
      return;
    }
    const pieces = origin();
    this.#m.reserve(text.length);
    this.#m.spend(pieces.length);
    for (const piece of pieces) this.pieces.push({ ...piece, whole: variable !== undefined });
  }

  capture(run: () => void): string {
    const [outer, muted] = [this.pieces, this.muted];
    const pieces: Piece[] = [];
    [this.pieces, this.muted] = [pieces, false];
    this.captures++;
    run();
    this.captures--;
    [this.pieces, this.muted] = [outer, muted];
    this.#m.reserve(pieces.reduce((sum, { text }) => sum + text.length, 0));
    const text = pieces.map((piece) => piece.text).join("");
    if (text.trim() !== "") this.#origins.set(text, () => pieces);
    return text;
  }

  /** Notes that a result was made from these values. */
  derive(result: unknown, values: readonly unknown[]): void {
    if (this.#origins.size === 0 || typeof result !== "string" || result === "" || this.#origins.has(result)) return;
    const origins = values.flatMap((value) => this.#origins.get(value) ?? []);
    if (origins.length === 0) return;
    let pieces: Piece[] | undefined;
    this.#origins.set(result, () => {
      this.#m.reserve(result.length);
      pieces ??= retrace(
        origins.flatMap((origin) => origin()),
        result,
      );
      return pieces;
    });
  }
}
