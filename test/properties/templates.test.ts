import fc from "fast-check";
import nunjucks from "nunjucks";
import { expect, test } from "vitest";
import { lintBook } from "../../src/analysis/lint/lint.js";
import { listSnapshotCases } from "../../src/analysis/space/generate.js";
import { tryCase } from "../../src/core/render/cases.js";
import { ENGINES } from "../../src/core/render/engines.js";
import { parseTemplate } from "../../src/formats/syntax/index.js";
import "../support/arbitraries.js";
import { readInMemory } from "../support/memory.js";
import { makeFolder, ROOT } from "../support/project.js";

const CONTEXT = { s: " Two words ", e: "", n: 7, xs: ["b", "a", "C"], none_: [], o: { k: "v", j: 2 } };

const number = fc
  .array(
    fc.tuple(fc.constantFrom("+", "-", "*", "%"), fc.constantFrom("n", "2", "3", "o.j", "(n - 4)", "xs | length")),
    { maxLength: 3 },
  )
  .map((terms) => `n ${terms.flat().join(" ")}`);
const textFilter = fc.constantFrom(
  "upper",
  "lower",
  "trim",
  "title",
  "capitalize",
  "reverse",
  'replace("o", "0")',
  "truncate(6)",
  "indent(2, true)",
  "dump",
);
const text = fc
  .tuple(
    fc.constantFrom(
      "s",
      "e",
      "o.k",
      '"a}}<b"',
      "xs[1]",
      "xs | first",
      'xs | sort | join("-")',
      "(s ~ n)",
      'gone | default("d")',
      's.split(" ") | last',
    ),
    fc.array(textFilter, { maxLength: 2 }),
  )
  .map(([value, filters]) => [value, ...filters].join(" | "));
const condition = fc.constantFrom(
  "s",
  "e",
  "gone",
  "none_",
  "not e",
  "n > 3 and e",
  'n == "7" or e',
  '"a" in xs',
  '"k" not in o',
  "gone is defined",
  "n is odd",
);
const dash = fc.constantFrom("", "", "-");
const tag = (inside) => fc.tuple(dash, inside, dash).map(([open, words, close]) => `{%${open} ${words} ${close}%}`);
const word = (value) => tag(fc.constant(value));
const join = (...parts) => fc.tuple(...parts).map((each) => each.join(""));

const { template } = fc.letrec<any>((tie) => ({
  template: fc.array(tie("node"), { maxLength: 4 }).map((nodes) => nodes.join("")),
  node: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      "a",
      " ",
      "\n",
      "\n  ",
      "{x} ",
      "b\n\n",
      "{# c #}",
      "{{ i }}{{ loop.index }}",
      "{{ v }}",
      "{{ '<a&>' | escape }}",
    ),
    fc.oneof(text, number).map((value) => `{{ ${value} }}`),
    condition.map((test) => `{{ "y" if ${test} else "n" }}`),
    tag(text.map((value) => `set v = ${value}`)),
    join(
      tag(condition.map((test) => `if ${test}`)),
      tie("template"),
      word("elif n < 0"),
      word("else"),
      tie("template"),
      word("endif"),
    ),
    join(
      tag(fc.constantFrom("for i in xs", "for i in none_", "for i, j in o", "for i in range(2)")),
      tie("template"),
      word("endfor"),
    ),
  ),
}));

test("a template renders as it does in Nunjucks itself", () => {
  fc.assert(
    fc.property(template, fc.boolean(), (source: string, trim) => {
      const nodes = parseTemplate({ text: source, file: "t", line: 1, dialect: { trim } });
      const job: any = { options: {}, params: [], context: CONTEXT, variables: new Map(), steps: 0, warnings: [] };
      const pieces = ENGINES.template([{ file: "t", source, dialect: {}, nodes, links: {} }], job);
      const reference = new nunjucks.Environment([], { autoescape: false, trimBlocks: trim, lstripBlocks: trim });
      expect(pieces.map((piece) => piece.text).join("")).toBe(reference.renderString(source, CONTEXT));
    }),
    { numRuns: 1500 },
  );
});

const SCRAPS = [
  "{{",
  "}}",
  "{%",
  "%}",
  "{#",
  "{",
  "}",
  "[",
  "]",
  "(",
  '"',
  "'",
  "\n",
  "\n---\n",
  "\n# User\n",
  "```",
  ": ",
  "- ",
  ",",
  "|",
  ".",
  "null",
  "[]",
  "{}",
  "0",
  "-1",
  "{% if",
  "{% endfor %}",
  "{{ref:",
  "{{#if",
  "{% raw %}",
  "__proto__",
  "../",
  "@a/b@1",
];
const edits = fc.array(fc.tuple(fc.nat(99999), fc.nat(12), fc.constantFrom("", ...SCRAPS)), {
  minLength: 1,
  maxLength: 3,
});

test.each(["prompd", "prompt-yaml", "registry"])("a mangled %s file gives a result or a diagnostic", async (format) => {
  const files = makeFolder().copy(`${ROOT}/examples/${format}/prompts`, "prompts").tree();
  const seen = { rendered: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(files)), edits, async (file, cuts) => {
      const mangled = cuts.reduce(
        (text, [at, length, scrap]) =>
          text.slice(0, at % text.length) + scrap + text.slice((at % text.length) + length),
        files[file],
      );
      const book = await readInMemory({ ...files, [file]: mangled });
      const errors = book.prompts.flatMap((prompt) =>
        listSnapshotCases(prompt, book.settings).flatMap((item) => tryCase(prompt, item).errors ?? []),
      );
      for (const finding of [...errors, ...lintBook(book)])
        expect(finding).toMatchObject({ file: expect.any(String), line: expect.toSatisfy(Number.isInteger) });
      seen[errors.length > 0 ? "refused" : "rendered"]++;
    }),
    { numRuns: 400 },
  );
  expect(Math.min(seen.rendered, seen.refused)).toBeGreaterThan(20);
});
