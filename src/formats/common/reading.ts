import { type Diagnostic, PromptbookError } from "../../core/model/diagnostic.js";
import type { Reference } from "../../core/model/template.js";
import { type Content, findConflictMarker, legibleText } from "./text.js";

/** What came of reading one file. It has a name even when it is broken, so that we know which prompts that stops. */
export interface Reading<T> {
  file: string;
  name: string;
  value?: T;
  diagnostics: Diagnostic[];
  /** What it includes. */
  files?: string[];
  references?: Reference[];
}

export interface Parsed<T> {
  name?: string;
  value: T;
  warnings?: Diagnostic[];
}

/** Finds a top-level `key: value` in a file that does not parse. */
export function salvage(content: Content, key: string): string | undefined {
  const match = new RegExp(`^${key}:[ \\t]*["']?([^"'#\\n[\\]{}]+)|"${key}"\\s*:\\s*"([^"\\n]+)"`, "m").exec(
    legibleText(content),
  );
  return (match?.[1] ?? match?.[2])?.trim().normalize("NFC") || undefined;
}

/** As `salvage`, for a file whose nested mappings may have the same key, as a fixture's context does. */
export function salvageOuter(content: Content, key: string): string | undefined {
  const text = legibleText(content).trimStart();
  if (!text.startsWith("{"))
    return salvage(text.replace(/^(?=[\s#]).*|[{[].*/gm, "").replace(/^"(\w+)":/gm, "$1:"), key);
  let depth = 0;
  let outer = "";
  for (const [token] of text.matchAll(/"[^"\n]*"|[{}[\]]|[^"{}[\]]+/g)) {
    depth += Number(token === "{" || token === "[") - Number(token === "}" || token === "]");
    if (depth === 1) outer += token;
  }
  const match = new RegExp(`[{,\\s]["'“]?${key}["'”]?\\s*:\\s*["'“]?([^"'”,\\n]+)`).exec(outer);
  return match?.[1]?.trim().normalize("NFC") || undefined;
}

export interface BookFile {
  /** The file that holds the content, after following links. */
  file: string;
  /** The name to use if the content gives none. */
  stem: string;
  content: Content;
}

/** Runs a parser and turns what it throws into diagnostics. `nameKey` is the key under which the file names itself. */
export function tryReading<T>(
  { file, stem, content }: BookFile,
  nameKey: string,
  parse: (text: string) => Parsed<T>,
): Reading<T> {
  const broken = (diagnostics: Diagnostic[]): Reading<T> => ({
    file,
    name: salvage(content, nameKey) ?? stem,
    diagnostics,
  });
  if (typeof content !== "string") return broken([content]);
  const conflict = findConflictMarker(content, file);
  if (conflict) return broken([conflict]);
  try {
    const { name = stem, value, warnings = [] } = parse(content);
    return { file, name, value, diagnostics: warnings };
  } catch (thrown) {
    if (thrown instanceof PromptbookError) return broken(thrown.diagnostics);
    throw thrown;
  }
}
