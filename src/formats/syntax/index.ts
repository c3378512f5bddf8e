import { type Syntax, syntaxOf } from "../../core/model/syntaxes.js";
import type { Node } from "../../core/model/template.js";
import { parseHandlebars } from "./handlebars/lower.js";
import { parseJinja } from "./jinja/parse.js";
import { parseNunjucks } from "./nunjucks/parse.js";
import { parsePythonFormat } from "./python-format.js";
import { fillRanges } from "./ranges.js";
import type { Snippet } from "./snippet.js";

const PARSERS: Record<Syntax, (snippet: Snippet) => Node[]> = {
  nunjucks: parseNunjucks,
  jinja: parseJinja,
  handlebars: parseHandlebars,
  "python-format": parsePythonFormat,
};

/** Throws for whatever a confined template may not do, so that it is found before anything is rendered. */
export function parseTemplate(snippet: Snippet): Node[] {
  return fillRanges(PARSERS[syntaxOf(snippet.dialect)](snippet), [0, snippet.text.length]);
}
