import type { Range } from "../../../core/model/template.js";
import { BLANK, strip } from "../../../core/template/python/strings.js";
import { LITERALLY, type Placer } from "../snippet.js";

export interface Token {
  type: "text" | "print" | "tag" | "close" | "name" | "string" | "integer" | "float" | "sign" | "end";
  value: string;
  start: number;
  end: number;
}

const DIGITS = String.raw`\d+(?:_\d+)*`;
const WORDS: [Token["type"], RegExp][] = [
  ["name", /[\p{XID_Start}_]\p{XID_Continue}*/uy],
  ["float", new RegExp(String.raw`(?<!\.)${DIGITS}(?:(?:\.${DIGITS})?e[+-]?${DIGITS}|\.${DIGITS})`, "iy")],
  ["integer", /0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+|[1-9](?:_?\d)*|0(?:_?0)*/iy],
  ["sign", /\/\/|\*\*|[=!<>]=|[-+*/%~[\](){}<>=.:|,;]/y],
];
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };
const LETTERS: Record<string, string> = { n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v", "\n": "" };

/** Cuts a template into tokens, and applies `-`, `+`, `trimBlocks` and `lstripBlocks` to the text between its tags. */
class Lexer {
  readonly tokens: Token[] = [];
  readonly #placer: Placer;
  readonly #text: string;
  #at = 0;

  constructor(placer: Placer) {
    const { text, dialect } = placer.snippet;
    this.#placer = placer;
    this.#text = !dialect.keepTrailingNewline && text.endsWith("\n") ? text.slice(0, -1) : text;
  }

  #match(pattern: RegExp, from = this.#at): RegExpExecArray | null {
    pattern.lastIndex = from;
    return pattern.exec(this.#text);
  }

  #skipBlanks(): void {
    while (BLANK.test(this.#text[this.#at] ?? "")) this.#at++;
  }

  /** The text up to a tag that starts at `open`. */
  #takeText(open: number, isBlock: boolean): void {
    const [start, sign] = [this.#at, this.#text[open + 2]];
    const data = this.#text.slice(start, open);
    let { length } = data;
    if (sign === "-") length = strip(data, { left: false }).length;
    else if (sign !== "+" && isBlock && this.#placer.snippet.dialect.lstripBlocks) {
      const lineStart = data.lastIndexOf("\n") + 1;
      const isFirstOnLine = (this.#text[start + lineStart - 1] ?? "\n") === "\n";
      if (isFirstOnLine && strip(data.slice(lineStart)) === "") length = lineStart;
    }
    if (length > 0) this.tokens.push({ type: "text", value: "", start, end: start + length });
  }

  /** Moves past a tag that ends at `end`. */
  #leave(end: number, sign: string | undefined, isBlock: boolean): void {
    this.#at = end;
    if (sign === "-") this.#skipBlanks();
    else if (sign !== "+" && isBlock && this.#placer.snippet.dialect.trimBlocks && this.#text[end] === "\n") this.#at++;
  }

  #takeString(): void {
    const start = this.#at;
    let end = start + 1;
    for (; this.#text[end] !== this.#text[start]; end += this.#text[end] === "\\" ? 2 : 1)
      if (end >= this.#text.length) this.#placer.fail(start, "This string never ends.", LITERALLY);
    const value = this.#text
      .slice(start + 1, end)
      .replace(
        /\\(?:([0-7]{1,3})|(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|(.))/gsu,
        (whole, octal, hex, other) => {
          if (other === undefined)
            return String.fromCodePoint(octal ? Number.parseInt(octal, 8) : Number.parseInt(hex.slice(1), 16));
          if (/[xuUN]|[^\0-~]/.test(other))
            this.#placer.fail(start, `The escape \`${whole}\` is not supported.`, "Write the character itself.");
          return LETTERS[other] ?? ("\\'\"".includes(other) ? other : whole);
        },
      );
    this.tokens.push({ type: "string", value, start, end: end + 1 });
    this.#at = end + 1;
  }

  #takeTag(open: number, isBlock: boolean): void {
    const closing = isBlock ? /([-+]?)%\}/y : /(-?)\}\}/y;
    const brackets: string[] = [];
    this.tokens.push({ type: isBlock ? "tag" : "print", value: "", start: open, end: open + 2 });
    for (this.#skipBlanks(); ; this.#skipBlanks()) {
      const start = this.#at;
      const close = brackets.length === 0 && this.#match(closing);
      if (close) {
        this.tokens.push({ type: "close", value: "", start, end: start + close[0].length });
        this.#leave(start + close[0].length, close[1], isBlock);
        return;
      }
      const character = this.#text[start] ?? this.#placer.fail(open, "This tag never ends.", LITERALLY);
      if (character === '"' || character === "'") {
        this.#takeString();
        continue;
      }
      const [type, pattern] = WORDS.find(([, each]) => this.#match(each)) ?? [];
      const value = this.#text.slice(start, pattern?.lastIndex);
      if (!type || (/^[)\]}]$/.test(value) && brackets.pop() !== value))
        this.#placer.fail(start, `This is not a valid template: \`${character}\` is out of place.`, LITERALLY);
      if (type === "sign" && CLOSERS[value]) brackets.push(CLOSERS[value]);
      this.tokens.push({ type, value, start, end: start + value.length });
      this.#at += value.length;
    }
  }

  #takeRaw(open: number, raw: RegExpExecArray): void {
    this.#leave(raw.index + raw[0].length, raw[1], false);
    const end =
      this.#match(/\{%[-+]?\s*endraw\s*([-+]?)%\}/g) ??
      this.#placer.fail(open, "This `raw` never ends.", "End it with {% endraw %}.");
    this.#takeText(end.index, true);
    this.#leave(end.index + end[0].length, end[1], true);
  }

  run(): Token[] {
    for (let tag = this.#match(/\{([{%#])[-+]?/g); tag; tag = this.#match(/\{([{%#])[-+]?/g)) {
      const { 0: opening, 1: kind, index: open } = tag;
      this.#takeText(open, kind !== "{");
      this.#at = open + opening.length;
      const raw = kind === "%" && this.#match(/\s*raw\s*(-?)%\}/y);
      if (raw) this.#takeRaw(open, raw);
      else if (kind !== "#") this.#takeTag(open, kind === "%");
      else {
        const end = this.#match(/([-+]?)#\}/g) ?? this.#placer.fail(open, "This comment never ends.", LITERALLY);
        this.#leave(end.index + end[0].length, end[1], true);
      }
    }
    this.#takeText(this.#text.length, false);
    this.tokens.push({ type: "end", value: "", start: this.#text.length, end: this.#text.length });
    return this.tokens;
  }
}

const NAMES: Partial<Record<Token["type"], string>> = {
  close: "the end of the tag",
  end: "the end of the template",
  string: "a string",
};

/** The tokens of a template, to be taken one by one. */
export class Tokens {
  readonly placer: Placer;
  readonly #all: Token[];
  #at = 0;

  constructor(placer: Placer) {
    this.placer = placer;
    this.#all = new Lexer(placer).run();
  }

  peek(ahead = 0): Token {
    return this.#all[this.#at + ahead] ?? (this.#all.at(-1) as Token);
  }

  next(): Token {
    const token = this.peek();
    this.#at++;
    return token;
  }

  get line(): number {
    return this.placer.lineAt(this.peek().start);
  }

  /** From `start` to the end of the token that was taken last. */
  rangeFrom(start: number): Range {
    return [start, Math.max(this.peek(-1).end, start)];
  }

  /** Whether a word or a sign comes next. */
  sees(value: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.value === value && token.type !== "string";
  }

  /** Takes these words or signs, if they come next. */
  skip(...values: string[]): boolean {
    const isThere = values.every((value, ahead) => this.sees(value, ahead));
    if (isThere) this.#at += values.length;
    return isThere;
  }

  refuse(wanted: string): never {
    const { type, value, start } = this.peek();
    const message = `This is not a valid template: expected ${wanted}, and found ${NAMES[type] ?? `\`${value}\``}.`;
    return this.placer.fail(start, message, `Check the tag. ${LITERALLY}`);
  }

  expect(value: string): void {
    if (!this.skip(value)) this.refuse(`\`${value}\``);
  }

  take(type: "name" | "close"): string {
    return this.peek().type === type ? this.next().value : this.refuse(NAMES[type] ?? "a name");
  }
}
