// Nothing in the prompts folder is passed over in silence.
import { expect, test } from "vitest";
import { lintBook } from "../../src/analysis/lint/lint.js";
import { readInMemory } from "../support/memory.js";
import { makeFolder, makeRepo } from "../support/project.js";
import { brief, oneFragment, tryFiles } from "../support/values.js";

const [P, F] = ["prompts/rules/p.yaml", "prompts/fixtures/f.yaml"];
const BOOK = oneFragment("Hello.");
const lint = async (files) => lintBook(await readInMemory({ ...BOOK, ...files }));

test.each([
  ["fragments/tone.txt", "ends in .md"],
  ["fragments/tone.md.txt", "ends in .md"],
  ["fragments/tone", "ends in .md"],
  ["rules/q.json", "ends in .yaml"],
  ["fixtures/cases.xlsx", ".csv"],
  ["fixture/g.yaml", "the folder `fixtures`"],
  ["Fragments/b.md", "the folder `fragments`"],
  ["team/rules/q.yaml", "no fragments/"],
  ["tone.md", "Move it into"],
])("%s is warned of", async (path, fix) => {
  const findings = await lint({ [`prompts/${path}`]: "a: 1" });
  expect(findings).toMatchObject([
    { code: "ignored-file", file: `prompts/${path}`, fix: expect.stringContaining(fix) },
  ]);
});

test("what is plainly no prompt, set aside or included is not", async () => {
  const names = [
    "README.md",
    "LICENSE",
    "fragments/logo.png",
    "fragments/_old.txt",
    "_drafts/a.md",
    "rules/.keep",
    "load.py",
  ];
  const files = Object.fromEntries([...names, "parts/x.txt"].map((name) => [`prompts/${name}`, "x"]));
  expect(
    await lint({ ...files, ...oneFragment('{% include "parts/x.txt" %}', "{}", { template: "nunjucks" }) }),
  ).toEqual([]);
});

test("many in one folder get one warning, which the settings can turn off", async () => {
  const files = Object.fromEntries([..."bcdef"].map((name) => [`prompts/fragments/${name}.txt`, "x"]));
  expect(await lint(files)).toMatchObject([{ message: expect.stringContaining("nor 4 others") }]);
  expect(await lint({ ...files, "promptbook.json": '{ "lint": { "severity": { "ignored-file": "off" } } }' })).toEqual(
    [],
  );
});

test.each([
  ["a.md", {}, "The id of prompts/fragments/a.md is `a`"],
  ["fragments/a.md", {}, "The id of prompts/fragments/a.md is `a`"],
  ["b", { "prompts/fragments/b.md": "---\nid: c\n---\nC" }, "The id of prompts/fragments/b.md is `c`"],
  ["tone", { "prompts/fragments/tone.txt": "x" }, "There is prompts/fragments/tone.txt"],
  ["gone.md", {}, "names fragments/gone.md."],
])("the advice on the id %s names the file that is there", async (id, files, fix) => {
  const all = { ...BOOK, ...files, [P]: `base: [a, ${id}]` };
  const { findings } = await tryFiles(all);
  expect(makeFolder(all).json("resolve p").trace.warnings[0].fix).toContain(fix);
  expect(findings.find(({ code }) => code === "dangling-reference")?.fix).toContain(fix);
});

const rule = (when) => ({ [P]: `base: [a]\nrules:\n  - when:\n      ${when}\n    forbid: a` });
const fixture = (context) => ({ [F]: `prompt: p\ncontext:\n  ${context}` });
const template = (body) => ({ "prompts/fragments/a.md": `---\ntemplate: nunjucks\n---\n${body}` });

