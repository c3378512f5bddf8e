// Keeps what files were parsed to, by the hash of their text, from one run to the next.
import { hash } from "node:crypto";
import { isRecord } from "../../core/model/context.js";
import type { Cache } from "../cache.js";

/** To parse so few files is quicker than to read the cache, or to write it. */
const FEW = { read: 10, write: 50 };

/** Whether JSON gives it back as it is, apart from keys that hold nothing. */
function isPlain(value: unknown): boolean {
  if (Array.isArray(value)) return value.every((item) => item !== undefined && isPlain(item));
  if (isRecord(value)) return Object.getPrototypeOf(value) === Object.prototype && Object.values(value).every(isPlain);
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  return value === null || ["string", "boolean", "undefined"].includes(typeof value);
}

export class ParseCache {
  readonly #open: () => Cache<string> | undefined;
  readonly #few: typeof FEW;
  /** As JSON, by the hash of the key and the text. */
  #stored?: Map<string, string>;
  readonly #used = new Map<string, string>();
  #asked = 0;
  #unsaved = 0;

  constructor(open: () => Cache<string> | undefined, few = FEW) {
    this.#open = open;
    this.#few = few;
  }

  #load(): Map<string, string> {
    const lines = this.#open()?.read()?.split("\n") ?? [];
    return new Map(lines.map((line) => [line.slice(0, line.indexOf(" ")), line.slice(line.indexOf(" ") + 1)]));
  }

  recall<T>(key: string, text: string, compute: () => T): T {
    if (++this.#asked <= this.#few.read) return compute();
    this.#stored ??= this.#load();
    const id = hash("sha256", `${key}\0${text}`, "base64");
    const json = this.#stored.get(id);
    if (json !== undefined) {
      this.#used.set(id, json);
      return JSON.parse(json) as T;
    }
    const value = compute();
    if (isPlain(value)) {
      this.#used.set(id, JSON.stringify(value));
      this.#unsaved++;
    }
    return value;
  }

  save(): void {
    if (this.#unsaved <= this.#few.write) return;
    this.#unsaved = 0;
    // What other branches and commands use stays, as long as it is not most of the cache.
    const others = [...(this.#stored ?? [])].filter(([id]) => !this.#used.has(id)).slice(0, 2 * this.#used.size);
    this.#open()?.write([...this.#used, ...others].map((entry) => entry.join(" ")).join("\n"));
  }
}
