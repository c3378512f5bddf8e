import { isMap, isNode, isScalar, type Node, parseDocument, type Scalar, stringify, type YAMLSeq } from "yaml";

function spellLike({ type }: Scalar, value: string): string {
  if (type === "QUOTE_SINGLE") return `'${value.replaceAll("'", "''")}'`;
  return type === "PLAIN" && /^\w[\w./-]*$/.test(value) && value !== "null" ? value : JSON.stringify(value);
}

/** Sets a top-level key of a YAML or JSON text. Comments stay, and so does the layout wherever that can be done. */
export function setValue(text: string, key: string, value: unknown): string {
  // Under this schema every scalar is text, so `00123` is written back as it was.
  const document = parseDocument(text, { schema: "failsafe" });
  const root = document.contents;
  const node: unknown = isMap(root) ? root.get(key, true) : undefined;

  if (typeof value === "string" && isScalar(node) && node.range && node.source && !node.type?.startsWith("BLOCK")) {
    return text.slice(0, node.range[0]) + spellLike(node, value) + text.slice(node.range[1]);
  }
  const isFlush = isMap(root) && !root.flow && (root.range?.[0] === 0 || text[(root.range?.[0] ?? 0) - 1] === "\n");
  if (isFlush && node === undefined && !document.directives?.docEnd) {
    return `${text.replace(/\n?$/, "\n")}${stringify({ [key]: value }, { lineWidth: 0 })}`;
  }
  document.set(key, typeof value === "string" ? value : JSON.parse(JSON.stringify(value), keepAsText));
  return document.toString({ lineWidth: 0 });
}

function keepAsText(_key: string, value: unknown): unknown {
  return typeof value === "object" && value !== null ? value : String(value);
}

/** Sets a key in the front matter of a Markdown text, which gets one if it has none. */
export function setFrontMatter(text: string, key: string, value: string): string {
  const [, opening, yaml = "", rest] = FRONT_MATTER.exec(text) ?? [];
  return opening === undefined
    ? `---\n${stringify({ [key]: value })}---\n${text}`
    : opening + setValue(yaml, key, value) + rest;
}

const FRONT_MATTER = /^(\s*---[ \t]*\n)(.*?)((?<=\n)---[ \t]*(?:\n.*)?)$/s;

function setInData(text: string, keys: readonly (string | number)[], value: unknown, isJson: boolean): string {
  const document = parseDocument(isJson ? text.replaceAll("\t", " ") : text, { schema: "failsafe" });
  const path = isJson && isMap(document.get("registry")) ? ["registry", ...keys] : keys;
  const node = document.getIn(path, true);
  const isInline =
    isJson || (typeof value === "string" && !value.includes("\n") && isScalar(node) && !node.type?.startsWith("BLOCK"));
  if (isInline && isNode(node) && node.range)
    return text.slice(0, node.range[0]) + JSON.stringify(value) + text.slice(node.range[1]);
  // With the usual schema, so that a number stays one and text that looks like one is quoted.
  const typed = parseDocument(text, { merge: true });
  typed.setIn(path, typed.createNode(value));
  return typed.toString({ lineWidth: 0 });
}

/** Sets a value deep in a YAML file, a registry, or a Markdown file's front matter. */
export function setNested(text: string, file: string, keys: readonly (string | number)[], value: unknown): string {
  if (/\.(?:json|ya?ml)$/i.test(file)) return setInData(text, keys, value, /\.json$/i.test(file));
  const [, opening = "", yaml = "", rest = ""] = FRONT_MATTER.exec(text) ?? [];
  return opening + setInData(yaml, keys, value, false) + rest;
}

/** Replaces `old` where it first stands at or below a line. */
export function replaceAtLine(text: string, line: number, old: string, fresh: string): string {
  const above = text.split("\n", line - 1).reduce((length, each) => length + each.length + 1, 0);
  if (old === "") return `${text.trimEnd()}\n${fresh}\n`;
  return text.slice(0, above) + text.slice(above).replace(old, () => fresh);
}

/** Adds a value to a list in a registry, laid out like the list's last entry. */
export function appendToJson(text: string, keys: readonly string[], value: unknown): string {
  const document = parseDocument(text.replaceAll("\t", " "), { schema: "failsafe", uniqueKeys: false });
  const list = document.getIn(isMap(document.get("registry")) ? ["registry", ...keys] : keys, true) as YAMLSeq<Node>;
  const [start, end] = list.items.at(-1)?.range ?? [];
  if (start === undefined)
    return text.slice(0, list.range?.[0]) + JSON.stringify([value]) + text.slice(list.range?.[1]);
  const gap = text.slice(text.slice(0, start).trimEnd().length, start);
  const step = /\n([ \t]*)/.exec(text.slice(start, end))?.[1]?.slice(gap.length - 1 - gap.lastIndexOf("\n"));
  return `${text.slice(0, end)},${gap}${JSON.stringify(value, null, step).replaceAll("\n", gap)}${text.slice(end)}`;
}
