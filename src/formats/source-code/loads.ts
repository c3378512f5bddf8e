// The files that code reads or embeds, as far as it names them in literals.
import type { Judge, Load } from "./evidence/judge.js";
import type { Code, Module } from "./tree.js";

const FILE_NAME =
  /^(?:file:\/\/)?([\w@.*/\\ -]*[\w*]\.(?:mdx?|markdown|te?xt|j2|jinja2?|njk|tmpl|tpl|template|hbs|handlebars|mustache|liquid|gotmpl|erb|st|prompt|xml|ya?ml|toml|json))(?:\?raw)?$/i;

export const mayNameFile = (literal: string): boolean => /\.[a-z][a-z\d]{1,9}(?:\?raw)?["'`]#*$/i.test(literal);

/** `text` has a `*` for each of the literal's holes. */
export function findLoad(literal: Code, text: string, judge: Judge): Load | undefined {
  const pattern = FILE_NAME.exec(text)?.[1];
  if (pattern === undefined) return undefined;
  return { pattern: pattern.replaceAll("\\", "/"), line: literal.line, ...judge.judgeFile(literal) };
}

/** Those that a comment embeds in the variable that follows it. */
export function listEmbedded(module: Module, comment: { start: number; end: number }, judge: Judge): Load[] {
  const patterns = module.language.readEmbedded?.(module.text.slice(comment.start, comment.end)) ?? [];
  const variable = patterns.length > 0 ? module.root.children.find(({ start }) => start >= comment.end) : undefined;
  const line = module.lineAt(comment.start);
  return patterns.map((pattern) => ({ pattern: `./${pattern}`, line, ...(variable && judge.judgeFile(variable)) }));
}
