// The examples in other engines' formats, through the commands that examples.test.ts leaves out.
import { describe, expect, test } from "vitest";
import { connect } from "../support/mcp.js";
import { startModel } from "../support/model-server.js";
import { makeFolder, makeRepo, ROOT } from "../support/project.js";
import { BROWSER, openViewer } from "../support/viewer.js";

const readExample = (format) => makeFolder().copy(`${ROOT}/examples/${format}`).tree();

describe.each([
  {
    format: "handlebars",
    name: "forecast",
    key: "harbour",
    says: "shipping",
    needs: "partials/warning.hbs",
    word: "Warn",
    keeps: "{{> warning}}",
  },
  {
    format: "dotprompt",
    name: "identify",
    key: "question",
    says: "wild birds",
    needs: "shared/_caution.prompt",
    word: "nests",
    keeps: "temperature: 0.2",
  },
  {
    format: "prompty",
    name: "repair",
    key: "question",
    says: "bicycles",
    needs: "tools.json",
    word: "spare",
    keeps: "temperature: 0.2",
  },
])("the $format example", ({ format, name, key, says, needs, word, keeps }) => {
  const prompt = `prompts/${name}`;

  test("is found with no settings, and init and fixture set it up", () => {
    const project = makeRepo(
      Object.fromEntries(Object.entries(readExample(format)).filter(([path]) => path.startsWith("prompts/"))),
    );
    expect(project.run(`resolve ${name} --placeholders`).stdout).toContain(says);
    expect(project.run("init").code).toBe(0);
    expect(project.read("promptbook.json")).toContain(`"${format}"`);
    expect(project.json(`fixture ${name}`).context).toHaveProperty(key);
    expect(project.json("lint")).toMatchObject({ code: 0 });
  });

  test("depends on the file that it names, at each revision", () => {
    const project = makeRepo(readExample(format)).edit(`prompts/${needs}`, word, "CHANGED");
    project.git("add", "-A");
    expect(project.json("hook run").code).toBe(1);
    expect(project.json("diff").prompts).toContainEqual(expect.objectContaining({ name: prompt, status: "changed" }));
    expect(project.run("commit -m Edit").code).toBe(0);
    expect(project.json(["log", prompt]).versions).toHaveLength(2);
    expect(project.run(`resolve ${name} --outline --rev HEAD~1`).stdout).toContain(word);
  });

  test("takes an override, and promoting it keeps the rest of the file", () => {
    const project = makeRepo(readExample(format));
    const { file } = project.json("ls").prompts.find((each) => each.name === prompt);
    const text = project
      .read(file)
      .replace(/^---\n.*?\n---\n/s, "")
      .replace(says, "CHANGED");
    expect(
      project.run(["override", "set", prompt, format === "handlebars" ? "user" : "body", "--tag", "b", "--text", text]),
    ).toMatchObject({ code: 0 });
    const render = (...flags) => project.json(["resolve", prompt, "--placeholders", ...flags]).messages;
    const tagged = render("--tag", "b");
    expect(JSON.stringify(tagged)).toBe(JSON.stringify(render()).replace(says, "CHANGED"));
    expect(project.run(["override", "promote", prompt, "--tag", "b"]).code).toBe(0);
    expect([render(), project.read(file)]).toEqual([tagged, expect.stringContaining(keeps)]);
  });

  test("is run and evaluated on the caller's model, and served over MCP", async () => {
    const context = { [key]: "Given", ...(format === "handlebars" && { warnings: [], radio: false }) };
    const fixture = JSON.stringify({ prompt, context, assert: [{ type: "contains", value: "heron" }] });
    const project = makeRepo({ ...readExample(format), "__snapshots__/@fixtures/asked.json": fixture });
    const model = await startModel('{"species": "heron", "certainty": "high"}');
    expect(await model.json(project, `run ${name} --fixture asked`)).toMatchObject({ code: 0 });
    expect(await model.json(project, "eval")).toMatchObject({ code: 0 });
    expect(model.requests.map(({ body }) => [body.model, JSON.stringify(body.messages).includes(says)])).toEqual([
      ["m", true],
      ["m", true],
    ]);

    const { client, get } = await connect(project);
    const served = (await client.listPrompts()).prompts.find((each) => each.name.endsWith(name));
    expect((await get(served.name, { [key]: "Given" })).join()).toMatch(new RegExp(`${says}.*Given`, "s"));
  });

  test.skipIf(!BROWSER)("is read in the viewer", async () => {
    const { shows } = await openViewer(makeRepo(readExample(format)), String(new URLSearchParams({ prompt })));
    await shows("main", says);
  });
});

test("a Dotprompt partial that appears in another folder reaches diff, the hook and the cached check", () => {
  const project = makeRepo({
    "promptbook.json": '{ "formatVersion": 2, "sources": [{ "files": "app/**/*.prompt", "syntax": "dotprompt" }] }',
    "app/a/p.prompt": "Hi. {{> voice}}",
  });
  project.run("snapshot");
  project.commit();
  expect(project.run("snapshot --check").code).toBe(0);
  project.write({ "app/b/_voice.prompt": "Be kind." }).git("add", "-A");
  expect(project.json("diff").prompts).toContainEqual(expect.objectContaining({ name: "app/a/p", status: "changed" }));
  for (const command of ["hook run", "snapshot --check"]) {
    const { stdout, stderr } = project.run(command);
    expect(stdout + stderr, command).toContain("app/a/p");
  }
});
