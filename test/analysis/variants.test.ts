import { countTokens, encode } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { makeBook, makeVast } from "../support/books.js";
import { makeFolder, makeRepo } from "../support/project.js";

const RULES = [
  { when: { tier: "vip" }, add: "perks" },
  { when: { audience: "child" }, forbid: "perks" },
  { when: { tone: "terse" }, replace: { warm: "terse" } },
];
const IDS = ["warm", "terse", "perks", "end"];
const SHOP = makeBook({ base: ["warm", "end"], rules: RULES }, IDS);
const snapshotsOf = (project) => Object.keys(project.tree("__snapshots__")).map((file) => file.split("/").at(-1));

test("generated cases are named after their context, and give way to a fixture", () => {
  const project = makeFolder(SHOP);
  project.run("snapshot");
  expect(snapshotsOf(project)).toEqual([
    "audience=child,tier=vip.txt",
    "default.txt",
    "tier=vip.txt",
    "tone=terse.txt",
  ]);
  expect(project.run("resolve p --fixture tier=vip").stdout).toContain("perks");

  project.write({ "prompts/fixtures/mine.yaml": "prompt: p\ncontext: { tier: vip }" }).run("snapshot --update");
  expect(snapshotsOf(project)).toEqual(["audience=child,tier=vip.txt", "mine.txt", "tone=terse.txt"]);
  expect(project.json("coverage").prompts).toMatchObject([
    {
      variants: 4,
      fragments: { reachable: 4, byFixtures: 3, bySnapshots: 4 },
      rules: { byFixtures: 1, bySnapshots: 3 },
    },
  ]);

  project.write({ "promptbook.json": '{ "generatedCases": false }' }).run("snapshot --update");
  expect(snapshotsOf(project)).toEqual(["mine.txt"]);
  expect(project.run("coverage").stdout).toMatch(/In no snapshot\n {2}p {2}terse, the rule at line/);
});

test("values that differ only by case, or that look like paths, get files of their own", () => {
  const rules = ["EU", "eu", "../x"].map((region, at) => ({ when: { region }, add: IDS[at] }));
  const project = makeFolder(makeBook({ base: ["end"], rules }, IDS));
  expect(project.run("snapshot").code).toBe(0);
  expect(snapshotsOf(project)).toEqual(["default.txt", "region=..%2Fx.txt", "region=EU.txt", "region=eu~2.txt"]);
});

test("a diff says under which condition a change that no fixture shows appears", () => {
  const project = makeRepo(SHOP).write({ "prompts/fragments/perks.md": "Free drinks." });
  for (const format of ["text", "markdown", "html"]) {
    expect(project.run(`diff --format ${format}`).stdout).toContain("when tier=vip, unless audience=child");
  }
  expect(project.json("diff").changes).toEqual([
    { prompt: "p", case: "tier=vip", context: { tier: "vip" }, status: "changed" },
  ]);
});

const PAIR = [
  { when: { a: 1 }, add: "x", after: "end" },
  { when: { b: 2 }, add: "y", after: "end" },
];

test("two rules swapped show only in their combination", () => {
  const book = (rules) => makeBook({ base: ["end"], rules }, ["end", "x", "y"]);
  const { stdout } = makeRepo(book(PAIR)).write(book(PAIR.toReversed())).run("diff");
  expect(stdout).toContain("moved here, when a=1 and b=2");
});

test("above the limit a diff still finds them, and says what it compared", () => {
  const project = makeRepo(makeVast(PAIR)).write(makeVast(PAIR.toReversed()));
  expect(project.run("diff").stdout).toMatch(/--ctx a=1 --ctx b=2.*4,294,967,296 contexts.*every pair of values/s);

  for (const flags of ["--stat", "--format markdown", "--format html"]) {
    expect(project.run(`diff ${flags}`).stdout).toContain("too many to compare them all");
  }
  expect(project.json("diff")).toMatchObject({ partial: [{ prompt: "p", method: "pairs" }] });

  // Equal outlines are a proof, however large the space is.
  project.write(makeVast(PAIR, { description: "Only this changes." }));
  expect(project.json("diff")).toMatchObject({ prompts: [], changes: [], partial: [] });
  expect(project.run("coverage").stdout).toContain("at least");
});

test("above the limit, a fragment that comes or goes is found however many keys that takes", () => {
  const add = { when: { k1: "on", k2: "on", k3: "on" }, add: "x" };
  const forbid = (last) => ({ when: { k4: "on", k5: "on", [last]: "on" }, forbid: "x" });
  const project = makeRepo(makeVast([add, forbid("k6")])).write(makeVast([add, forbid("k7")]));
  expect(project.run("diff --exit-code").code).toBe(1);
});

test("tokens are counted by fragment, as a delta, and as the prefix that survives", () => {
  const project = makeRepo(makeBook({ base: ["warm", "end"] }, IDS));
  const before = project.json("resolve p").text;
  project.write({ "prompts/fragments/end.md": "Text of a much longer <|endoftext|> ending." });
  const { text, tokens } = project.json("resolve p --explain");
  const [old, fresh] = [before, text].map((each) => encode(each, { disallowedSpecial: new Set() }));
  expect(tokens).toMatchObject({ encoding: "o200k_base", total: fresh.length });
  expect(tokens.fragments[0]).toEqual({ id: "warm", tokens: countTokens("Text of warm.") });

  const kept = fresh.findIndex((token, at) => token !== old[at]);
  const row = new RegExp(
    `\\+${fresh.length - old.length}\\W+${kept} of ${fresh.length} tokens.*o200k_base.*estimate`,
    "s",
  );
  for (const flags of ["--stat", "--format markdown"]) expect(project.run(`diff ${flags}`).stdout).toMatch(row);
});

test("the tokenizer is loaded only to count", () => {
  const probe =
    'process.on("exit", () => console.error(Object.keys(require.cache).some((path) => path.endsWith("tokenizer.cjs"))));';
  const project = makeRepo(SHOP).write({ "probe.cjs": probe, "prompts/fragments/end.md": "New." });
  const loads = (args) =>
    project.run(args, { env: { NODE_OPTIONS: "--require ./probe.cjs" } }).stderr.endsWith("true\n");
  expect(["resolve p", "diff", "snapshot", "lint", "diff --stat"].filter(loads)).toEqual(["diff --stat"]);
});
