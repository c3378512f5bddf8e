import { expect, test } from "vitest";
import { BOOK, makeFolder } from "../support/project.js";

test("a new project passes its check without a warning, and a second init changes nothing", () => {
  const project = makeFolder();
  expect(project.run("init", { env: { CI: "true" } })).toMatchObject({ code: 0, stderr: "" });
  expect(project.json("snapshot --check --strict")).toMatchObject({ code: 0, matched: 3, warnings: [] });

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
    "__snapshots__/triage/ticket.txt",
  ]);
  expect(project.tree("prompts")).toEqual(BOOK);
});

test("the starter book goes where the config says, around the files that are there", () => {
  const project = makeFolder({ "promptbook.json": '{ "promptsDir": "llm" }', "llm/fragments/persona.md": "Mine." });
  expect(project.json("init").kept).toEqual(["promptbook.json", "llm/fragments/persona.md"]);
  expect(project.run("resolve summarize").stdout).toMatch(/^Mine\./);
});
