// Macros, constants and computed includes are put in place before outlines are compared. The engines say whether that keeps the meaning.
import nunjucks from "nunjucks";
import { describe, expect, test } from "vitest";
import { renameLike, withCanonicalNames } from "../../src/analysis/outline/names.js";
import { textsOfDocument, textsOfFragment } from "../../src/analysis/outline/texts.js";
import { listRead } from "../../src/core/model/template.js";
import { tryCase } from "../../src/core/render/cases.js";
import { CONTEXTS, listEqualEdits, openChoices, writeDefinitions } from "../support/definitions.js";
import { readInMemory } from "../support/memory.js";
import { askPython, PYTHON } from "../support/python.js";
import { loadTemplate } from "../support/templates.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 60);

const render = (prompt, context) =>
  tryCase(prompt, { name: "", origin: "fixture", context, errors: [] }, { brief: true }).rendered?.text;
const withTemplates = (prompt, templates) => ({ ...prompt, parts: [{ ...prompt.parts[0], templates }] });
const flatOf = (prompt) => textsOfDocument(prompt)[0].templates;
const shortest = (wrong) =>
  wrong
    .map((each) => JSON.stringify(each))
    .sort((a, b) => a.length - b.length)
    .slice(0, 1);

/** Each gives, for each set of files, its text in each context, or null where the engine raises. */
const ENGINES = {
  jinja(all) {
    const options = { trimBlocks: false, lstripBlocks: false, keepTrailingNewline: false };
    const cases = all.flatMap((files) => CONTEXTS.map((context) => ({ syntax: "jinja", options, files, context })));
    const texts = askPython(cases);
    return all.map((_, at) => texts.slice(at * CONTEXTS.length, (at + 1) * CONTEXTS.length));
  },
  nunjucks: (all) =>
    all.map((files) => {
      const loader = { getSource: (path) => ({ src: files[path], path, noCache: false }) };
      const engine = new nunjucks.Environment(loader, { autoescape: false });
      return CONTEXTS.map((context) => {
        try {
          return engine.render("main", structuredClone(context));
        } catch {
          return null;
        }
      });
    }),
};

describe.each(["jinja", "nunjucks"])("in %s", (syntax) => {
  test("the flattened templates render as the originals do, under any names", async () => {
    const [wrong, counts] = [[], { rendered: 0, placed: 0 }];
    for (let seed = 0; seed < RUNS; seed++) {
      const files = writeDefinitions(openChoices(seed), syntax);
      const prompt = await loadTemplate(syntax, files);
      expect(prompt.errors).toEqual([]);
      const flat = flatOf(prompt);
      const other = flatOf(await loadTemplate(syntax, writeDefinitions(openChoices(seed + 1), syntax)));
      const forms = [flat, withCanonicalNames(flat), renameLike(flat, other)].map((each) =>
        withTemplates(prompt, each),
      );
      for (const context of CONTEXTS) {
        const [wanted, ...texts] = [prompt, ...forms].map((each) => render(each, context));
        if (wanted !== undefined) counts.rendered++;
        if (texts.some((text) => text !== wanted)) wrong.push({ seed, files, context, wanted, texts });
      }
      if (!listRead(flat[0].nodes).some((name) => /^(?:[mnjkq]|lib)$/.test(name))) counts.placed++;
    }
    expect(shortest(wrong)).toEqual([]);
    expect(counts.rendered).toBeGreaterThan(RUNS * 3);
    expect(counts.placed).toBeGreaterThan(RUNS * 0.4);
  });

  test("so do those of a book's fragments, which are trimmed and may share their variables", async () => {
    const wrong = [];
    for (let seed = 0; seed < RUNS; seed++) {
      const { main, ...others } = writeDefinitions(openChoices(seed), syntax);
      const head = `---\ntemplate: ${syntax}\n---\n`;
      const files = {
        ...Object.fromEntries(Object.entries(others).map(([name, text]) => [`prompts/${name}`, text])),
        "prompts/fragments/main.md": head + main,
        "prompts/fragments/end.md": `${head}End {{ b }}.`,
        "prompts/rules/p.yaml": "base: [main, end]",
      };
      const prompt: any = (await readInMemory(files)).prompts[0];
      expect(prompt.errors).toEqual([]);
      const templates = withCanonicalNames(textsOfFragment("main", prompt.fragments.main, prompt)[0].templates);
      const flat = { ...prompt, fragments: { ...prompt.fragments, main: { ...prompt.fragments.main, templates } } };
      for (const context of CONTEXTS) {
        const [wanted, text] = [prompt, flat].map((each) => render(each, context));
        if (text !== wanted) wrong.push({ seed, files, context, wanted, text });
      }
    }
    expect(shortest(wrong)).toEqual([]);
  });

  test.skipIf(syntax === "jinja" && !PYTHON)(
    "after one edit or several, equal outlines render alike in the engine",
    async () => {
      const same = await listEqualEdits(syntax, (choices) => writeDefinitions(choices, syntax), RUNS);
      const texts = ENGINES[syntax](same.flat());
      const pairs = same.map((files, at) => ({ files, texts: [texts[2 * at], texts[2 * at + 1]] }));
      expect(
        shortest(pairs.filter(({ texts: [old, fresh] }) => JSON.stringify(old) !== JSON.stringify(fresh))),
      ).toEqual([]);
      expect(same.length).toBeGreaterThan(RUNS / 4);
    },
  );
});
