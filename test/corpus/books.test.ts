import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadBook, resolve } from "../../src/sdk/index.js";
import { CORPUS, makeRepo, occurrences } from "../support/project.js";

describe.skipIf(!CORPUS)("other people's books", () => {
  test.each(["alone", "as a workspace"])("all 75 cases match byte for byte, read %s", async (how) => {
    const books = join(CORPUS, "books");
    const cases = JSON.parse(readFileSync(join(books, "cases.json"), "utf8"));
    expect(cases).toHaveLength(75);
    for (const { book: name, prompt, context, finalOrder, expected } of cases) {
      const book = await loadBook(how === "alone" ? join(books, name) : books);
      const { text, trace } = resolve(book, how === "alone" ? prompt : `${name}/${prompt}`, context);
      expect({ text, order: trace.finalOrder, problems: book.diagnostics }).toEqual({
        text: expected,
        order: finalOrder,
        problems: [],
      });
    }
  });

  test.each([
    ["sports-broadcast", 1296],
    ["support-assistant", 7],
  ])("%s has %i variants, and lints clean", (name, variants) => {
    const project = makeRepo({}).copy(join(CORPUS, "books", name));
    expect(project.json("coverage")).toMatchObject({ code: 0, variants });
    expect(project.json("lint")).toEqual({ code: 0, findings: [] });
  });

  test("one edit to a shared fragment is caught, shown once and accepted", () => {
    const project = makeRepo({}).copy(join(CORPUS, "books/sports-broadcast"));
    expect(project.run("snapshot").code).toBe(0);
    project.commit();
    project.write({
      "fragments/persona.md": `${project.read("fragments/persona.md").trimEnd()} Zebras adore \${sport}.\n`,
    });

    const check = project.run("snapshot --check");
    expect([check.code, occurrences(check.stdout, "Zebras")]).toEqual([1, 1]);
    const { stdout } = project.run("diff");
    expect(occurrences(stdout, "Zebras")).toBe(1);
    const prompts = project.json("ls").prompts.map(({ name }) => name);
    expect(prompts).toHaveLength(10);
    const whole = project.run("diff --all").stdout;
    for (const name of prompts) expect(whole).toContain(name);
    expect(project.json("diff").groups).toMatchObject([{ files: ["fragments/persona.md"], prompts }]);

    expect(project.run("snapshot --update").code).toBe(0);
    expect(project.run("snapshot --check").code).toBe(0);
  });
});
