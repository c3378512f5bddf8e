// Every command that judges a change agrees on what it breaks.
import { expect, test } from "vitest";
import { makeSnapshotted } from "../support/history.js";
import { makeRepo } from "../support/project.js";

const SETTINGS = JSON.stringify({
  formatVersion: 2,
  sources: [
    { files: "app/*.j2", syntax: "jinja" },
    { files: "app/*.txt", syntax: "python-format" },
  ],
});
const FILES = {
  "promptbook.json": SETTINGS,
  "app/ask.j2": 'Answer.\n{% include "parts/tone.j2" %}\n{% if docs %}{{ "top " ~ docs|length }}{% endif %}\n',
  "app/parts/tone.j2": "Be kind.\n",
  "app/grade.txt": "Reply with {{grade: A or B}}.\n",
  "app/other.j2": "Hello.\n",
};

const EDITS = {
  "a partial is moved": {
    edit: (project) => project.git("mv", "app/parts/tone.j2", "app/parts/voice.j2"),
    fault: { code: "missing-template", file: "app/ask.j2", line: 2, message: expect.stringContaining("parts/tone.j2") },
  },
  "text is added to a number": {
    edit: (project) => project.edit("app/ask.j2", "~", "+"),
    fault: { code: "always-raises", file: "app/ask.j2", line: 3 },
  },
  "braces are no longer doubled": {
    edit: (project) => project.write({ "app/grade.txt": "Reply with {grade: A or B}.\n" }),
    fault: { code: "always-raises", file: "app/grade.txt", line: 1 },
  },
  "a new prompt divides by zero": {
    edit: (project) => project.write({ "app/new.j2": "{{ 1 / 0 }}\n" }),
    fault: { code: "always-raises", file: "app/new.j2", line: 1 },
  },
};

test.each(Object.entries(EDITS))("%s: the change is refused, and later ones are not", (_, { edit, fault }) => {
  const project = makeSnapshotted(FILES);
  edit(project);
  const error = { ...fault, severity: "error" };
  const diff = project.json("diff");
  expect(diff).toMatchObject({ code: 2, errors: [error] });
  expect(diff.prompts.map(({ status }) => status)).toContain("broken");
  expect(project.json("lint")).toMatchObject({ code: 1, findings: [error] });
  expect(project.run("commit -m Change")).toMatchObject({ code: 1, stderr: expect.stringContaining(fault.file) });
  project.run("snapshot --update");
  project.git("add", "-A");
  expect(project.json("hook run")).toMatchObject({ code: 1, findings: [error] });

  project.commit();
  expect(project.json("lint")).toMatchObject({ code: 0, findings: [{ ...fault, severity: "warning" }] });
  expect(project.run("snapshot --check").code).toBe(0);
  project.write({ [fault.file]: `Hello.\n${project.read(fault.file)}` });
  expect(project.run("commit -m Later").code).toBe(0);
});

test("neither setting up nor renaming makes an old fault new", () => {
  const project = makeRepo({ "app/ask.j2": "Answer in full.\n{{ 1 / 0 }}\n" }).write({ "promptbook.json": SETTINGS });
  for (const change of [() => {}, () => project.git("mv", "app/ask.j2", "app/reply.j2")]) {
    change();
    project.run("snapshot --update");
    project.git("add", "-A");
    expect(project.json("hook run")).toMatchObject({ code: 0, findings: [] });
    project.commit();
  }
});
