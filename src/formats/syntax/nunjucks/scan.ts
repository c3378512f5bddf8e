import { PromptbookError } from "../../../core/model/diagnostic.js";
import { countNewlines } from "../../../core/model/rendered.js";
import type { Node, Range } from "../../../core/model/template.js";
import { parseJsonOr } from "../../../core/render/params/convert.js";
import { openText } from "../slots.js";
import type { Snippet } from "../snippet.js";
import { LITERALLY, Placer } from "../snippet.js";
import { describeForeign, type ForeignTag, matchHandlebars } from "./handlebars.js";

interface ScannedTag {
  /** Where it starts in the skeleton. */
  at: number;
  /** Add this to an offset inside it in the skeleton, for the offset in the source. */
  shift: number;
  range: Range;
}

export interface Scanned {
  skeleton: string;
  nodes: Node[];
  tags: ScannedTag[];
}

const SPECIAL_TAG = /^\s*(ref|script):\s*(\S+)(.*)$/s;

function toSpecial([, kind, name = "", rest = ""]: RegExpExecArray, line: number): Node {
  if (kind === "ref") return { type: "include", kind, target: (name + rest).trim(), line };
  const [id = "", ...field] = name.split(".");
  const pairs = [...rest.slice(0, 10_000).matchAll(/(?<!\w)(\w+)=(?:"([^"]*)"|'([^']*)'|(\S+))/g)];
  const inputs = Object.fromEntries(
    pairs.map(([, key, double, single, bare = ""]) => [key, double ?? single ?? parseJsonOr(bare, bare)]),
  );
  return { type: "script", id, field: field.join(".") || undefined, inputs, line };
}

/**
 * Takes the text out of a template, so that we know where each stretch of it was written, and so that forms which
 * Nunjucks lacks can stand in it. The skeleton keeps the tags on their lines, with `N,` where `nodes[N]` belongs.
 */
class Scanner {
  readonly nodes: Node[] = [];
  readonly tags: ScannedTag[] = [];
  readonly #foreign: (ForeignTag & { line: number })[] = [];
  skeleton = "";
  readonly #snippet: Snippet;
  readonly #placer: Placer;
  readonly #text: string;
  readonly #readText: ReturnType<typeof openText>;
  #skeletonLines = 0;

  constructor(snippet: Snippet) {
    this.#snippet = snippet;
    this.#placer = new Placer(snippet);
    this.#text = snippet.text;
    this.#readText = openText(this.#placer);
  }

  #lineAt(offset: number): number {
    return this.#placer.lineAt(offset);
  }

  #refuseForeign(): void {
    if (this.#foreign.length > 0) throw new PromptbookError(describeForeign(this.#foreign, this.#snippet.file));
  }

  #fail(offset: number, message: string, fix = LITERALLY): never {
    this.#refuseForeign();
    return this.#placer.fail(offset, message, fix);
  }

  #push(node: Node): void {
    this.skeleton += `${this.nodes.push(node) - 1},`;
  }

  #pushText(start: number, end: number): void {
    for (const node of this.#placer.toText(start, end)) this.#push(node);
  }

  #pushData(start: number, end: number): void {
    for (const node of this.#readText(start, end)) this.#push(node);
  }

  #search(pattern: RegExp, from: number): RegExpExecArray | null {
    pattern.lastIndex = from;
    return pattern.exec(this.#text);
  }

  /** The offset after the tag's closing mark. One inside a string does not count. */
  #findEnd(open: number, kind: string): number {
    if (kind === "#") {
      const anchor = this.#search(/\{#[\w-]+\}/y, open)?.[0];
      if (anchor) this.#fail(open, `\`${anchor}\` would start a comment, and swallow the text after it.`);
      const close = this.#text.indexOf("#}", open + 2);
      return close < 0 ? this.#fail(open, "This comment never ends.") : close + 2;
    }
    let quote = "";
    for (let at = open + 2; at < this.#text.length; at++) {
      const character = this.#text[at];
      if (quote && character === "\\") at++;
      else if (quote) quote = character === quote ? "" : quote;
      else if (character === '"' || character === "'") quote = character;
      else if (this.#text.startsWith(kind === "%" ? "%}" : "}}", at)) return at + 2;
    }
    return this.#fail(open, "This tag never ends.");
  }

  /** Where the text after a tag starts, and where that before one ends. */
  #skipAfter(end: number, kind: string): number {
    if (this.#text[end - 3] === "-") return end + (this.#search(/\s*/y, end)?.[0].length ?? 0);
    return (
      end +
      Number(
        kind === "%" &&
          (this.#snippet.dialect.trim ?? this.#snippet.dialect.trimBlocks) === true &&
          this.#text[end] === "\n",
      )
    );
  }

  #cutBefore(start: number, open: number, kind: string): number {
    const data = this.#text.slice(start, open);
    if (this.#text[open + 2] === "-") return start + data.trimEnd().length;
    const lineStart = start + data.lastIndexOf("\n") + 1;
    const isIndent = (this.#text[lineStart - 1] ?? "\n") === "\n" && this.#text.slice(lineStart, open).trim() === "";
    return kind === "%" && (this.#snippet.dialect.trim ?? this.#snippet.dialect.lstripBlocks) && isIndent
      ? lineStart
      : open;
  }

  #scanRaw(open: number, start: number, word: string): number {
    const pattern = new RegExp(`\\{%-?\\s*(end)?${word}\\s*-?%\\}`, "g");
    for (let [depth, at] = [1, start]; ; at = pattern.lastIndex) {
      const match =
        this.#search(pattern, at) ?? this.#fail(open, `This \`${word}\` never ends.`, `End it with {% end${word} %}.`);
      depth += match[1] ? -1 : 1;
      if (depth > 0) continue;
      this.#pushText(start, this.#cutBefore(start, match.index, ""));
      return this.#skipAfter(pattern.lastIndex, "");
    }
  }

  /** Returns where the text after it starts. */
  #scanTag(open: number, kind: string): number {
    const foreign = kind === "{" ? matchHandlebars(this.#text, open) : undefined;
    if (foreign) {
      this.#foreign.push({ ...foreign, line: this.#lineAt(open) });
      return open + foreign.tag.length;
    }
    const end = this.#findEnd(open, kind);
    const [inside, next] = [this.#text.slice(open + 2, end - 2).replace(/^-|-$/g, ""), this.#skipAfter(end, kind)];
    const special = kind === "{" && SPECIAL_TAG.exec(inside);
    if (kind === "%" && /^(?:raw|verbatim)$/.test(inside.trim())) return this.#scanRaw(open, next, inside.trim());
    if (special) this.#push({ ...toSpecial(special, this.#lineAt(open)), range: [open, end] });
    else if (kind !== "#") {
      const lines = this.#lineAt(open) - this.#snippet.line;
      this.skeleton += "\n".repeat(Math.max(lines - this.#skeletonLines, 0));
      const shift = open + (this.#text[open + 2] === "-" ? 3 : 2) - (this.skeleton.length + 3);
      this.tags.push({ at: this.skeleton.length, shift, range: [open, end] });
      this.skeleton += `{${kind} ${inside} ${kind === "%" ? "%" : "}"}}`;
      this.#skeletonLines = Math.max(lines, this.#skeletonLines) + countNewlines(inside);
    }
    return next;
  }

  run(): this {
    let from = 0;
    for (let tag = this.#search(/\{([{%#])/g, 0); tag; tag = this.#search(/\{([{%#])/g, from)) {
      const [, kind = ""] = tag;
      this.#pushData(from, this.#cutBefore(from, tag.index, kind));
      from = this.#scanTag(tag.index, kind);
    }
    this.#pushData(from, this.#text.length);
    this.#refuseForeign();
    return this;
  }
}

export function scan(snippet: Snippet): Scanned {
  return new Scanner(snippet).run();
}
