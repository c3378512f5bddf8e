// Release 0.1.0 printed a placeholder for a computed name. It wrote this project's snapshots and its bundle.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeRepo, ROOT } from "../support/project.js";

const FILES = JSON.parse(readFileSync(join(ROOT, "test/compat/0.1.0/computed-names.json"), "utf8"));

test("untouched, it passes, keeps its hashes, and has nothing rewritten", () => {
  const project = makeRepo(FILES).write({ "notes.txt": "Unrelated." });
  for (const command of ["snapshot --check", "snapshot --update", "lint", "bundle --check --out prompts.generated.js"])
    expect([command, project.run(command).code]).toEqual([command, 0]);
  expect(project.json("commit -m Nothing")).toMatchObject({ code: 0, commits: [] });
  expect(project.git("status", "--porcelain")).toBe("?? notes.txt");
  for (const name of ["app/ask", "hb/reply"])
    expect(FILES["prompts.generated.js"]).toContain(project.json(`resolve ${name}`).hash);
  project.git("add", "-A");
  expect(project.run("hook run").code).toBe(0);
});

test.each(["app/rules.j2", "app/tone/formal.j2", "hb/short.hbs"])("an edit to %s is seen all the same", (file) => {
  const project = makeRepo(FILES);
  expect(project.run("snapshot --check").code).toBe(0);
  project.write({ [file]: "Say nothing.\n" });
  expect(project.run("diff --exit-code").code).toBe(1);
  expect(project.run("snapshot --check").code).toBe(1);
  const copy = project.duplicate();
  project.git("add", "-A");
  expect(project.run("hook run").code).toBe(1);
  project.run("snapshot --update --staged");
  expect(project.run("hook run").code).toBe(0);

  expect(copy.run("commit -m Edit").code).toBe(0);
  expect(copy.git("status", "--porcelain")).toBe("");
  expect(Object.values(copy.tree("__snapshots__")).join()).toContain("Say nothing.");
});
