import { dirname } from "node:path";
import { expect, test } from "vitest";
import { commands } from "../../src/apps/cli/commands/index.js";
import { writeScript } from "../support/history.js";
import { BIN, BOOK, makeFolder } from "../support/project.js";

test("every command's help has an example", () => {
  const project = makeFolder();
  for (const words of Object.keys(commands).map((id) => id.replace(":", " ")))
    expect(project.run(`${words} --help`).stdout).toMatch(new RegExp(`EXAMPLES.*promptbook ${words}`, "s"));
});

test.each([
  ["snapshto", "snapshot"],
  ["override sed", "override seed"],
  ["resolve repyl", "reply"],
  ["resolve reply --fixtur plain", "--fixture"],
])("`%s` gets a suggestion", (command, meant) => {
  expect(makeFolder(BOOK).run(command)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`Did you mean \`${meant}\`?`),
  });
});

test.skipIf(process.platform === "win32").each([
  ["sn", "snapshot"],
  ["override pr", "promote"],
  ["snapshot --sh", "--shard"],
  ["resolve reply --as ''", "openai anthropic"],
  ["log ''", String.raw`\$\(touch\ x\) reply triage`],
  ["diff --prompt t", "triage"],
])("bash completes `%s`", (typed, offered) => {
  const project = makeFolder({ ...BOOK, "prompts/rules/$(touch x).yaml": "base: [warm]" });
  writeScript(project, "bin/promptbook", `exec "${process.execPath}" "${BIN}" "$@"`);
  const script = `eval "$(promptbook completion bash)"; COMP_WORDS=(promptbook ${typed}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _promptbook; echo "\${COMPREPLY[*]}"`;
  const env = { PATH: `${dirname(project.path("bin/promptbook"))}:${process.env.PATH}` };
  expect(project.exec("bash", ["-c", script], { env })).toEqual({ code: 0, stdout: `${offered}\n`, stderr: "" });
});
