// Every changed piece of prose is under a prompt, may be sent, or is set aside for a reason.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CORPUS, makeRepo, occurrences } from "../support/project.js";

const FILES = {
  "app/agent.py": [
    "import logging",
    "import openai",
    'SYSTEM_PROMPT = """You sell ferry tickets.',
    'Offer a return fare first."""',
    "def run():",
    '    logging.info("The agent starts on Monday")',
    '    keep("Remind them of the <b>pier</b> on Monday")',
    "",
  ].join("\n"),
  "app/billing.py": 'FOOTER = "Invoices go out on Monday"\n',
  "ios/Chat.swift": 'let intro = "Greet the rider on Monday"\n',
  "tests/test_agent.py": 'PROMPT = "You are a test agent on Monday"\n',
  "README.md": "# Ferry\n\nWe sail every Monday morning.\n",
};

function makeEdited(more = {}) {
  const project = makeRepo({ ...FILES, ...more });
  for (const file of Object.keys(FILES)) project.write({ [file]: project.read(file).replaceAll("Monday", "Friday") });
  return project.edit("app/agent.py", "return", "single");
}

test("with no set-up, each edit has its place in JSON, and only a prompt decides the exit code", () => {
  const project = makeEdited();
  expect(project.json("diff --exit-code")).toMatchObject({
    code: 1,
    prompts: [{ name: "app/agent#SYSTEM_PROMPT", status: "changed" }],
    groups: [{ hunks: [{ file: "app/agent.py", line: 4 }] }],
    possible: [
      {
        file: "app/agent.py",
        line: 7,
        before: "Remind them of the <b>pier</b> on Monday",
        after: expect.stringContaining("Friday"),
      },
      { file: "ios/Chat.swift", line: 1, after: 'let intro = "Greet the rider on Friday"' },
    ],
    setAside: [
      { file: "README.md", line: 3, reason: "docs" },
      { file: "app/agent.py", line: 6, reason: "a log" },
      { file: "app/billing.py", line: 1, reason: "far from any model" },
      { file: "tests/test_agent.py", line: 1, reason: "a test" },
    ],
  });
  project.edit("app/agent.py", "single", "return");
  expect(project.json("diff --exit-code")).toMatchObject({ code: 0, prompts: [], possible: { length: 2 } });
});

test("the terminal, Markdown and HTML show what may be sent as text, and count the rest", () => {
  const project = makeEdited();
  for (const format of ["text", "markdown", "html"]) {
    const { stdout } = project.run(`diff --format ${format}`);
    for (const part of [
      "single",
      "May be sent",
      "app/agent.py:7",
      "ios/Chat.swift:1",
      "Looked at 5 changed files",
      "Set aside 4 pieces",
    ])
      expect(stdout, format).toContain(part);
    expect(stdout, format).not.toContain("Invoices");
    expect(stdout.includes("<b>pier"), format).toBe(format !== "html");
    expect(stdout.includes("app/billing.py:1"), format).toBe(format === "html");
  }
  expect(project.run("diff --all").stdout).toMatch(/app\/agent\.py:6 +a log/);
});

test("with settings, a prompt that they leave out is shown with its change, and leaves the exit code and the check alone", () => {
  const settings = { formatVersion: 2, sources: [{ files: "p/*.j2", syntax: "jinja" }] };
  const project = makeRepo({ ...FILES, "promptbook.json": JSON.stringify(settings), "p/ask.j2": "Ask {{ a }}.\n" });
  project.run("snapshot");
  project.commit();
  project.edit("app/agent.py", "return", "single");
  expect(project.json("diff --exit-code")).toMatchObject({
    code: 0,
    prompts: [],
    unwatched: ["app/agent.py"],
    notWatched: { prompts: [{ name: "app/agent#SYSTEM_PROMPT" }] },
  });
  for (const format of ["text", "markdown", "html"])
    expect(project.run(`diff --format ${format}`).stdout).toMatch(/not watched.*single/s);
  project.git("add", "-A");
  for (const command of ["snapshot --check", "hook run", "lint"]) expect(project.run(command).code, command).toBe(0);
});

test("two revisions are all that it needs, even if the prompts have moved since or there are none", () => {
  const project = makeEdited({ "old/prompts/ask.txt": "Ask about the {thing}.\n" }).edit(
    "old/prompts/ask.txt",
    "Ask",
    "Inquire",
  );
  const edit = project.commit();
  project.git("mv", "old", "new");
  project.run("init");
  project.commit();
  for (const each of [project, project.clone("--no-checkout")])
    expect(each.json(["diff", `${edit}^!`]).prompts.map(({ name }) => name)).toEqual([
      "app/agent#SYSTEM_PROMPT",
      "old/prompts/ask",
    ]);
  const plain = makeRepo({ "a.py": "x = 1\n" }).edit("a.py", "1", "2");
  expect(plain.run("diff")).toMatchObject({ code: 0, stdout: expect.stringContaining("Looked at 1 changed file") });
});

