// The commands, on prompts that are strings in source code.
import { expect, test } from "vitest";
import { makeRepo } from "../support/project.js";

const FILES = {
  "app/agent.py": [
    'TONE = "Be brief and cheerful."',
    'FOOTER = "Printed in the harbour office"',
    'KEY = "AKIAQ3EGUIJ7WZ5N2R4T"',
    "def build_system_prompt(port):",
    '    return f"You sell tickets at {port}. {TONE}"',
    "",
  ].join("\n"),
  "app/db.py": "x = 1\n",
  "app/tests/test_agent.py": 'PROMPT = "You are a test agent."\n',
  "web/tools.ts": 'export const find = tool({ description: "Find a sailing.", inputSchema });\n',
};

function makeSetUp() {
  const project = makeRepo(FILES);
  expect(project.run("init --hook").code).toBe(0);
  project.commit("Set up");
  return project;
}

test("ls gives each prompt with its evidence, its inputs and what it is a part of", () => {
  expect(makeRepo(FILES).json("ls").prompts).toMatchObject([
    { name: "app/agent#TONE", usedBy: ["app/agent#build_system_prompt"] },
    {
      name: "app/agent#build_system_prompt",
      inputs: ["TONE", "port"],
      description: expect.stringContaining("is named"),
    },
    { name: "web/tools#find", description: "a tool's definition: it describes a tool" },
  ]);
});

test("resolve fills in what it is given, warns of the rest, and renders any symbol", () => {
  const project = makeRepo(FILES);
  const { messages, trace } = project.json("resolve build_system_prompt --ctx port=Dover");
  expect(messages).toEqual([{ role: "system", content: "You sell tickets at Dover. «TONE»" }]);
  expect(trace.warnings).toMatchObject([{ code: "missing-variable", file: "app/agent.py", line: 5 }]);
  expect(project.run("resolve build_system_prompt --strict").code).toBe(2);
  for (const name of ["app/agent#FOOTER", "app/agent.py#FOOTER"])
    expect(project.json(["resolve", name]).text).toBe("Printed in the harbour office");
  expect(project.json("resolve app/agent#NOTHING").error.code).toBe("unknown-prompt");
});

test("init writes a few globs, and then the hook stops an edit to a prompt and no other", () => {
  const project = makeSetUp();
  expect(JSON.parse(project.read("promptbook.json")).sources).toEqual([
    { files: "app/**/*.py", syntax: "python" },
    { files: "web/**/*.ts", syntax: "typescript" },
  ]);
  expect(project.json("lint")).toEqual({ code: 0, findings: [] });
  project
    .edit("app/agent.py", "harbour", "port")
    .edit("app/agent.py", "TONE =", "\n\nTONE =")
    .write({ "app/db.py": "def broken(:\n'" });
  project.commit("Edit no prompt");

  project.edit("app/agent.py", "cheerful", "calm").write({ "app/new.py": 'PROMPT = "Sort the letters."\n' });
  project.git("add", "-A");
  const { code, stdout, stderr } = project.exec("git", ["commit", "-m", "Edit"]);
  expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/calm.*app\/new#PROMPT/s)]);
  expect(project.run("snapshot --update --staged").code).toBe(0);
  project.commit();
  expect(project.run("snapshot --check").code).toBe(0);
});

test("`keys` name symbols, whatever the evidence", () => {
  const sources = [{ files: "app/*.py", keys: ["FOOTER", "build_*"], syntax: "python" }];
  const project = makeRepo({ ...FILES, "promptbook.json": JSON.stringify({ sources }) });
  expect(project.json("ls").prompts.map(({ key }) => key)).toEqual(["FOOTER", "build_system_prompt"]);
  project.edit("app/agent.py", "harbour", "port").edit("app/agent.py", "cheerful", "calm");
  expect(project.json("diff")).toMatchObject({
    prompts: [{ name: "app/agent#FOOTER" }],
    unwatched: ["app/agent.py#TONE"],
    possible: [],
    setAside: [],
  });
});

test("a watched file that no longer parses is broken, and its snapshots are kept", () => {
  const project = makeSetUp().edit("app/agent.py", 'TONE = "', 'TONE = """');
  expect(project.json("snapshot --update")).toMatchObject({
    code: 2,
    removed: [],
    errors: [{ code: "unparsed-code", file: "app/agent.py" }],
  });
});

test("a secret counts only in a prompt", () => {
  const project = makeSetUp().edit("app/agent.py", "cheerful", "use AKIAQ3EGUIJ7WZ5N2R4U");
  expect(project.json("lint").findings).toMatchObject([{ code: "likely-secret", line: 1 }]);
});

test("a repository large enough for two threads lists every prompt, and the same from its cache", () => {
  const filler = "def step(a, b):\n    return a + b\n".repeat(800);
  const names = Array.from({ length: 120 }, (_, n) => `app/m${100 + n}`);
  const project = makeRepo(
    Object.fromEntries(names.map((name) => [`${name}.py`, `PROMPT = "Speak for ${name} only."\n${filler}`])),
  );
  const cold = project.json("ls");
  expect(cold.prompts.map(({ name }) => name)).toEqual(names.map((name) => `${name}#PROMPT`));
  expect(project.json("ls")).toEqual(cold);
});
