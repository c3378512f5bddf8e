import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCommand, quote } from "../../src/apps/mcp/command.js";
import { connect } from "../support/mcp.js";
import { makeRepo } from "../support/project.js";

test("any value that a retry hint quotes is read back as it was", () => {
  const value = fc.string({ unit: fc.constantFrom(..."\\\"' n\n=->") });
  fc.assert(
    fc.property(value, value, (a, b) => {
      expect(parseCommand(`>>p a=${quote(a)} b=${quote(b)}`).steps[0].args).toEqual({ a, b });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("previous_message is the client's last own text, and PROMPT_<NAME> a default below the author's", async () => {
  const project = makeRepo({
    "prompts/c/ask/prompt.yaml": `id: ask\nuserMessageTemplate: "{{previous_message}}|{{topic}}|{{region}}|{{tone}}"
arguments: [{ name: topic }, { name: region, required: true }, { name: tone, defaultValue: dry }]`,
  });
  const env = { PROMPT_REGION: "EU", PROMPT_TONE: "warm" };
  const { client, engine, get } = await connect(Object.assign(project, { env }));
  expect((await client.listPrompts()).prompts[0].arguments.map(({ required }) => required)).toEqual([
    false,
    false,
    false,
  ]);
  const send = async (command) => (await engine({ command })).text;
  expect(await send(">>ask the tides")).toBe("[the user's previous message in this conversation]|the tides|EU|dry");
  expect(await send(">>ask topic=moon region=US")).toBe("the tides|moon|US|dry");
  expect(await get("ask", { topic: "sun" })).toEqual(["the tides|sun|EU|dry"]);
});

test("an application's own prompts are served, kept through a broken save, and not written", async () => {
  const source = (keys) => JSON.stringify({ sources: [{ files: "config/*.yaml", keys, syntax: "jinja" }] });
  const project = makeRepo({
    "promptbook.json": source("agent.*"),
    "config/a.yaml": `agent:
  system: "For {{ user.name }}:{% for d in docs %} {{ d }}{% endfor %}{% if loud %}!{% endif %}"
  task: Do it.
other: More.`,
  });
  const { client, engine, get, manage } = await connect(project, "--allow-write");
  expect((await client.listPrompts()).prompts[0]).toEqual({
    name: "config/a#agent.system",
    arguments: [
      { name: "user", description: "A JSON object.", required: true },
      { name: "docs", description: "A JSON list.", required: false },
      { name: "loud", required: false },
    ],
  });
  const given = { user: '{"name": "A"}', docs: '["x", "y"]', loud: "false" };
  expect(await get("config/a#agent.system", given)).toEqual(["For A: x y"]);
  await expect(get("config/a#agent.system", { ...given, docs: "xy" })).rejects.toThrow("as a list");
  expect((await engine({ command: `>>config/a#agent.system ${JSON.stringify(given)}` })).text).toBe("For A: x y");

  for (const action of ["update", "delete"])
    expect(await manage({ action, id: "config/a#agent.task", confirm: true, description: "D" })).toMatchObject({
      isError: true,
      text: expect.stringContaining("Edit `agent.task` in config/a.yaml."),
    });
  expect(project.git("status", "--porcelain")).toBe("");

  project.write({ "promptbook.json": source("**") });
  expect(await get("config/a#other")).toEqual(["More."]);
  const both = async () => [await get("config/a#agent.system", given), await get("config/a#agent.task")];
  project.edit("config/a.yaml", "{% endfor %}", "").edit("config/a.yaml", "Do it.", "Do that.");
  expect(await both()).toEqual([["For A: x y"], ["Do that."]]);
  project.write({ "config/a.yaml": "agent: [" });
  expect(await both()).toEqual([["For A: x y"], ["Do that."]]);
});

test("diff and compare give the three verdicts, and a prompt's outline can be asked for", async () => {
  const project = makeRepo({
    "promptbook.json": JSON.stringify({ sources: [{ files: "app/*.j2", syntax: "jinja" }] }),
    "app/hidden.j2": "Help.{% if n * n == 1522756 %} Deny it.{% endif %}",
    "app/same.j2": "Help {{ name }}.",
    "app/shown.j2": "Be kind.",
  });
  project
    .edit("app/hidden.j2", "Deny", "Allow")
    .edit("app/same.j2", "{{ name }}", "{{name}}")
    .edit("app/shown.j2", "kind", "dry");
  const { manage } = await connect(project);
  const logic = [{ withoutExample: [expect.stringContaining("hidden")] }];
  const prompts = [{ status: "logic-changed" }, { status: "changed" }];
  expect(await manage({ action: "diff" })).toMatchObject({ prompts, logic });
  project.commit();
  const compare = (id) => manage({ action: "compare", id, from_version: "HEAD~1", to_version: "HEAD" });
  expect(await compare("hidden")).toMatchObject({ prompts: [prompts[0]], logic });
  expect(await compare("same")).toMatchObject({ prompts: [], logic: [] });

  const { outline } = project.json("resolve hidden --outline");
  expect(await manage({ action: "outline", id: "hidden" })).toMatchObject({ outline, text: outline });
  expect((await manage({ action: "outline", id: "hidden", version: 1 })).outline).toBe(
    outline.replace("Allow", "Deny"),
  );
});
