// Handlebars and Dotprompt are the oracles.
import { Dotprompt } from "dotprompt";
import Handlebars from "handlebars";
import { expect, test } from "vitest";
import { flatten } from "../../src/core/logic/flatten.js";
import { tryCase } from "../../src/core/render/cases.js";
import { inEngineTerms, toContext } from "../support/dotprompt.js";
import { CONTEXT, writeHandlebars } from "../support/handlebars-templates.js";
import { readInMemory } from "../support/memory.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 400);
const render = (prompt, context) =>
  tryCase(prompt, { name: "", origin: "fixture", context, errors: [] }, { brief: true });
const shortest = (wrong) =>
  wrong
    .map((each) => JSON.stringify(each))
    .sort((a, b) => a.length - b.length)
    .slice(0, 3);
const usedBy = ({ template, partials }) => ({ template, ...(/(?:inner|outer|frame)/.test(template) && partials) });

async function load({ template, partials }, entry, toPath) {
  const files = Object.entries(partials).map(([name, text]) => [toPath(name), text]);
  const settings = JSON.stringify({ sources: [{ files: "main.*", ...entry }] });
  const main = entry.syntax === "dotprompt" ? "main.prompt" : "main.hbs";
  return (await readInMemory({ ...Object.fromEntries(files), [main]: template, "promptbook.json": settings }))
    .prompts[0] as any;
}

/** Undefined where the engine crashes, as it does on a block parameter that an inline partial reads. */
async function ask(run) {
  try {
    return await run();
  } catch (thrown) {
    if (thrown instanceof TypeError) return undefined;
    throw thrown;
  }
}

test.each<any>([{}, { noEscape: true }, { compat: true }])(
  "a template renders as in Handlebars with %o, flattened too",
  async (options) => {
    const wrong = [];
    let compared = 0;
    // With `compat` we differ on a path through 0.
    const context = options.compat ? { ...CONTEXT, zero: "", user: { ...CONTEXT.user, zero: "" } } : CONTEXT;
    for (let seed = 0; seed < RUNS; seed++) {
      const item = writeHandlebars(seed, options);
      const wanted = await ask(() =>
        Handlebars.compile(item.template, options)(context, { partials: { ...item.partials } }),
      );
      if (wanted === undefined) continue;
      compared++;
      const prompt = await load(item, { syntax: "handlebars", ...options }, (name) => `${name}.hbs`);
      const flat = { ...prompt, parts: prompt.parts.map((part) => ({ ...part, templates: flatten(part.templates) })) };
      for (const { rendered, errors } of [render(prompt, context), render(flat, context)])
        if (rendered?.text !== wanted) wrong.push({ ...usedBy(item), ours: rendered?.text ?? errors, wanted });
    }
    expect(shortest(wrong)).toEqual([]);
    expect(compared).toBeGreaterThan(RUNS * 0.9);
  },
);

test("a Dotprompt file gives the engine's messages", async () => {
  const wrong = [];
  let compared = 0;
  const history = [
    { role: "user", content: [{ text: "Hi" }] },
    { role: "model", content: [{ text: "Hello" }] },
  ];
  for (let seed = 0; seed < RUNS; seed++) {
    const item = writeHandlebars(seed, { dotprompt: true });
    const data = { input: CONTEXT, messages: seed % 2 ? history : undefined };
    const { messages } =
      (await ask(() => new Dotprompt({ partials: item.partials }).render(item.template, data))) ?? {};
    if (!messages) continue;
    compared++;
    const wanted = messages.map(({ role, content }) => ({ role, content }));
    const prompt = await load(item, { syntax: "dotprompt" }, (name) => `parts/_${name}.prompt`);
    const { rendered, errors } = render(prompt, toContext(data));
    const ours = rendered ? inEngineTerms(rendered) : errors;
    if (JSON.stringify(ours) !== JSON.stringify(wanted)) wrong.push({ ...usedBy(item), ours, wanted });
  }
  expect(shortest(wrong)).toEqual([]);
  expect(compared).toBeGreaterThan(RUNS * 0.9);
});
