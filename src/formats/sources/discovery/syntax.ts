import type { SourceEntry } from "../../../core/model/book.js";
import { PromptbookError } from "../../../core/model/diagnostic.js";
import type { Dialect } from "../../../core/model/template.js";
import { isLink, type Node, targetsOf, walk } from "../../../core/model/template.js";
import type { Memo } from "../../common/memo.js";
import { hasOwnKeys, isPartial } from "../../dotprompt/file.js";
import { parseTemplate } from "../../syntax/index.js";

export interface Guess {
  /** Unset if it reads the same in each. */
  syntax?: SourceEntry["syntax"];
  /** The templates that it names. */
  links: string[];
  hasBlocks: boolean;
  /** It reads as Jinja too, so its neighbours decide. */
  mayBeJinja?: boolean;
}

const HANDLEBARS = /\{\{~?(?:\/(?:if|each|unless|with)\s*~?\}\}|> ?[\w"])/;
/** Handlebars, Go, Liquid and their kin. */
const FOREIGN = /\{\{-?\s*(?:[#/>^!.$]|(?:if|range|include|end\w*|else)\b(?!\s*[|.]))/;

/** A page of Markdown that has Jinja's tags only as code is about templates, and is none. */
export const isAboutTemplates = (file: string, text: string): boolean =>
  /\.mdx?$/i.test(file) && /`\{%[^`\n]*`/.test(text) && !text.replace(/```[^`]*```|`[^`\n]+`/g, "").includes("{%");

/** `known` is the syntax that the code gives it. */
export function guessSyntax(file: string, text: string, memo: Memo, known?: string): Guess {
  const parse = (syntax: Dialect["syntax"]): Node[] | string =>
    memo(`guess\0${syntax}`, text, () => {
      try {
        return parseTemplate({ text, file, line: 1, dialect: { syntax } });
      } catch (thrown) {
        if (thrown instanceof PromptbookError) return thrown.message;
        throw thrown;
      }
    });
  const hasBlocks = /\{%-?\s*\w/.test(text);
  const guess = (syntax: Guess["syntax"], nodes: Node[] | string = []): Guess => {
    const links: string[] = [];
    if (typeof nodes !== "string")
      walk(nodes, { node: (node) => void (isLink(node) && links.push(...targetsOf(node))) });
    return { syntax, links, hasBlocks };
  };
  if (/\.prompty$/i.test(file)) return guess("prompty");
  // The templates in it are among declarations.
  if (/\.baml$/i.test(file)) return guess("text");
  // Other tools use `.prompt` too. Without front matter, a file is Dotprompt if it reads as Handlebars and not as Jinja's blocks.
  const isHandlebars = (): boolean => !hasBlocks && typeof parse("handlebars") !== "string";
  if (/\.prompt$/i.test(file) && (hasOwnKeys(text) || ((text.includes("{{") || isPartial(file)) && isHandlebars())))
    return { ...guess("dotprompt"), mayBeJinja: !hasOwnKeys(text) && typeof parse("jinja") !== "string" };
  if (/\.(?:hbs|handlebars|mustache)$/i.test(file) || HANDLEBARS.test(text)) {
    if (isHandlebars()) return guess("handlebars", parse("handlebars"));
  }
  const named = /\.(?:j2|jinja2?)$/i.test(file) ? "jinja" : /\.(?:njk|nunjucks)$/i.test(file) ? "nunjucks" : undefined;
  if (!named && known) return guess(known);
  if (!/[{}]/.test(text)) return guess(named);
  // This is how a workflow of GitHub's names a value. Jinja would leave only the `$`.
  if (
    !named &&
    /\$\{\{\s*(?:github|matrix|env|secrets|steps|inputs|needs|vars|runner|job|jobs|strategy)\.\w/.test(text)
  )
    return guess("text");
  if (isAboutTemplates(file, text)) return guess("text");
  const tree = parse(named === "nunjucks" ? undefined : "jinja");
  // Where the ending names the syntax, a slip is an error to show. What we lack is not, and a diff of the text beats none.
  const isUnreadable = typeof tree === "string" && (!named || /not supported|promptbook|what is called/.test(tree));
  if (named || (hasBlocks && !FOREIGN.test(text))) return guess(isUnreadable ? "text" : (named ?? "jinja"), tree);
  // The braces after a command of LaTeX are no field.
  const hasFields = /(?<![{$]|\\[a-zA-Z]{2,30}(?:\[[^\]\n]{0,80}\])?)\{[a-z_]\w*(?:[.[!:][^{}\s]*)?\}(?!\})/i.test(
    text,
  );
  const hasPrints = /\{\{-?\s*[a-z_]\w*[^{}:]*\}\}/i.test(text);
  const isFormat = typeof parse("python-format") !== "string";
  if (hasPrints && typeof tree !== "string") return guess("jinja", tree);
  if (isFormat && !FOREIGN.test(text) && !hasPrints && !/\$\{/.test(text) && (hasFields || text.includes("{{")))
    return guess("python-format");
  if (isFormat && hasFields && !FOREIGN.test(text)) return guess("python-format");
  return guess("text");
}
