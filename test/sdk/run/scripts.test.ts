import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { KEY, startModel } from "../../support/model-server.js";
import { makeFolder } from "../../support/project.js";

const ECHO = `const fs = require("fs");
fs.writeFileSync("ran", "");
console.log(JSON.stringify({ got: JSON.parse(fs.readFileSync(0)).text, env: JSON.stringify(process.env) }));`;

const make = (
  script = ECHO,
  tool = "",
  prompt = 'userMessageTemplate: "Said {{script:echo.got}} in {{script:echo.env}}"',
) =>
  makeFolder({
    "prompts/c/p/prompt.yaml": `id: p\nname: P\ndescription: D\narguments: [{ name: text }]\n${prompt}`,
    "prompts/c/p/tools/echo/tool.yaml": `id: echo\nscript: script.cjs\n${tool}`,
    "prompts/c/p/tools/echo/schema.json":
      '{ "type": "object", "properties": { "text": { "type": "string" } }, "required": ["text"] }',
    "prompts/c/p/tools/echo/script.cjs": script,
  });
const hasRun = (project) => existsSync(project.path("prompts/c/p/tools/echo/ran"));

test("a script gets its input as data, and no key", async () => {
  const [project, model] = [make(), await startModel("Fine.")];
  const text = '$(touch x); "`touch x`" {{ 1 + 1 }}';
  expect(await model.json(project, ["run", "p", "--allow-scripts", "--ctx", `text=${text}`])).toMatchObject({
    code: 0,
  });
  expect(model.lastTexts()[0]).toContain(`Said ${text} in `);
  expect(model.lastTexts()[0]).toContain("SCRIPT_TOOL_ID");
  expect(model.lastTexts()[0]).not.toContain(KEY);
});

test("nothing runs a script without --allow-scripts, and a fixture's result stands in", async () => {
  const [project, model] = [make(), await startModel("Fine.")];
  expect(await model.json(project, "run p")).toMatchObject({ code: 2, error: { code: "scripts-not-allowed" } });
  project.write({ "prompts/fixtures/kept.yaml": "prompt: p\nscripts: { echo: { got: hello, env: town } }" });
  for (const command of ["snapshot", "lint", "resolve p"]) expect(project.run(command).code).toBe(0);
  await model.json(project, "run p --fixture kept");
  expect(model.lastTexts()).toEqual(["Said hello in town"]);
  expect(hasRun(project)).toBe(false);
  expect(project.run("resolve p --allow-scripts --ctx text=hi").stdout).toContain("Said hi");
  expect(hasRun(project)).toBe(true);
});

test("a tool runs when the arguments match its schema", () => {
  const project = make(
    ECHO,
    "",
    'tools: [echo]\nuserMessageTemplate: "{% if tool_echo %}Got {{ tool_echo.got }}{% else %}None{% endif %}"',
  );
  expect(project.json("resolve p --allow-scripts").text).toBe("None");
  expect(project.json("resolve p --ctx text=hi").text).toBe("None");
  expect(project.json("resolve p --allow-scripts --ctx text=hi").text).toBe("Got hi");
});

test.each([
  ["hangs", "process.on('SIGTERM', () => {}); setInterval(() => {}, 1000)", "timeout: 500", "within 500 ms"],
  ["floods", "const more = () => process.stdout.write('x'.repeat(65536), more); more()", "", "more than 1 MiB"],
  ["fails", "console.error('No luck'); process.exit(3)", "", "exited with 3: No luck"],
  ["prints prose", "console.log('Hello')", "", "no JSON"],
  ["would work outside", ECHO, "workingDir: ../../../../../..", "outside the project"],
])("a script that %s is named", (_, script, tool, message) => {
  expect(make(script, tool).json("resolve p --allow-scripts")).toMatchObject({
    code: 2,
    error: { code: "script-failed", message: expect.stringContaining(message) },
  });
});

test("a gate's command runs only when scripts are allowed, and gets the reply on stdin", async () => {
  const gates =
    "gateConfiguration: { inline_gate_definitions: [{ name: G, pass_criteria: [{ shell_command: node check.cjs }] }] }";
  const project = make(ECHO, "", `userMessageTemplate: Go.\n${gates}`);
  project.write({ "check.cjs": 'process.exit(Number(require("fs").readFileSync(0, "utf8") !== "good"))' });
  const model = await startModel("bad", "bad", "good");
  expect(await model.json(project, "run p")).toMatchObject({ code: 0, warnings: [{ code: "gate-note" }] });
  expect(await model.json(project, "run p --allow-scripts")).toMatchObject({ code: 0, text: "good", attempts: 2 });
});
