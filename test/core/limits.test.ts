import { expect, test } from "vitest";
import { makeFolder } from "../support/project.js";

const times = (n, make) => Array.from({ length: n }, (_, at) => make(at));
const SMALL_HEAP = { env: { NODE_OPTIONS: "--max-old-space-size=256" } };
const BASE = { "fragments/a.md": "A", "rules/p.yaml": "base: [a]" };

test.each([
  ["a large file", { "fragments/a.md": "x".repeat(9 * 2 ** 20) }, "file-too-large"],
  [
    "aliases that multiply",
    {
      "rules/p.yaml": `x-0: &a0 [a]\n${times(30, (at) => `x-${at + 1}: &a${at + 1} [${times(9, () => `*a${at}`)}]\n`).join("")}base: [a]`,
    },
    "bad-yaml",
  ],
  [
    "deep YAML",
    { "rules/p.yaml": `base: [a]\nx-deep: ${"[".repeat(1e5)}` },
    expect.stringMatching(/too-deep|bad-yaml/),
  ],
  ["YAML just within its limit", { "rules/p.yaml": `x-wide: [${"a,".repeat(130_000)}]` }, "missing-key"],
  ["wide YAML", { "rules/p.yaml": `base: [a]\nx-wide: [${"a,".repeat(3 * 2 ** 20)}]` }, "file-too-large"],
  [
    "deep JSON",
    { "fixtures/f.json": `{"prompt": "p", "context": {"k": ${"[".repeat(1e5)}${"]".repeat(1e5)}}}` },
    "too-deep",
  ],
  [
    "a long line of includes",
    {
      "fragments/a.md": '---\ntemplate: nunjucks\n---\n{% include "0.txt" %}',
      ...Object.fromEntries(times(50, (at) => [`fragments/${at}.txt`, `{% include "${at + 1}.txt" %}`])),
    },
    "include-depth",
  ],
  [
    "a huge output",
    {
      "fragments/a.md": "${k}".repeat(1e5),
      "fixtures/f.json": JSON.stringify({ prompt: "p", context: { k: "x".repeat(1e5) } }),
    },
    "output-too-large",
  ],
])("%s is refused, in a small heap", (_, files, code) => {
  expect(makeFolder({ ...BASE, ...files }).json("snapshot --check", SMALL_HEAP)).toMatchObject({
    code: 2,
    errors: [{ code, file: expect.any(String), fix: expect.any(String) }],
  });
});

test("too many variants are covered in part, and it says so", () => {
  const rules = times(40, (at) => `  - { when: { k${at}: y }, add: f${at} }\n`).join("");
  const fragments = Object.fromEntries(times(40, (at) => [`fragments/f${at}.md`, `F${at}`]));
  const project = makeFolder({ ...BASE, ...fragments, "rules/p.yaml": `base: [a]\nrules:\n${rules}` });
  project.git("init", "-q");
  project.commit();
  expect(project.write({ "fragments/f7.md": "New" }).json("diff", SMALL_HEAP)).toMatchObject({
    prompts: [{ name: "p", status: "changed" }],
    partial: [{ contexts: 2 ** 40 }],
  });
});
