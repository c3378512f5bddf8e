import { expect, test } from "vitest";
import { APPLICATION } from "../support/application.js";
import { BOOK, makeFolder, makeRepo } from "../support/project.js";

test("a new project passes its check without a warning, and a second init changes nothing", () => {
  const project = makeFolder();
  expect(project.run("init", { env: { CI: "true" } })).toMatchObject({ code: 0, stderr: "" });
  expect(project.json("snapshot --check --strict")).toMatchObject({ code: 0, matched: 5, warnings: [] });

  const before = project.write({ "prompts/fragments/persona.md": "Mine." }).tree();
  expect(project.json("init")).toMatchObject({ code: 0, created: [] });
  expect(project.tree()).toEqual(before);
});

test("an existing book gets a config file and snapshots, and no starter prompts", () => {
  const project = makeFolder(BOOK);
  expect(project.json("init").created).toEqual([
    "promptbook.json",
    "__snapshots__/reply/plain.txt",
    "__snapshots__/reply/short.txt",
    "__snapshots__/reply/@outline.txt",
    "__snapshots__/triage/ticket.txt",
    "__snapshots__/triage/@outline.txt",
  ]);
  expect(project.tree("prompts")).toEqual(BOOK);
});

test("the starter book goes where the config says, around the files that are there", () => {
  const project = makeFolder({ "promptbook.json": '{ "promptsDir": "llm" }', "llm/fragments/persona.md": "Mine." });
  expect(project.json("init").kept).toEqual(["promptbook.json", "llm/fragments/persona.md"]);
  expect(project.run("resolve summarize").stdout).toMatch(/^Mine\./);
});

test("an application gets `sources` and snapshots, and no starter", () => {
  const project = makeRepo(APPLICATION);
  const { code, stdout, stderr } = project.run("init");
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toContain("Found prompts in 5 files\n  app/prompts/  4 files\n  config/agent.yaml\n");
  expect(JSON.parse(project.read("promptbook.json"))).toEqual({
    formatVersion: 2,
    sources: [
      { files: "app/prompts/*.j2", syntax: "jinja" },
      { files: "config/agent.yaml", keys: "**.*_template", syntax: "jinja" },
    ],
  });
  expect(project.git("status", "--porcelain")).toBe("?? __snapshots__/\n?? promptbook.json");
  expect(project.run("snapshot --check").code).toBe(0);
  expect(project.edit("app/prompts/_tone.j2", "brief", "long").run("snapshot --check").code).toBe(1);
  expect(project.json("ls").prompts.at(-1)).toMatchObject({ file: "config/agent.yaml", key: "agent.task_template" });
});

test("Jinja's options are taken from the application's code, and that is said", () => {
  const project = makeRepo({
    ...APPLICATION,
    "app/main.py": "env = Environment(trim_blocks=True, lstrip_blocks=False)\n",
  });
  expect(project.run("init").stdout).toContain("trimBlocks for app/prompts, as app/main.py sets them");
  expect(JSON.parse(project.read("promptbook.json")).sources[0]).toEqual({
    files: "app/prompts/*.j2",
    syntax: "jinja",
    trimBlocks: true,
  });
});

test("settings are left as they are, and what they leave out is proposed", () => {
  const settings = '{ "sources": [{ "files": "app/prompts/*.j2", "exclude": "**/triage.j2", "syntax": "jinja" }] }';
  const project = makeRepo({ ...APPLICATION, "promptbook.json": settings });
  expect(project.json("init").found).toMatchObject({ files: ["config/agent.yaml"], saved: false });
  expect(project.run("init").stdout).toContain(
    'add these to `sources` in promptbook.json\n  { "files": "config/agent.yaml"',
  );
  expect(project.read("promptbook.json")).toBe(settings);
});

test("--starter adds a book beside an application's own folder of prompts", () => {
  const project = makeRepo({ "prompts/system.md": "You are a helpful assistant.\n" });
  expect(project.json("init --starter").code).toBe(0);
  expect(project.json("ls").prompts.map(({ name }) => name)).toEqual(["answer", "prompts/system", "summarize"]);
  expect(Object.keys(project.tree("prompts"))).toEqual(["prompts/system.md"]);
});

test("a bad --action stops init before it writes anything", () => {
  const project = makeRepo(APPLICATION);
  expect(project.json("init --github --action nowhere").error.code).toBe("bad-usage");
  expect(project.git("status", "--porcelain")).toBe("");
  project.run("init --github --action team/promptbook@v1");
  expect(project.read(".github/workflows/promptbook.yml")).toContain("uses: team/promptbook@v1");
});
