import { isRecord } from "../../core/model/context.js";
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

function spellData(data: unknown, replace = (_key: string, item: unknown): unknown => item): string {
  return JSON.stringify(data, (key, item) => (typeof item === "bigint" ? String(item) : replace(key, item)));
}

/** All the data but one value, as text. An alias of that value changes with it. */
function describeRest({ data }: KeyedFile, old: unknown, value: unknown): string {
  return spellData(data, (_key, item) => (item === old || item === value ? null : item));
}

/** Whether a text parses, and then passes a test. */
function holds(text: string, file: string, test: (keyed: KeyedFile) => boolean): boolean {
  try {
    return test(parseKeyed(text, file));
  } catch (thrown) {
    if (thrown instanceof PromptbookError) return false;
    throw thrown;
  }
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
  if (spellData(old) === spellData(value)) return text;
  if (!range) return undefined;
  const [start, end] = range;
  const spellings = typeof value === "string" ? listSpellings(keyed, start, text.slice(start, end), value) : [];
  return [...(preferred === undefined ? [] : [preferred]), ...spellings]
    .map((spelling) => text.slice(0, start) + spelling + text.slice(end))
    .find((candidate) =>
      holds(candidate, file, (after) => {
        const fresh = valueAt(after, keys);
        return (
          spellData(fresh) === spellData(value) && describeRest(after, old, fresh) === describeRest(keyed, old, fresh)
        );
      }),
    );
}

/** A value, in the text of its file. */
export interface Placed {
  text: string;
  file: string;
  keys: Keys;
}

/** The file `text`, with another file's value at these keys, and if it can be, as that writes it. */
export function copyString(text: string, file: string, keys: Keys, from: Placed): string | undefined {
  const keyed = parseKeyed(from.text, from.file);
  const range = keyed.rangeOf(from.keys);
  return range && setString(text, file, keys, valueAt(keyed, from.keys), from.text.slice(...range));
}

/** For a key that the file `text` has lost: the file with that key's lines from an older text, beside one of its neighbours. */
export function insertString(text: string, { text: older, file, keys }: Placed): string | undefined {
  const [keyed, then] = [parseKeyed(text, file), parseKeyed(older, file)];
  const [outer, key] = [keys.slice(0, -1), String(keys.at(-1))];
  const [parent, range] = [valueAt(keyed, outer), then.rangeOf(keys)];
  if (!range || !isRecord(parent) || Object.hasOwn(parent, key)) return undefined;
  const entry = older.slice(older.lastIndexOf("\n", range[0]) + 1, range[1]).replace(/\n$/, "");
  const order = Object.keys(valueAt(then, outer) as object);
  const earlier = order.slice(0, order.indexOf(key)).reverse();
  const comma = keyed.language === "json" ? "," : "";
  const after = (name: string): string[] => {
    const end = keyed.rangeOf([...outer, name])?.[1];
    // In YAML and TOML, past the comment on its line.
    const at = end === undefined || comma ? end : `${text}\n`.indexOf("\n", end - 1);
    return at === undefined ? [] : [`${text.slice(0, at)}${comma}\n${entry}${text.slice(at)}`];
  };
  const before = (name: string): string => {
    const at = text.lastIndexOf("\n", keyed.rangeOf([...outer, name])?.[0]) + 1;
    return `${text.slice(0, at)}${entry}${comma}\n${text.slice(at)}`;
  };
  const names = Object.keys(parent);
  const candidates = [
    ...earlier
      .filter((name) => names.includes(name))
      .slice(0, 1)
      .flatMap(after),
    ...names.slice(0, 1).map(before),
    ...names.slice(-1).flatMap(after),
  ];
  return candidates.find((candidate) =>
    holds(candidate, file, (made) => {
      const isSame = spellData(valueAt(made, keys)) === spellData(valueAt(then, keys));
      const holder = valueAt(made, outer);
      const without = (_key: string, item: unknown): unknown =>
        item === holder ? { ...(holder as object), [key]: undefined } : item;
      return isSame && spellData(made.data, without) === spellData(keyed.data);
    }),
  );
}
