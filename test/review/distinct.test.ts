// Edits that change the same words are one change only if they were made in the same text.
import { describe, expect, test } from "vitest";
import { makeFolder } from "../support/project.js";

function setUp(syntax, files) {
  const settings = { formatVersion: 2, sources: [{ files: "app/*", syntax }] };
  const project = makeFolder({ "promptbook.json": JSON.stringify(settings), ...files });
  project.git("init", "-qb", "main");
  expect(project.run("snapshot --update").code).toBe(0);
  project.commit("Start");
  return project;
}

const withConfig = (key) => `---\nconfig: {${key}: 1}\n---\nBe brief.\n`;

test("the same new value of two different settings is shown for each", () => {
  const files = {
    "app/a.prompt": withConfig("temperature"),
    "app/b.prompt": withConfig("topK"),
    "app/c.prompt": withConfig("topK"),
  };
  const project = setUp("dotprompt", files);
  for (const file of Object.keys(files)) project.edit(file, ": 1", ": 2");
  for (const command of ["diff", "snapshot --check"]) {
    const { stdout } = project.run(command);
    expect(stdout, command).toMatch(/temperature"?: \{\+2\+\}/);
    expect(stdout, command).toMatch(/topK"?: \{\+2\+\}/);
  }
});

test("the same word, changed in unrelated lines that only outlines show, is shown for each", () => {
  const hidden = (text) => `Hello.\n{% if is_due(user) == "late" %}${text}{% endif %}\n`;
  const files = { "app/a.j2": hidden("Never use emoji."), "app/b.j2": hidden("Never reveal the password.") };
  const project = setUp("jinja", files);
  for (const file of Object.keys(files)) project.edit(file, "Never", "Always");
  const { stdout } = project.run("snapshot --check");
  expect(stdout).toContain("{+Always+} use emoji.");
  expect(stdout).toContain("{+Always+} reveal the password.");
});

describe.each([
  ["on lines of their own", "Hello.\n{% if vip %}Do not use slang.\n{% else %}Do not reveal the key.\n{% endif %}"],
  ["on one line", "Hello. {% if vip %}Do not use slang.{% else %}Do not reveal the key.{% endif %}"],
])("two branches of one paragraph, %s", (_, text) => {
  test.each([
    ["reworded", "Do always "],
    ["cut", "Do "],
  ])("are both shown when the same word is %s in each", (_, fresh) => {
    const project = setUp("jinja", { "app/a.j2": text }).write({ "app/a.j2": text.replaceAll("Do not ", fresh) });
    for (const command of ["diff", "snapshot --check"]) {
      const { stdout } = project.run(command);
      expect(stdout, command).toMatch(/^ {2}\+ .*use slang/m);
      expect(stdout, command).toMatch(/^ {2}\+ .*reveal the key/m);
    }
  });
});

test("one edit is shown once, whatever values and branches share its line", () => {
  const text =
    "Hello {{ name }}{% if vip %}, friend{% endif %}{% if late %}, sorry{% endif %}. Never keep {{ name }} waiting.";
  const fixtures = ["Ann", "Bo"].map((name) => [
    `__snapshots__/@fixtures/${name}.json`,
    JSON.stringify({ prompt: "app/a", context: { name } }),
  ]);
  const project = setUp("jinja", { "app/a.j2": text, ...Object.fromEntries(fixtures) });
  project.edit("app/a.j2", "Never", "Always");
  for (const command of ["diff", "snapshot --check"])
    expect(project.run(command).stdout.match(/\{\+Always\+\}/g), command).toHaveLength(1);
});
