// Real applications' prompts, against the output of Jinja2 and of str.format.
import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadBook, resolve } from "../../src/sdk/index.js";
import { CORPUS, makeFolder } from "../support/project.js";
import { listProjectCases, PROJECTS } from "../support/projects.js";

/** As Python's `strip`. */
const strip = (text) => text.replace(/^[\s\x85]+|[\s\x85]+$/g, "");

describe.skipIf(!CORPUS)("real applications", () => {
  test.each(PROJECTS)("every case of %s matches", async (name) => {
    const cases = listProjectCases(name);
    const entries = cases.map(({ file, key, syntax, root, options }) => ({
      files: file,
      keys: key ?? undefined,
      syntax,
      root,
      ...options,
    }));
    const sources = [...new Map(entries.map((entry) => [JSON.stringify(entry), entry])).values()];
    const project = makeFolder({ "promptbook.json": JSON.stringify({ sources }) }).copy(join(CORPUS, "projects", name));
    const book = await loadBook(project.dir);
    expect(book.diagnostics).toEqual([]);
    expect(cases.length).toBeGreaterThan(0);
    for (const { file, key, context, sha256, expected } of cases) {
      const text = strip(resolve(book, key ? `${file}#${key}` : file, context).text);
      if (expected !== undefined) expect(text, `${file} ${key}`).toBe(expected);
      expect(hash("sha256", text), `${file} ${key}`).toBe(sha256);
    }
  });

  test("every small form matches", async () => {
    const { context, partials, cases } = JSON.parse(readFileSync(join(CORPUS, "projects/jinja-forms.json"), "utf8"));
    const files = [...Object.entries(partials), ...cases.map(({ template }, at) => [`case-${at}`, template])];
    const project = makeFolder({
      "promptbook.json": '{ "sources": [{ "files": "t/*", "syntax": "jinja" }] }',
      ...Object.fromEntries(files.map(([name, text]) => [`t/${name}`, text])),
    });
    const book = await loadBook(project.dir);
    expect(cases.map((_, at) => resolve(book, `case-${at}`, context).text)).toEqual(
      cases.map(({ expected }) => expected),
    );
  });
});
