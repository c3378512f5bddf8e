import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Dialect } from "../../core/model/template.js";
import { parseTemplate } from "../syntax/index.js";

/** A `.prmd` file has `trimBlocks` and `lstripBlocks` on, unless it uses single braces only. */
export function toNunjucks(file: string, text: string, names: ReadonlySet<string>): Dialect {
  const bound = [...text.matchAll(/\{%-?\s*(?:for|set)\s+(\w+)/g)].map(([, name]) => name);
  const known = new Set([...names, ...bound, "inputs"]);
  const isSingle =
    !text.includes("{{") && [...text.matchAll(/(?<!\$)\{(\w+)[.}]/g)].some(([, name]) => known.has(name));
  return { jinja: true, trim: /\.prmd$/i.test(file) && !isSingle };
}

/** Only what Nunjucks refuses as Handlebars is read as that. A text with the blocks of both stays an error. */
function isHandlebars(file: string, text: string): boolean {
  if (!/\{\{~?[#>!]/.test(text) || /\{%-?\s*(?:if|for|set|include|raw)\b/.test(text)) return false;
  try {
    parseTemplate({ text, file, line: 1, dialect: { jinja: true } });
    return false;
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError)) throw thrown;
    return thrown.code === "handlebars";
  }
}

export function dialectOf(file: string, text: string, names: ReadonlySet<string>): Dialect {
  return isHandlebars(file, text)
    ? { syntax: "handlebars", flavor: "prompd", noEscape: true, jinja: true }
    : toNunjucks(file, text, names);
}
