import { own } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import type { Param } from "../../core/model/params.js";
import type { Dialect } from "../../core/model/template.js";
// A `.prompty` file's two halves, and which version of the format it is in.
import type { DataFile, Path } from "../common/data-file.js";
import { parseYaml } from "../common/data-file.js";
import { type Split, splitFrontMatter } from "../syntax/front-matter.js";

export interface PromptyFile extends Split {
  source: DataFile;
  version: 1 | 2;
}

export function recordAt(value: unknown): Context {
  return isRecord(value) ? value : {};
}

/** No key states it. The model's keys are the surest sign. */
function inferVersion({ model, inputs, template, ...rest }: Context): 1 | 2 {
  const has = (value: unknown, ...keys: string[]): boolean => keys.some((key) => Object.hasOwn(recordAt(value), key));
  if (has(model, "api", "configuration", "parameters")) return 1;
  if (has(model, "id", "provider", "apiType") || typeof model === "string") return 2;
  const isTyped = isRecord(inputs) && Object.values(inputs).some((each) => has(each, "type"));
  return isTyped || typeof template === "string" || has(template, "type") || has(rest, "sample", "base", "authors")
    ? 1
    : 2;
}

export function parsePrompty(text: string, file: string): PromptyFile {
  const { head, body } = splitFrontMatter(text);
  if (!head && /^---[ \t]*\n/.test(body.text))
    fail("unclosed-front-matter", "The front matter that starts here never ends.", {
      file,
      line: body.line,
      fix: "End it with a line that holds only `---`.",
    });
  const source = parseYaml(head?.text ?? "", file, { firstLine: head?.line, uniqueKeys: false });
  if (!isRecord(source.data ?? {}))
    refuse(source, [], "The front matter must be a mapping of keys to values.", "For example: model: gpt-4o");
  return { head, body, source, version: inferVersion(recordAt(source.data)) };
}

export function refuse({ file, lineOf }: DataFile, path: Path, message: string, fix: string): never {
  return fail("bad-value", message, { file, line: lineOf(path), fix });
}

/** How the body is read, given the name of its template engine. */
export function toDialect(kind: unknown, source: DataFile): Dialect {
  if (kind === "mustache") return { syntax: "handlebars", flavor: "mustache", compat: true };
  if (kind === undefined || kind === "jinja2" || kind === "nunjucks") return { syntax: "jinja", bodyOnly: true };
  return refuse(
    source,
    ["template"],
    `promptbook has no template format \`${String(kind)}\`.`,
    "Write jinja2 or mustache.",
  );
}

const TYPES: Record<string, Param["type"]> = {
  string: "string",
  integer: "integer",
  float: "float",
  number: "float",
  boolean: "boolean",
  array: "array",
  thread: "array",
  object: "object",
};

/** Prompty neither converts nor checks a value, so the type only says what to stand in for one. */
export function toParam(name: string, kind: unknown, rest: Partial<Param>, source: DataFile, path: Path): Param {
  const type = own(TYPES, String(kind)) ?? (kind === undefined ? "json" : "string");
  return { name, type, asGiven: true, ...rest, file: source.file, line: source.lineOf(path) };
}
