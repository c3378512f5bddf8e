import { lintBook } from "../../src/analysis/lint/lint.js";
import { formatPlace } from "../../src/core/model/diagnostic.js";
import { renderCase } from "../../src/core/render/cases.js";
import { readInMemory } from "./memory.js";

export const brief = (diagnostic) => `${diagnostic.code} ${formatPlace(diagnostic)}`.trim();

/** A book of one prompt, `p`, with one fragment and a fixture `f` whose context is this YAML. */
export function oneFragment(body, context = "{}", { template = "", rules = "" } = {}) {
  return {
    "prompts/fragments/a.md": template ? `---\ntemplate: ${template}\n---\n${body}` : body,
    "prompts/rules/p.yaml": `base: [a]\n${rules}`,
    "prompts/fixtures/f.yaml": `prompt: p\ncontext: ${context}`,
  };
}

/** Reads, lints and renders the first fixture of the first prompt. */
export async function tryFiles(files) {
  const book = await readInMemory(files);
  const [prompt] = book.prompts as any[];
  const [item] = prompt.fixtures;
  const { text, trace } = renderCase(prompt, item);
  return { book, prompt, item, text, warnings: trace.warnings, findings: lintBook(book) };
}
