// Tells from a file's text, without parsing it, which other files it may need. It errs only towards too many.
//
// A file is needed by its name, which leaves out the folder and the extension. Those depend on who is reading: one template may be
// included below several roots, and a partial is named without its ending.

/** Stands for any file, where the name is computed or cannot be made out. */
export const ANY_FILE = "*";

const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}_-]*/u;
const WORDS = new RegExp(WORD, "gu");

/** The first word of the file's name. Different files may share a name. It is empty if there is no word before the extension. */
export function nameOfFile(path: string): string {
  const base = path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
  const plain = /^[a-z\d][\w-]*(?=\.|$)/i.exec(base);
  return (plain ?? WORD.exec(base.replace(/^\.+|\..*/gs, "").normalize("NFC")))?.[0].toLowerCase() ?? "";
}

/** In YAML, JSON and TOML, these escapes can spell any word. */
const ESCAPE = /\\[xuU\n]/;

/** For settings in which any value may be a path. The keys at the start of lines are left out. */
export function listValues(text: string): string[] {
  if (ESCAPE.test(text)) return [ANY_FILE];
  const values = text.normalize("NFC").replace(/^[ -]*\w+:(?=\s)/gm, "");
  return (values.match(WORDS) ?? []).map((word) => word.toLowerCase());
}

/** `pattern` finds each place that points to a file, and captures the path if that is written plainly. */
export function listPaths(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), ([, ...groups]) => nameOfFile(groups.find(Boolean) ?? "") || ANY_FILE);
}

/** The YAML between the first two rules of a text that starts with one. */
export function frontMatterOf(text: string): string | undefined {
  if (!/^\s*(?:---|\+\+\+)/.test(text)) return undefined;
  const start = text.search(/\S/);
  const length = text.slice(start).search(/\n---[ \t]*(?:\n|$)/);
  return length < 0 ? text : text.slice(0, start + length);
}

/** In a string of JSON, a quote or a line break has a backslash before it. */
const SPACE = String.raw`(?:\s|\\[nrt])*`;
const QUOTED = String.raw`\\?"([^"\\\n]+)\\?"|'([^'\\\n]+)'`;

/** The ways in which a template names a file. An included file is read in the syntax of its includer, so all of them apply to any file. */
const POINTERS = new RegExp(
  [
    String.raw`\{%(?:[^\w%{]|(?<=\\)[nrt])*(?:include|extends|import|from)(?:${SPACE}(?:${QUOTED})(?=${SPACE}(?:[-+]?%\}|(?:ignore|with|without|as|import)\b)))?`,
    String.raw`\{\{[~#]*${SPACE}>(?:${SPACE}(?:${QUOTED}|([a-z_@.][\w./@-]*))(?=[\s~}]))?`,
    String.raw`\{\{[-~]?${SPACE}ref:`,
    String.raw`\[file:(?:([^[\]\n\\'"]{1,1000})\])?`,
    String.raw`\$\{file:(?:([^{}\n\\'"]{1,1000})\})?`,
  ].join("|"),
  "gi",
);
const SCRIPT = new RegExp(String.raw`\{\{[-~]?${SPACE}script:`);

/** An escape that gives a character of ASCII, or joins two lines, can hide a tag. */
const HIDING_ESCAPE = /\\(?:(?:x|u00|U000000)[0-7]|\n)/;

/** What the text needs if it is read as a template, or as data that holds templates. */
export function listIncluded(path: string, text: string): string[] {
  if (text.includes("\\")) {
    const data = /\.(?:json|ya?ml|toml)$/i.test(path) ? text : frontMatterOf(text);
    if (data !== undefined && HIDING_ESCAPE.test(data)) return [ANY_FILE];
  }
  if (!/\{[{%]|file:/i.test(text)) return [];
  return [...listPaths(text, POINTERS), ...(SCRIPT.test(text) ? ["tool"] : [])];
}
