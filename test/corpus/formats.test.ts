import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Handlebars from "handlebars";
import { describe, expect, test } from "vitest";
import { render } from "../../src/core/render/engines.js";
import { loadBook, resolve } from "../../src/sdk/index.js";
import { CORPUS, makeFolder } from "../support/project.js";

const readCases = (...path) => JSON.parse(readFileSync(join(CORPUS, ...path, "cases.json"), "utf8"));
const contentOf = ({ messages }, role) => messages.find((message) => message.role === role)?.content ?? "";

/** A whole Prompd body, as the messages that its role headings make of it. */
function splitAtRoles(body) {
  const [loose, ...rest] = body.split(/^# (System|Context|User|Response)[ \t]*$/m);
  const textOf = (...names) =>
    names
      .flatMap((name) => (name === "" ? loose : rest.filter((_, at) => rest[at - 1] === name)))
      .map((text) => text.trim())
      .filter(Boolean)
      .join("\n\n");
  return { system: textOf("System", "Context"), user: textOf("", "User", "Response") };
}

const loosen = (param) => ({ ...param, asGiven: true });

function listValues({ type, enum: values, name }) {
  if (type === "array") return [values ?? [`${name} 1`, `${name} 2`], []];
  return values ?? { boolean: [true, false], integer: [2, 0], float: [0.5], object: [{ name }] }[type] ?? [name, ""];
}

/** Real Handlebars, with the helpers that these files expect, and then Prompd's single braces. */
function renderPrompd(body, context) {
  const switches = [];
  function choose(value, options) {
    switches.push({ value });
    const text = options.fn(this);
    switches.pop();
    return text;
  }
  function option(value, options) {
    if (switches.length === 0) return choose.call(this, value, options);
    switches.at(-1).isMet ||= value === switches.at(-1).value;
    return value === switches.at(-1).value ? options.fn(this) : "";
  }
  const helpers = {
    lower: (text) => String(text).toLowerCase(),
    upper: (text) => String(text).toUpperCase(),
    title: (text) =>
      String(text)
        .split(" ")
        .map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase())
        .join(" "),
    eq: (a, b) => a === b,
    ne: (a, b) => a !== b,
    or: (a, b) => a || b,
    includes: (list, item) => list?.includes(item),
    switch: choose,
    case: option,
    when: option,
    default(options) {
      return switches.at(-1).isMet ? "" : options.fn(this);
    },
  };
  return Handlebars.compile(body.replace(/(?<!\{)\{this\}/g, "{{this}}"), { noEscape: true })(context, {
    helpers,
  }).replace(/(?<![${])\{(\w+)\}/g, (whole, key) => (key in context ? String(context[key]) : whole));
}

/** How many prompts render, and how many each kind of error stops. */
function tally(folder) {
  const project = makeFolder().copy(join(CORPUS, folder));
  const { errors } = project.json("snapshot");
  expect(project.json("snapshot --check")).toMatchObject({ changed: [], missing: [], obsolete: [] });
  expect(project.json("lint").findings).toBeInstanceOf(Array);
  const counts = {};
  for (const { name } of project.json("ls").prompts) {
    const outcome = errors.find(({ prompt }) => prompt === name)?.code ?? "renders";
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  }
  return counts;
}

describe.skipIf(!CORPUS)("other people's files", () => {
  test("every registry case matches byte for byte", async () => {
    const book = await loadBook(join(CORPUS, "registry"));
    const folders = readdirSync(join(CORPUS, "registry")).filter((name) => !name.includes("."));
    const cases = folders.flatMap((folder) => readCases("registry", folder).map((each) => ({ folder, ...each })));
    expect([book.prompts.length, book.diagnostics]).toEqual([22, []]);
    expect(cases.length).toBeGreaterThan(100);
    for (const { folder, name, state, route, expected } of cases) {
      expect.soft(resolve(book, `${folder}/registry`, state, { route }).text, `${folder} ${name}`).toBe(expected);
    }
  });

  test("every prompt.yaml case matches", async () => {
    const book = await loadBook(join(CORPUS, "prompt-yaml"));
    const cases = readCases("prompt-yaml");
    expect(cases).toHaveLength(28);
    for (const { file, params, expected, expectedSystem = "" } of cases) {
      const rendered = resolve(book, file, params);
      expect.soft(contentOf(rendered, "user"), file).toBe(expected.trim());
      if (expectedSystem) expect.soft(contentOf(rendered, "system"), file).toBe(expectedSystem.trim());
    }
  });

  test("every Prompd case matches, section by section", async () => {
    const book = await loadBook(join(CORPUS, "prompd"));
    const cases = readCases("prompd");
    expect(cases).toHaveLength(41);
    for (const { file, params, expected } of cases) {
      const rendered = resolve(book, file, params);
      expect
        .soft({ system: contentOf(rendered, "system"), user: contentOf(rendered, "user") }, file)
        .toEqual(splitAtRoles(expected));
    }
  });

  test("every Prompd file in Handlebars renders as in Handlebars, for each value of each parameter", async () => {
    const book = await loadBook(join(CORPUS, "prompd"));
    const prompts = book.prompts.filter(
      (prompt: any) => prompt.errors.length === 0 && prompt.parts.some(({ templates }) => templates[0].dialect.syntax),
    ) as any[];
    expect(prompts).toHaveLength(21);
    for (const prompt of prompts) {
      const choices = prompt.params.map((param) => [param.name, listValues(param)]);
      for (let turn = 0; turn < Math.max(...choices.map(([, values]) => values.length)); turn++) {
        const context = Object.fromEntries(choices.map(([key, values]) => [key, values[turn % values.length]]));
        for (const part of prompt.parts.filter(({ templates }) => templates[0].dialect.syntax)) {
          // The part alone, and the values unchecked, so that only the template is compared.
          const alone = { ...prompt, params: prompt.params.map(loosen), omit: [], parts: [{ ...part, id: "body" }] };
          const [rendered, text] = [render(alone, context), renderPrompd(part.body, context)];
          expect
            .soft({ system: contentOf(rendered, "system"), user: contentOf(rendered, "user") }, prompt.file)
            .toEqual(splitAtRoles(text));
        }
      }
    }
  });

  test.each([
    ["prompd", { renders: 60, "bad-template": 1, "missing-package": 19, "missing-file": 2 }],
    ["prompt-yaml", { renders: 26 }],
    ["registry", { renders: 22 }],
  ])("each file of %s renders, or is told why not", (folder, counts) => {
    expect(tally(folder)).toEqual(counts);
  });
});
