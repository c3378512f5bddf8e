import { describe, expect, test } from "vitest";
import { makeBook, makeVast } from "../support/books.js";
import { makeSnapshotted, moveInto } from "../support/history.js";
import { BIN, makeFolder, makeRepo, ROOT } from "../support/project.js";

const IDS = ["a", "b"];
const P = "prompts/rules/p.yaml";
const A = "prompts/fragments/a.md";
const config = (settings) => ({ "promptbook.json": JSON.stringify(settings) });
const fixture = (context) => ({ "prompts/fixtures/f.yaml": `prompt: p\ncontext:\n  ${context}` });
const labelled = (id, labels) => ({ [`prompts/fragments/${id}.md`]: `---\n${labels}\n---\nText of ${id}.` });
const example = (id, label) => labelled(id, `kind: example\ntags: ["case:${label}"]`);
const TIERED = "base: [a]\nrules:\n  - { when: { tier: vip }, add: b }";
// Put together here, so that this file holds nothing that a scanner would take for a key.
const KEY = ["sk", "proj", "Q7f".repeat(14)].join("-");

test.each<[string, string, object, string, object?]>([
  ["dangling-reference", `${TIERED}\n  - { when: { x: 1 }, add: gone }`, {}, `${P}:4`, { x: "1" }],
  ["dangling-reference", "base: [a, b]\nexpect: [never: upsel]", {}, `${P}:2`],
  ["unused-fragment", "base: [a]", {}, "prompts/fragments/b.md:1"],
  ["dead-rule", `${TIERED}\n  - { when: { tier: free }, forbid: b }`, {}, `${P}:4`],
  ["after-absent", `${TIERED}\n  - { when: { x: 1 }, add: b, after: b }`, {}, `${P}:4`, { x: "1" }],
  ["missing-variable", "base: [a, b]", { [A]: "\nHi ${name}", ...fixture("x: 1") }, `${A}:2`],
  ["near-miss", TIERED, fixture("tier: vpi"), "prompts/fixtures/f.yaml:3"],
  ["near-miss", TIERED, fixture("teir: vip"), "prompts/fixtures/f.yaml:3"],
  [
    "banned-text",
    TIERED,
    { [A]: "One.\nLet us Delve (in).", ...config({ lint: { banned: ["delve (in"] } }) },
    `${A}:2`,
  ],
  ["token-budget", TIERED, config({ lint: { maxTokens: 5 } }), `${P}:1`, { tier: "vip" }],
  ["likely-secret", TIERED, fixture(`key: ${KEY}`), "prompts/fixtures/f.yaml:3"],
  ["cache-prefix", "base: [a, b]", { [A]: `Today is \${date}.\n${"Keep to rule 17. ".repeat(300)}` }, `${A}:1`],
  ["expect-failed", TIERED, config({ expect: [{ never: "b" }] }), "promptbook.json:1", { tier: "vip" }],
  [
    "language-position",
    "base: [a, b, c, d]\nrules: [{ when: { x: 1 }, add: e }]",
    { ...labelled("c", "kind: language-directive"), ...labelled("d", "kind: task"), ...labelled("e", "kind: task") },
    `${P}:1`,
    { x: "1" },
  ],
  [
    "example-balance",
    "base: [a, b, c]\nrules: [{ when: { x: 1 }, add: d }]",
    { ...example("a", "yes"), ...example("b", "no"), ...example("c", "yes"), ...example("d", "yes") },
    `${P}:1`,
    { x: "1" },
  ],
  ["bad-yaml", "base: [", {}, `${P}:1`],
])("%s in %j", (code, composition, extra, place, context) => {
  const { code: exit, findings } = makeFolder(makeBook(composition, IDS, extra)).json("lint");
  const found = findings.filter((finding) => code !== "dangling-reference" || finding.code !== "dead-rule");
  expect(found.map((finding) => `${finding.code} ${finding.file}:${finding.line}`)).toEqual([`${code} ${place}`]);
  expect(exit).toBe(found[0].severity === "error" ? 1 : 0);
  if (context) expect(found[0].context).toEqual(context);
  expect(JSON.stringify(findings)).not.toContain(KEY);
});

test("our book, the starter, a neighbouring version and a made-up key give no noise", () => {
  expect(makeFolder().json(["lint", "--dir", ROOT])).toEqual({ code: 0, findings: [] });
  const project = makeFolder();
  project.run("init");
  expect(project.json("lint").findings).toEqual([]);
  const extra = { ...fixture("model: gpt-4"), [A]: `A key looks like ${KEY}EXAMPLE.` };
  expect(makeFolder(makeBook(TIERED.replace("tier: vip", "model: gpt-5"), IDS, extra)).json("lint").findings).toEqual(
    [],
  );
});