test.each<[object, string, string]>([
  [rule("audience: “child”"), `suspect-value ${P}:3`, "curly quotes in “child”"],
  [rule("‘audience’: child"), `suspect-value ${P}:3`, "curly quotes"],
  [rule("audience: child\u00a0"), `suspect-value ${P}:3`, "U+00A0"],
  [rule("tier: gold, platinum"), `suspect-value ${P}:3`, "one value"],
  [{ "prompts/fragments/a.md": "---\nwhen: { x: „a“ }\n---\nA" }, "suspect-value prompts/fragments/a.md:2", "curly"],
  [{ [P]: "base: [a]\nexpect: [{ when: { x: “a” }, always: a }]" }, `suspect-value ${P}:2`, "curly"],
  [{ ...rule("x: child"), ...fixture("x: “child”") }, `suspect-value ${F}:3`, "curly"],
  [{ ...rule("x: yes"), ...fixture("x: true") }, `suspect-value ${F}:3`, "`yes` does not match"],
  [{ ...template("{% if vip %}V{% endif %}"), ...fixture("vip: no") }, `suspect-value ${F}:3`, "true in a test"],
  [{ ...template("{{ zips | join }}"), ...fixture("zips: [00123]") }, `suspect-value ${F}:`, "the number 123"],
  [{ [F]: "prompt: p\ntier: vip\ndescription: Mine\nx-owner: me" }, `ignored-key ${F}:2`, "`tier`"],
  [{ [P]: "base: [a]\nforbid: a\nowner: me" }, `ignored-key ${P}:2`, "`forbid`"],
])("%j is warned of", async (files, place, words) => {
  const findings = await lint(files);
  expect(findings.map(brief)).toEqual([expect.stringContaining(place)]);
  expect(findings[0]).toMatchObject({ severity: "warning", message: expect.stringContaining(words) });
});

test.each([
  ["f.json", '{ "prompt": "p", "context": { "name": "Ada" }, }', "bad-json"],
  ["f.json", "{ 'prompt': 'p' }", "bad-json"],
  ["f.json", '{ "context": {}, }', "bad-json"],
  ["f.json", '{ "prompt": "pp" }', "stray-fixture"],
  ["f.yml", 'prompt: p\ncontext: { "name": "Ada"', "bad-yaml"],
])("--fixture f gives the fault of %s: %s", (name, text, code) => {
  const { [F]: _, ...files } = BOOK;
  const { stderr } = makeFolder({ ...files, [`prompts/fixtures/${name}`]: text }).run("resolve p --fixture f");
  expect(stderr).toContain(`[${code}]`);
  expect(stderr).not.toContain("has no fixture");
});

test("blame gives the fault of a fixture too, and an unknown prompt names the file that is there", () => {
  const project = makeRepo({ ...BOOK, "prompts/fixtures/g.json": '{ "context": {}, }', "prompts/rules/q.json": "{}" });
  expect(project.run("blame p --fixture g").stderr).toContain("[bad-json]");
  expect(project.run("resolve q").stderr).toContain("There is prompts/rules/q.json");
});

test("resolve gives the warnings of the fixture and of the render, on stderr", () => {
  const project = makeFolder({ ...oneFragment("Hi ${name}."), [F]: "prompt: p\ntier: vip\ncontext:\n  name:" });
  expect(project.run("resolve p --fixture f")).toMatchObject({
    code: 0,
    stdout: "Hi null.\n",
    stderr: expect.stringMatching(/\[ignored-key\][\s\S]*\[null-value\]/),
  });
});

test.each([
  ["{% if vip %}V{% endif %}{{ n }}", "vip=false n=1.50", "`vip=false` would"],
  ["{{ a > b }}", "a=10 b=9", "`a=10`, `b=9` would"],
  ["{% if vip %}{{ n }} {{ zip | length }}{% endif %}", "vip=true n=1.50 zip=00123", undefined],
])("in %s, --ctx %s is warned of only if its type matters", (body, pairs, words) => {
  const { stderr } = makeFolder({ ...BOOK, ...template(body) }).run(
    `resolve p --ctx ${pairs.replaceAll(" ", " --ctx ")}`,
  );
  expect(stderr).toEqual(words ? expect.stringContaining(words) : "");
});
