import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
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

  test.each([
    ["prompd", { renders: 39, handlebars: 22, "missing-package": 19, "missing-file": 2 }],
    ["prompt-yaml", { renders: 26 }],
    ["registry", { renders: 22 }],
  ])("each file of %s renders, or is told why not", (folder, counts) => {
    expect(tally(folder)).toEqual(counts);
  });
});