test("the settings give the severities, and only errors fail", () => {
  const project = makeFolder(makeBook("base: [a, gone]", IDS));
  const run = (severity) => project.write(config({ lint: { severity } })).json("lint");
  expect(run({ "dangling-reference": "off" })).toMatchObject({ code: 0, findings: [{ severity: "warning" }] });
  expect(run({ "dangling-reference": "off", "unused-fragment": "error" }).code).toBe(1);
  expect(run({ "unused-fragmnet": "off" })).toMatchObject({ code: 2, error: { code: "unknown-key" } });
});

describe("expect", () => {
  test("a failure gives a command that shows it, with the values as text", () => {
    const rules = [{ when: { who: "it's $(me)" }, forbid: "a" }];
    const project = makeFolder(moveInto("my app", makeBook({ base: IDS, rules, expect: [{ always: "a" }] }, IDS)));
    const [, command] = /See it: promptbook (.*)/.exec(project.run(["lint", "--dir", "my app"]).stdout);
    expect(project.exec("sh", ["-c", `node "$0" ${command}`, BIN]).stdout).toBe("Text of b.\n");
  });

  test("a misspelt key is an error, and no proof of something else", () => {
    const project = makeFolder(makeBook("base: [a, b]\nexpect:\n  - { wehn: { x: 1 }, always: a }", IDS));
    expect(project.json("lint").findings).toMatchObject([
      { code: "unknown-key", line: 3, fix: "Did you mean `when`?" },
    ]);
  });

  const claims = (rules, ...list) =>
    makeFolder(makeVast(rules, { expect: list }))
      .json("lint")
      .findings.filter(({ code }) => /expect|unproven/.test(code));

  test("always and never are exact over 30 axes, even if each can touch the fragment", () => {
    const each = Array.from({ length: 30 }, (_, n) => ({ when: { [`k${n}`]: "on" }, add: "x" }));
    const rules = [...each, { when: { audience: "child" }, forbid: ["upsell", "x"] }];
    expect(claims(rules, { always: "guard" }, { when: { audience: "child" }, never: ["upsell", "x"] })).toEqual([]);

    const chain = [
      { when: { k3: "on", k29: "on" }, replace: { f7: "y" } },
      { when: { k11: "on" }, replace: { y: "x" } },
    ];
    expect(claims(chain, { never: "x" })).toMatchObject([{ code: "expect-failed", command: expect.any(String) }]);
    expect(claims(chain, { never: "x" })[0].context).toEqual({ k3: "on", k7: "on", k11: "on", k29: "on" });
  });

  test("a token limit over 30 axes is proven, refuted, or reported as unproven", () => {
    expect(claims([], { maxTokens: 1000 })).toEqual([]);
    expect(claims([], { maxTokens: 155 })).toMatchObject([{ code: "expect-failed" }]);
    const swap = { when: { z: 1 }, replace: { guard: "x", end: "y" } };
    expect(claims([swap], { maxTokens: 167 })).toMatchObject([{ code: "unproven", severity: "warning" }]);
  });

  test("rules too tangled to decide are unproven, and not passed", () => {
    const tangle = Array.from({ length: 30 }, (_, n) => ({ when: { [`k${n}`]: "on", [`j${n}`]: "on" }, add: "x" }));
    expect(claims(tangle, { never: "x" })).toMatchObject([{ code: "unproven" }]);
  });
});

test("annotations and SARIF give paths from the top of the repository", () => {
  const project = makeRepo(moveInto("my app", makeBook("base: [a, b,\n  gone]", IDS)));
  const run = (format) => project.run(`lint --format ${format}`, { cwd: "my app" });
  expect(run("github")).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(`^::error file=my app/${P},line=2,[^\n]*\n$`),
  });
  const physicalLocation = { artifactLocation: { uri: `my%20app/${P}` }, region: { startLine: 2 } };
  expect(JSON.parse(run("sarif").stdout)).toMatchObject({
    version: "2.1.0",
    runs: [{ results: [{ ruleId: "dangling-reference", level: "error", locations: [{ physicalLocation }] }] }],
  });
});

test("the hook, commit and the workflow's command all stop at a lint error", () => {
  const project = makeSnapshotted(makeBook(TIERED, IDS)).write({ [P]: `${TIERED}\nexpect: [never: b]` });
  expect(project.json("commit -m x")).toMatchObject({ code: 1, error: { code: "expect-failed" } });
  expect(project.json("lint --staged").code).toBe(0);
  project.git("add", "-A");
  expect(project.json("hook run")).toMatchObject({ code: 1, findings: [{ code: "expect-failed" }] });
  expect(project.json("commit -m x --no-verify").code).toBe(0);
  expect(project.json("github --base HEAD~1")).toMatchObject({ code: 1, findings: [{ code: "expect-failed" }] });
});
