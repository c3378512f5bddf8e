import { describe, expect, test } from "vitest";
import { makeSnapshotted } from "../support/history.js";
import { makeFolder, makeRepo, ROOT } from "../support/project.js";

const readExample = (format) => makeFolder().copy(`${ROOT}/examples/${format}`).tree();
const snapshotsOf = (project, prompt) => Object.values(project.tree(`__snapshots__/${prompt}`)).join("");

describe.each([
  { format: "prompd", prompt: "recommend", file: "prompts/librarian.prmd", old: "borrowed", others: ["librarian"] },
  {
    format: "prompt-yaml",
    prompt: "kitchen/scale_recipe",
    file: "prompts/shared/table.md",
    old: "Cook",
    others: ["kitchen/plan_menu", "kitchen/plan_menu/pick_dishes"],
  },
  { format: "registry", prompt: "guide", file: "prompts/guide.json", old: "precise", others: [] },
  { format: "handlebars", prompt: "prompts/forecast", file: "prompts/forecast.hbs", old: "shipping", others: [] },
  { format: "dotprompt", prompt: "prompts/identify", file: "prompts/identify.prompt", old: "wild", others: [] },
  { format: "prompty", prompt: "prompts/repair", file: "prompts/repair.prompty", old: "riders", others: [] },
])("the $format example", ({ format, prompt, file, old, others }) => {
  test("is current, clean and fully covered", () => {
    const project = makeFolder(readExample(format));
    expect(project.json("snapshot --check")).toMatchObject({ code: 0, warnings: [] });
    expect(project.json("lint")).toEqual({ code: 0, findings: [] });
    expect(project.json("coverage").prompts.flatMap(({ branches }) => branches.missed)).toEqual([]);
  });

  test("goes through the hook, diff, commit, log, blame and rollback", () => {
    const project = makeRepo(readExample(format)).edit(file, old, "CHANGED");
    project.git("add", "-A");
    expect(project.json("hook run").code).toBe(1);
    expect(project.json("diff").groups).toMatchObject([{ files: [file], prompts: [prompt, ...others].sort() }]);
    const [{ commit }] = project.json("commit -m Edit").commits;
    expect(project.json(["log", prompt]).versions.map(({ subject }) => subject)).toEqual(["Edit", "Start"]);

    const blamed = project.json(["blame", prompt]).lines.find(({ text }) => text.includes("CHANGED"));
    expect(blamed).toMatchObject({ file, commit });
    expect(project.read(file).split("\n")[blamed.line - 1]).toContain("CHANGED");

    if (others.length > 0)
      expect(project.json(["rollback", prompt, "--to", "HEAD~1"])).toMatchObject({ code: 1, affected: others });
    expect(project.json(["rollback", prompt, "--to", "HEAD~1", "--isolate"])).toMatchObject({ code: 0, affected: [] });
    expect(project.json(["diff", "HEAD~2"]).prompts.map(({ name }) => name)).toEqual(others);
    expect([project.run("snapshot --check").code, project.git("status", "--porcelain")]).toEqual([0, ""]);
  });

  test("comes back after it was deleted", () => {
    const project = makeRepo(readExample(format));
    project.write({ prompts: null, __snapshots__: null }).commit();
    expect(project.run(["rollback", prompt, "--to", "HEAD~1"])).toMatchObject({ code: 0, stderr: "" });
    expect(project.json(["diff", "HEAD~2", "--prompt", prompt]).changes).toEqual([]);
  });

  test("reads the same in UTF-16 with CRLF, and names a legacy encoding", () => {
    const files = readExample(format);
    const save = (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
    const project = makeFolder(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, save(text)])));
    expect(project.run("snapshot --check").code).toBe(0);
    const own = project.json("ls").prompts.find(({ name }) => name === prompt).file;
    project.write({ [own]: Buffer.from(`${files[own]}café`, "latin1") });
    expect(project.json(["resolve", prompt]).error).toMatchObject({ code: "bad-encoding" });
  });
});

test("both sides of a diff use their own revision's includes, two levels down", () => {
  const project = makeSnapshotted({
    "prompts/rules/p.yaml": "base: [a]",
    "prompts/rules/q.yaml": "base: [a]",
    "prompts/fragments/a.md": "---\ntemplate: nunjucks\n---\n{% include './_b.md' %}",
    "prompts/fragments/_b.md": "{% include '../../text/c.md' %}",
    "text/c.md": "One.\nOld.",
  });
  project.write({ "text/c.md": "One.\nNew." }).run("commit -m Edit");
  expect(project.run("diff HEAD~1 HEAD").stdout).toMatch(/^text\/c.md:2\n.*Old.*New/s);
  expect(project.json("rollback p --to HEAD~1 --isolate")).toMatchObject({ code: 0, affected: [] });
  expect(["p", "q"].map((name) => project.json(["resolve", name]).text)).toEqual(["One.\nOld.", "One.\nNew."]);
});

