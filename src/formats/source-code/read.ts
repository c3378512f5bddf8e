// Makes prompts of the symbols of a file of code.
import type { Document, Fragment, SourceEntry } from "../../core/model/book.js";
import { type Diagnostic, error } from "../../core/model/diagnostic.js";
import type { Role } from "../../core/model/rendered.js";
import type { Node } from "../../core/model/template.js";
import type { Memo } from "../common/memo.js";
import { type Content, legibleText } from "../common/text.js";
import { matcherOf } from "../sources/layout.js";
import { findRole } from "./evidence/names.js";
import { findReasonInPath, mayHoldPrompts } from "./evidence/places.js";
import { scanFile } from "./file.js";
import type { Unparsed } from "./parse.js";
import type { TextSymbol } from "./scan.js";
import { printSegments, type Segment } from "./segments.js";

export interface CodeFile {
  /** Where its content is, and where it appears. */
  file: string;
  path: string;
  /** Of its prompts, without the symbol. */
  name: string;
  content: Content;
}

function toNode({ line, text, source }: Segment): Node {
  return text === undefined ? { type: "opaque", source, line } : { type: "text", text, line };
}

function toShell({ file, path, name }: CodeFile, language: string): Document {
  const origin = { path, roots: [], language };
  return {
    kind: "document",
    name,
    book: "",
    file,
    files: [file],
    origin,
    parts: [],
    omit: [],
    fixtures: [],
    errors: [],
  };
}

export function toCodePrompt(
  source: CodeFile,
  symbol: TextSymbol,
  entry: Pick<SourceEntry, "syntax" | "role">,
): Document {
  const { file } = source;
  const { name, sent, messages } = symbol;
  const counts = new Map<Role, number>();
  const parts = messages.map(({ role: written, segments }): Fragment => {
    const role = written ?? entry.role ?? sent?.role ?? (findRole(name) === "system" ? "system" : "user");
    counts.set(role, (counts.get(role) ?? 0) + 1);
    const [body, line] = [printSegments(segments), segments[0]?.line ?? symbol.line];
    return {
      id: counts.get(role) === 1 ? role : `${role}-${counts.get(role)}`,
      book: "",
      role,
      tags: [],
      body,
      file,
      line,
      flat: true,
      overridable: false,
      templates: [{ file, source: body, dialect: {}, flat: true, nodes: segments.map(toNode), links: {} }],
    };
  });
  const description = sent && `${sent.use}: ${sent.why}`;
  return { ...toShell(source, entry.syntax), name: `${source.name}#${name}`, key: name, description, parts };
}

function describeUnparsed(file: string, { reason, line }: Unparsed): Diagnostic {
  const fix = "Mend it, or name it under `exclude` in promptbook.json.";
  return error("unparsed-code", `The file ${reason}, so its prompts cannot be read.`, { file, line, fix });
}

/** A file that cannot be parsed stops a check only if it has a plain sign of a prompt. A glob may name thousands. */
const PLAIN_SIGN =
  /prompt\w*["']?\s*[:=(]|instructions?["']?\s*[:=(]|["']?\brole["']?\s*[:=]|\btool\(|@\w*\.?tool\b|\bYou are an? /i;

/** An entry with `keys` takes the symbols that they name. One without takes those that there is evidence for. */
export async function readCodeFile(
  source: CodeFile,
  entries: readonly SourceEntry[],
  memo: Memo,
): Promise<{ prompts: Document[]; used: SourceEntry[] }> {
  const { path, content } = source;
  const text = legibleText(content);
  const hasKeys = entries.some(({ keys }) => keys);
  // A wide glob does not bring in tests, but a file that is named in full counts wherever it is.
  const judging = entries.filter(({ keys, files }) => !keys && (!findReasonInPath(path) || files.includes(path)));
  const used = entries.filter(({ keys }) => !keys);
  if (!hasKeys && (judging.length === 0 || !mayHoldPrompts(path, text))) return { prompts: [], used };
  const { syntax } = entries[0] as SourceEntry;
  const stop = (problem: Diagnostic): { prompts: Document[]; used: SourceEntry[] } => ({
    prompts: hasKeys || PLAIN_SIGN.test(text) ? [{ ...toShell(source, syntax), errors: [problem] }] : [],
    used: [...entries],
  });
  if (typeof content !== "string") return stop(content);
  const { value, unparsed } = await scanFile(
    { path, text: content, language: syntax },
    memo,
    hasKeys ? "strings" : "prompts",
  );
  if (!value) return stop(describeUnparsed(source.file, unparsed));
  const prompts = value.symbols.flatMap((symbol) => {
    const entry = entries.find((each) =>
      each.keys ? matcherOf(each).hasKey([symbol.name]) : symbol.sent && judging.includes(each),
    );
    if (entry) used.push(entry);
    return entry ? toCodePrompt(source, symbol, entry) : [];
  });
  return { prompts, used };
}