test("text that only moves is no change", () => {
  const project = makeRepo({ ...FILES, "app/texts.py": 'import openai\nCLOSING = "Wish them a calm crossing."\n' });
  project.git("mv", "app/agent.py", "app/desk.py");
  project.git("mv", "ios/Chat.swift", "ios/Talk.swift");
  project.write({ "app/texts.py": 'import openai\ndef closing_prompt():\n    return "Wish them a calm crossing."\n' });
  expect(project.json("diff")).toMatchObject({ prompts: [], possible: [], setAside: [], renamed: { length: 2 } });
});

test("a placeholder's value and a short string count, and a call that only has other names may", () => {
  const code =
    'const prompt = `Greet ${user.name}, list ${top(items, 5)}.`;\nconst m = { role: "user", content: "Go" };\n';
  const placeOf = (from, to) => {
    const { prompts, possible } = makeRepo({ "a.ts": code }).edit("a.ts", from, to).json("diff");
    return [prompts.length, possible.length];
  };
  expect([placeOf("user.name", "user.email"), placeOf("5", "9"), placeOf('"Go"', '"Stop"')]).toEqual(
    Array(3).fill([1, 0]),
  );
  expect(placeOf("items", "rows")).toEqual([0, 1]);
});

test("a prompt that comes or goes is shown whole", () => {
  const project = makeRepo(FILES).write({ "app/agent.py": 'TRIAGE_PROMPT = "Sort each letter by its urgency."\n' });
  for (const format of ["text", "markdown", "html"])
    for (const words of ["Offer a return fare first.", "Sort each letter"])
      expect(occurrences(project.run(`diff --format ${format}`).stdout, words)).toBe(1);
});

const SAYS = (day) => `PROMPT = "You sell the ferry's tickets on ${day}."\n`;

test.each([
  ["has a syntax error", "a.py", (day) => `${SAYS(day)}OTHER = """never closed\n`],
  ["is minified", "a.js", (day) => `${"var a={b:1};".repeat(2000)}${SAYS(day)}`],
  ["has more than 2 million characters", "a.py", (day) => "x = 1\n".repeat(400_000) + SAYS(day)],
  ["is not in UTF-8", "a.py", (day) => Buffer.from(`# café\n${SAYS(day)}`, "latin1")],
  ["nests too deeply", "a.js", (day) => `${SAYS(day)}prompt = ${"`Say\n${".repeat(9000)}x${"}`".repeat(9000)}\n`],
])("a file that %s stops nothing else, and its changed prose shows", (reason, file, make) => {
  const project = makeRepo({ ...FILES, [file]: make("Monday") }).write({ [file]: make("Friday") });
  project.edit("app/agent.py", "return", "single");
  expect(project.json("diff")).toMatchObject({
    code: 0,
    prompts: [{ name: "app/agent#SYSTEM_PROMPT" }],
    possible: [{ file, after: expect.stringContaining("tickets on Friday"), unparsed: reason }],
  });
  const { stdout } = project.run("diff");
  expect(stdout).toContain(`The file ${reason}`);
  expect(stdout.length).toBeLessThan(2000);
});

test("no code is run", () => {
  const project = makeRepo({ "a.js": 'const prompt = `Say ${require("fs").writeFileSync("ran", "")} once.`;\n' });
  expect(project.edit("a.js", "once", "twice").json("diff").prompts).toHaveLength(1);
  expect(project.run("resolve a#prompt").code).toBe(0);
  expect(existsSync(project.path("ran"))).toBe(false);
});

const PROGRAMS = CORPUS && join(CORPUS, "../programs.json");

test.skipIf(!PROGRAMS)("an edit to a string that is no prompt is quiet", () => {
  for (const { id, before, after } of JSON.parse(readFileSync(PROGRAMS, "utf8")).quiet)
    expect(makeRepo(before).write(after).json("diff --exit-code"), id).toMatchObject({
      code: 0,
      prompts: [],
      possible: [],
      setAside: { length: 1 },
    });
});

test("a prompt keeps its function's name when its text is returned through another variable", () => {
  const start =
    'def build_prompt():\n    """Makes the text for one rider."""\n    lines = ["You sell ferry tickets."]\n';
  const project = makeRepo({ "app/agent.py": `${start}    return "".join(lines)\n` });
  project.write({ "app/agent.py": `${start}    text = "".join(lines)\n    return text.strip()\n` });
  expect(project.json("diff")).toMatchObject({ prompts: [], renamed: [] });
});
