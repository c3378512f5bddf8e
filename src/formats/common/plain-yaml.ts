// Most YAML in a book is words in lists and mappings. The parser takes a millisecond or more for such a file, which would be most of the
// cost of reading a book. This reads that subset alone, gives up on anything else, and is held to the parser by a property test.

const WORD = String.raw`[A-Za-z][\w./-]*`;
const PAIR = new RegExp(`^(${WORD}):(?: +(.+))?$`);
const SENTENCE = /^[A-Za-z][\w ,.;()'/?!-]*$/;
const FLOW_TOKEN = new RegExp(` *(${WORD}(?:: )?|[^ ])`, "g");
/** Words that are no text. */
const RESERVED = /^(?:true|false|null)$/i;
const MAX_DEPTH = 8;

interface Line {
  number: number;
  indent: number;
  text: string;
}

/** Thrown at whatever is outside the subset. */
const GIVE_UP = Symbol();

function giveUp(): never {
  throw GIVE_UP;
}

function toText(word: string): string {
  return SENTENCE.test(word) && !RESERVED.test(word) ? word : giveUp();
}

function put(mapping: Record<string, unknown>, key: string, value: unknown): void {
  if (Object.hasOwn(mapping, toText(key))) giveUp();
  mapping[key] = value;
}

/** `[a, b]` or `{ a: b }`, on one line. */
function readFlow(text: string): unknown {
  const tokens = Array.from(text.matchAll(FLOW_TOKEN), (match) => match[1] as string);
  let at = 0;
  const next = (): string => tokens[at++] ?? giveUp();
  const read = (depth: number): unknown => {
    const first = next();
    if (first !== "[" && first !== "{") return toText(first);
    const [close, list, mapping] = [first === "[" ? "]" : "}", [] as unknown[], {}];
    for (let token = tokens[at] === close ? next() : ","; token !== close; token = next()) {
      if (token !== "," || depth > MAX_DEPTH) giveUp();
      const key = first === "{" ? next() : undefined;
      if (key === undefined) list.push(read(depth + 1));
      else put(mapping, key.endsWith(": ") ? key.slice(0, -2) : giveUp(), read(depth + 1));
    }
    return first === "[" ? list : mapping;
  };
  const value = read(0);
  return at === tokens.length ? value : giveUp();
}

class BlockReader {
  /** For each block, the line of each of its keys or items. */
  readonly places = new Map<unknown, Map<string, number>>();
  readonly #lines: Line[];
  #at = 0;

  constructor(lines: Line[]) {
    this.#lines = lines;
  }

  #readValue(text: string): unknown {
    this.#at++;
    return text[0] === "[" || text[0] === "{" ? readFlow(text) : toText(text);
  }

  #readItem(line: Line, depth: number): unknown {
    const text = line.text.slice(2);
    if (!PAIR.test(text)) return this.#readValue(text);
    this.#lines[this.#at] = { number: line.number, indent: line.indent + 2, text };
    return this.read(depth + 1);
  }

  /** What stands below a key that has nothing after it. A list need not be indented. */
  #readBelow({ indent }: Line, depth: number): unknown {
    const next = this.#lines[++this.#at];
    const isBelow = next && (next.indent > indent || (next.indent === indent && next.text.startsWith("- ")));
    return isBelow ? this.read(depth + 1) : giveUp();
  }

  read(depth = 0): unknown {
    const { indent, text: first } = this.#lines[this.#at] ?? giveUp();
    const [isList, list, mapping, places] = [first.startsWith("- "), [] as unknown[], {}, new Map<string, number>()];
    for (let line = this.#lines[this.#at]; line && line.indent >= indent; line = this.#lines[this.#at]) {
      if (line.indent > indent || depth > MAX_DEPTH) giveUp();
      if (isList && !line.text.startsWith("- ")) break;
      const [, key = "", value] = isList ? [] : (PAIR.exec(line.text) ?? giveUp());
      places.set(isList ? String(list.length) : key, line.number);
      if (isList) list.push(this.#readItem(line, depth));
      else put(mapping, key, value === undefined ? this.#readBelow(line, depth) : this.#readValue(value));
    }
    if (depth === 0 && this.#at < this.#lines.length) giveUp();
    this.places.set(isList ? list : mapping, places);
    return isList ? list : mapping;
  }
}

/** Undefined unless the text is in the subset. Lines count from 1. */
export function readPlainYaml(
  text: string,
): { data: unknown; lineOf(path: readonly PropertyKey[]): number } | undefined {
  if (text.length > 20_000 || /[^\n -~]/.test(text)) return undefined;
  const lines: Line[] = [];
  for (const [at, whole] of text.split("\n").entries()) {
    const line = (whole.includes("#") ? whole.replace(/(?:^| )#.*/, "") : whole).trimEnd();
    const indent = line.search(/[^ ]/);
    if (indent >= 0) lines.push({ number: at + 1, indent, text: line.slice(indent) });
  }
  const reader = new BlockReader(lines);
  try {
    const start = lines[0]?.number ?? 1;
    const data = reader.read();
    const lineOf = (path: readonly PropertyKey[]): number => {
      let [value, line] = [data, start];
      for (const key of path) {
        const found = reader.places.get(value)?.get(String(key));
        if (found === undefined) break;
        [value, line] = [(value as Record<PropertyKey, unknown>)[key], found];
      }
      return line;
    };
    return { data, lineOf };
  } catch (thrown) {
    if (thrown === GIVE_UP) return undefined;
    throw thrown;
  }
}
