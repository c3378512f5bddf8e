// "Equal outlines render alike" rests on this: an outline is printed from the flattened templates.
import { expect, test } from "vitest";
import { textsOfDocument } from "../../src/analysis/outline/texts.js";
import { flatten } from "../../src/core/logic/flatten.js";
import { tryCase } from "../../src/core/render/cases.js";
import { writeJinja, writeJinjaFamily } from "../support/jinja-templates.js";
import { readInMemory } from "../support/memory.js";
import { writeNunjucks } from "../support/nunjucks-templates.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 1000);

async function load({ syntax = undefined, options = {}, files }) {
  const settings = JSON.stringify(syntax ? { sources: [{ files: "main", syntax, ...options }] } : {});
  return (await readInMemory({ ...files, "promptbook.json": settings })).prompts[0] as any;
}

function flattenPrompt(prompt) {
  const texts = textsOfDocument(prompt);
  return {
    ...prompt,
    parts: prompt.parts.map((part, at) => ({ ...part, templates: texts[at].templates })),
  };
}

const render = (prompt, context) =>
  tryCase(prompt, { name: "", origin: "fixture", context, errors: [] }, { brief: true }).rendered;

test.each([
  ["Jinja", writeJinja],
  ["a family of Jinja templates", writeJinjaFamily],
  ["Nunjucks", writeNunjucks],
])("%s renders the same with includes and parents put in place", async (_, write) => {
  const counts = { rendered: 0, merged: 0 };
  for (let seed = 0; seed < RUNS; seed++) {
    const item = write(seed);
    const prompt = await load(item);
    if (prompt.errors.length > 0) continue;
    const flat = flattenPrompt(prompt);
    const [before, after] = [prompt, flat].map((each) => render(each, item.context));
    // A placeholder spells the call as it was written.
    if (before?.text.includes("«")) continue;
    expect(after?.messages, JSON.stringify(item.files)).toEqual(before?.messages);
    if (before) counts.rendered++;
    if (flat.parts[0].templates.length < prompt.parts[0].templates.length) counts.merged++;
  }
  expect(counts.rendered).toBeGreaterThan(RUNS * 0.6);
  expect(counts.merged).toBeGreaterThan(RUNS * 0.15);
});

test.each([
  [
    "a parent whose child stays apart keeps its blocks",
    {
      main: '{% extends "base" %}{% block a %}{% with v = 1 %}{{ super() }}{% endwith %}!{% endblock %}',
      base: "{% block a %}[{{ v }}]{% endblock %}",
    },
    "[]!",
  ],
  [
    "a child's macro keeps the child's variable",
    {
      main: '{% extends "base" %}{% set v = 1 %}{% macro m() %}{{ v }}{% endmacro %}',
      base: "{% set v = 2 %}{{ m() }}{{ v }}",
    },
    "12",
  ],
  ["a name from the context still finds its file", { main: '{% include "part" %}{% include name %}', part: "x" }, "xx"],
])("%s", async (_, files, text) => {
  const prompt = await load({ syntax: "jinja", files });
  expect([prompt, flattenPrompt(prompt)].map((each) => render(each, { name: "part" }).text)).toEqual([text, text]);
});

test("an include's `set` stays inside it when another section reads the name, whatever was flattened before", async () => {
  const prompt = await load({
    files: {
      "prompts/p.yaml": "systemMessage: '{% include \"./_part.md\" %}'\nuserMessageTemplate: '{{ v }}'\n",
      "prompts/_part.md": '{% set v = "inner" %}{{ v }}',
    },
  });
  flatten(prompt.parts[0].templates);
  expect(render(flattenPrompt(prompt), { v: "given" }).text).toBe("inner\n\ngiven");
});
