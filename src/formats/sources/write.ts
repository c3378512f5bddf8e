import { PromptbookError } from "../../core/model/diagnostic.js";
import { type KeyedFile, type Keys, parseKeyed, valueAt } from "./keyed.js";

/** A literal block, indented as the old value's lines were, or else deeper than its key. */
function spellBlock({ text }: KeyedFile, start: number, old: string, value: string): string {
  const lead = /^[ -]*/.exec(text.slice(text.lastIndexOf("\n", start) + 1, start))?.[0].length ?? 0;
  const [, comment = "", margin = " ".repeat(lead + 2)] = /^[|>][-+\d]*(.*)\n(?:\s*\n)?( +)?/.exec(old) ?? [];
  const chomping = value.endsWith("\n\n") ? "+" : value.endsWith("\n") ? "" : "-";
  const lines = value.replace(/\n$/, "").split("\n");
  const depth = /^\n* /.test(value) ? margin.length - lead : "";
  const body = lines.map((line) => line && margin + line).join("\n");
  return `|${depth}${chomping}${comment}\n${body}${old.endsWith("\n") ? "\n" : ""}`;
}

/** Ways to write a value, those most like the old way first. */
function listSpellings(keyed: KeyedFile, start: number, old: string, value: string): string[] {
  const isAscii = /^[\0-~]*$/.test(old) && old.includes("\\u");
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const quoted = JSON.stringify(value).replace(
    isAscii && keyed.language === "json" ? /[^ -~]/g : /[\x7f-\x9f]/g,
    escapeUnit,
  );
  if (keyed.language === "json") return [quoted];
  if (keyed.language === "toml") {
    const [fence = '"""', gap = "\n"] = /^('''|""")(\n?)/.exec(old)?.slice(1) ?? [];
    const fenced = (body: string): string => fence + (value.startsWith("\n") ? "\n" : gap) + body + fence;
    const long = [fenced(value), fenced(value.replaceAll("\\", "\\\\").replaceAll('"""', '""\\"'))];
    return old.startsWith(fence) || value.includes("\n") ? [...long, quoted] : [old[0] + value + old[0], quoted];
  }
  const end = old.endsWith("\n") ? "\n" : "";
  if (/^[|>]/.test(old) || value.includes("\n")) return [spellBlock(keyed, start, old, value), quoted + end];
  return [old[0] === '"' ? quoted : old[0] === "'" ? `'${value.replaceAll("'", "''")}'` : value, quoted];
}

/** All the data but one value, as text. */
function describeRest(keyed: KeyedFile, old: unknown, value: unknown): string {
  return JSON.stringify(keyed.data, (_key, item) =>
    item === old || item === value ? null : typeof item === "bigint" ? String(item) : item,
  );
}

/**
 * The file with another value at these keys, and every other byte as it was. Undefined if that cannot be done. `preferred` is how the
 * value was once written, and is needed for one that is no string.
 */
export function setString(
  text: string,
  file: string,
  keys: Keys,
  value: unknown,
  preferred?: string,
): string | undefined {
  const keyed = parseKeyed(text, file);
  const [old, range] = [valueAt(keyed, keys), keyed.rangeOf(keys)];
  if (JSON.stringify(old) === JSON.stringify(value)) return text;
  if (!range) return undefined;
  const [start, end] = range;
  const spellings = typeof value === "string" ? listSpellings(keyed, start, text.slice(start, end), value) : [];
  return [...(preferred === undefined ? [] : [preferred]), ...spellings]
    .map((spelling) => text.slice(0, start) + spelling + text.slice(end))
    .find((candidate) => {
      try {
        const after = parseKeyed(candidate, file);
        const fresh = valueAt(after, keys);
        return (
          JSON.stringify(fresh) === JSON.stringify(value) &&
          describeRest(after, old, fresh) === describeRest(keyed, old, fresh)
        );
      } catch (thrown) {
        if (thrown instanceof PromptbookError) return false;
        throw thrown;
      }
    });
}

/** The file `text`, with the value at these keys as the file `other` has it, and if it can be, as that writes it. */
export function copyString(text: string, other: string, file: string, keys: Keys): string | undefined {
  const keyed = parseKeyed(other, file);
  const range = keyed.rangeOf(keys);
  return range && setString(text, file, keys, valueAt(keyed, keys), other.slice(...range));
}
