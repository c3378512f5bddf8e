// Runs the cases in test/formats/cases/. Their README says how to write one.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { formatPlace } from "../../src/core/model/diagnostic.js";
import { loadBook, PromptbookError, resolve } from "../../src/sdk/index.js";
import { makeFolder, ROOT } from "../support/project.js";

const folder = join(ROOT, "test/formats/cases");
const brief = (diagnostic) => `${diagnostic.code} ${formatPlace(diagnostic)}`.trim();

async function observe({ files, prompt = "p", context, strict, ...options }, shared) {
  let diagnostics = [];
  try {
    const book = await loadBook(makeFolder({ ...shared, ...files }).dir);
    diagnostics = book.diagnostics.map(brief);
    const { text, messages, tools = [], trace } = resolve(book, prompt, context, { strict, ...options });
    const prompts = book.prompts.map(({ name }) => name);
    return {
      text,
      messages,
      tools: tools.map(({ name }) => name),
      order: trace.finalOrder,
      warnings: trace.warnings.map(brief),
      errors: [],
      diagnostics,
      prompts,
    };
  } catch (error) {
    if (!(error instanceof PromptbookError)) throw error;
    return { errors: error.diagnostics.map(brief), says: error.message };
  }
}

for (const file of readdirSync(folder).filter((name) => name.endsWith(".yaml"))) {
  const { files, cases } = parse(readFileSync(join(folder, file), "utf8"));
  describe(file, () => {
    test.each<any>(cases)("$name", async (spec) => {
      const { says, ...wanted } = spec.expect;
      const seen = await observe(spec, files);
      expect(seen).toMatchObject(wanted.errors ? wanted : { errors: [], warnings: [], diagnostics: [], ...wanted });
      if (says) expect(seen.says).toContain(says);
    });
  });
}
