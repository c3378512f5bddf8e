import { expect, test } from "vitest";
import { APPLICATION } from "../support/application.js";
import { makeRepo } from "../support/project.js";

test("with no settings, the commands that only read use what is found, say so, and write nothing", () => {
  const project = makeRepo(APPLICATION).edit("app/prompts/_tone.j2", "brief", "thorough");
  const before = project.tree();
  for (const command of ["ls", "resolve answer", "diff", "lint", "coverage"]) {
    const { code, stderr } = project.run(command);
    expect({ command, code }).toEqual({ command, code: 0 });
    expect(stderr).toContain("No promptbook.json, so this uses the 5 files in which prompts were found.");
  }
  expect(project.run("resolve answer").stdout).toContain("Be thorough.");
  expect(project.tree()).toEqual(before);
});

test("with no settings, a command that writes points to init", () => {
  const project = makeRepo(APPLICATION).edit("app/prompts/_tone.j2", "brief", "thorough");
  const before = project.tree();
  for (const command of ["snapshot", "bundle", "commit -m Why", "override seed answer --tag a"]) {
    const { code, stderr } = project.run(command);
    expect({ command, code }).toEqual({ command, code: 2 });
    expect(stderr).toContain("promptbook init");
  }
  expect(project.tree()).toEqual(before);
});