test("a step that is asked for alone still has its chain's defaults", () => {
  const project = makeFolder({
    "prompts/a/chain/prompt.yaml":
      "id: chain\narguments: [{ name: tone, defaultValue: warm }]\nchainSteps: [{ promptId: chain/step, stepName: S }]",
    "prompts/a/chain/step/prompt.yaml": "id: step\nuserMessageTemplate: Be {{ tone }}.",
  });
  expect(project.run("resolve step")).toMatchObject({ stdout: "Be warm.\n", stderr: "" });
});

test("PROMPT_ variables reach resolve, after defaults, and never a snapshot or a diff", () => {
  const project = makeRepo(readExample("prompd"));
  const env = { PROMPT_CARD: "L123456", PROMPT_WAIVE_FEE: "true" };
  expect(project.run("resolve overdue", { env }).stdout).toMatch(/L123456 that a book is late.\n\nAnswer/);
  expect(project.run("snapshot --check", { env }).code).toBe(0);
  expect(project.edit("prompts/overdue.prompd", "is late", "is due").run("diff", { env }).stdout).toContain("«card»");
});

test("a diff finds an edit in a branch, and a branch for a new value", () => {
  const project = makeRepo(readExample("prompd")).edit("prompts/recommend.prmd", "twelve", "ten");
  expect(project.run("diff").stdout).toContain('when age == "child"');
  project.commit();
  project.edit("prompts/recommend.prmd", "adult]", "adult, elder]");
  project.edit("prompts/recommend.prmd", "{% endif", '{% elif age == "elder" %}\nOffer large print.\n{% endif');
  expect(project.run("diff")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/when age == "elder"\n.*large print/),
  });
});

test("rules and proofs see a parameter's default and its enum", () => {
  const project = makeFolder({
    "fragments/a.md": "A ${topic}",
    "fragments/b.md": "B",
    "rules/p.yaml": `base: [a, b]
params: [{ name: tier, enum: [free, paid], default: free }, { name: topic, required: true }]
rules: [{ when: { tier: free }, forbid: b },
  { when: { tier: gold }, forbid: a }]
expect: [{ always: a }, { always: b }]`,
  });
  expect(project.json("lint").findings).toMatchObject([
    { code: "dead-rule", line: 4 },
    { code: "expect-failed", context: {}, command: "promptbook resolve p --placeholders" },
  ]);
  expect(project.run("resolve p --placeholders").stdout).toBe("A «topic»\n");
});

test("coverage names a branch and an item that no case renders", () => {
  const project = makeFolder({
    "p.yaml": "userMessageTemplate: |\n  Text\n  {% if a and not a %}never{% endif %}",
    "r.json": '{ "assembly_order": [], "s": { "items": [{ "id": "x", "text": "X" }] } }',
  });
  expect(project.run("coverage").stdout).toMatch(/In no snapshot\n {2}p {2}p.yaml:3\n {2}r {2}s\/x/);
});

describe("a random pool", () => {
  const GUIDE = "prompts/guide.json";

  test("follows the seed, and keeps its draw when another section changes", () => {
    const project = makeFolder(readExample("registry"));
    const drawOf = (seed, ...flags) => project.json(["resolve", "guide", "--seed", seed, ...flags]).trace.draws.at(-1);
    const draws = ["1", "2", "3", "4"].map((seed) => drawOf(seed));
    expect(new Set(draws.map(({ drawn }) => `${drawn}`)).size).toBeGreaterThan(1);
    expect(drawOf("1", "--ctx", "section_random.personas=true")).toEqual(draws[0]);
  });

  test("shows an edit to an entry that the seed did not draw, and so does a setting", () => {
    const project = makeRepo(readExample("registry"));
    const entry = JSON.parse(project.read(GUIDE)).examples.items[0].items.find(
      (each) => !project.run("resolve guide").stdout.includes(each),
    );
    expect(snapshotsOf(project, "guide")).toContain(entry);
    project.edit(GUIDE, entry, "Fresh.").edit(GUIDE, "0.7", "0.9");
    expect(project.run("diff").stdout).toMatch(/temperature: 0\.\{\+9.*array_modes.examples.items=all.*Fresh/s);
  });
});

test("lint reads templates and declarations", () => {
  const project = makeFolder({
    "p.prompd": `---
name: My Prompt
version: "1.0"
parameters:
  - { name: tier, enum: [a, b], default: c }
  - { name: Spare, pattern: "(" }
---
{tier} {% if teir %}{% endif %}
{{ teir | upper }} {tpoic}`,
    "fixtures/f.yaml": "prompt: p\ncontext: { tier: d }",
  });
  const { code, findings } = project.json("lint");
  expect([code, ...findings.map((each) => `${each.code} ${each.file}:${each.line}`)]).toEqual([
    1,
    "bad-parameter fixtures/f.yaml:1",
    "bad-name p.prompd:2",
    "bad-version p.prompd:3",
    "bad-default p.prompd:5",
    "unused-parameter p.prompd:6",
    "bad-pattern p.prompd:6",
    "bad-name p.prompd:6",
    "undeclared-variable p.prompd:8",
    "undeclared-variable p.prompd:9",
    "undeclared-variable p.prompd:9",
  ]);
  expect(findings.filter(({ fix }) => fix === "Did you mean `tier`?")).toHaveLength(2);
});
