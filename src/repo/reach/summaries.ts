// The stored half of the index of reach: what each blob may provide and need, so that a later run need not open it.

import { sortBy } from "../../core/model/collections.js";
import type { Cache } from "../cache.js";

/** What a search of one file would find. It depends on nothing but the file's path and its blob. */
export interface Summary {
  /** The name of the format that owns it, if its text decides that. */
  format: string;
  /** The names of the files that it may need, with a slash between them. */
  needs: string;
  /** The words among which are the names of the prompts and fragments that it provides and needs. */
  words: string;
}

/** A file in the prompts folder, or one that the settings name, or one that is only included. Each is summed up in its own way. */
export type Standing = "listed" | "named" | "included";

/** A record is the path, then the standing's first letter, the blob, and the three fields of the summary. */
const FIELDS = 6;

/** To read so few files is quicker than to write the cache. */
const FEW = 100;

/** So many summaries are kept for other branches and commands, besides those that this run used. */
const MAX_SPARE = 50_000;

type Stored = [path: string, standing: string, oid: string, format: string, needs: string, words: string];

export class Summaries {
  readonly #open: () => Cache<string> | undefined;
  readonly #few: number;
  /** The fields of all the records, which are in the order of their paths. A map of tens of thousands would take longer to make than to use. */
  #fields?: string[];
  #isUsed = new Uint8Array();
  /** Files are asked about in order, so the next is most often in this record. */
  #next = 0;
  #added: Stored[] = [];

  constructor(open: () => Cache<string> | undefined, few = FEW) {
    this.#open = open;
    this.#few = few;
  }

  #take(fields: string[]): string[] {
    [this.#fields, this.#isUsed] = [fields, new Uint8Array(fields.length / FIELDS)];
    return fields;
  }

  /** Reads the cache, if that has not been done yet. */
  load(): string[] {
    if (this.#fields) return this.#fields;
    const text = this.#open()?.read();
    return this.#take(text ? text.split("\0") : []);
  }

  /** The first record whose path is not before this one. */
  #seek(fields: readonly string[], path: string): number {
    if (fields[this.#next * FIELDS] === path && fields[(this.#next - 1) * FIELDS] !== path) return this.#next;
    let [low, high] = [0, fields.length / FIELDS];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((fields[middle * FIELDS] as string) < path) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  find(standing: Standing, path: string, oid: string): Summary | undefined {
    const fields = this.load();
    for (let record = this.#seek(fields, path); fields[record * FIELDS] === path; record++) {
      const at = record * FIELDS;
      if (fields[at + 2] !== oid || fields[at + 1] !== standing[0]) continue;
      this.#isUsed[record] = 1;
      this.#next = record + 1;
      return { format: fields[at + 3], needs: fields[at + 4], words: fields[at + 5] } as Summary;
    }
    return undefined;
  }

  /** Whether so many new summaries would be saved. If not, they are not worth making. */
  wouldSave(count: number): boolean {
    return this.#added.length + count > this.#few;
  }

  add(standing: Standing, path: string, oid: string, { format, needs, words }: Summary): void {
    this.#added.push([path, standing.charAt(0), oid, format, needs, words]);
  }

  save(): void {
    if (!this.wouldSave(0)) return;
    const [fields, records] = [this.load(), this.#added];
    let spare = 0;
    for (const [record, isUsed] of this.#isUsed.entries())
      if (isUsed || ++spare <= MAX_SPARE) records.push(fields.slice(record * FIELDS, (record + 1) * FIELDS) as Stored);
    const text = sortBy(records, ([path]) => path)
      .map((record) => record.join("\0"))
      .join("\0");
    this.#open()?.write(text);
    [this.#added, this.#fields] = [[], undefined];
  }
}
