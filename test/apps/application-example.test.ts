import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { makeFolder, makeRepo, ROOT } from "../support/project.js";

const readExample = () => makeFolder().copy(`${ROOT}/examples/application`).tree();
const PYTHON = ["/usr/bin/python3", "python3"].find((each) => spawnSync(each, ["-c", "import jinja2"]).status === 0);

test("the example is current, clean and fully covered", () => {
  const project = makeFolder(readExample());
  expect(project.json("snapshot --check")).toMatchObject({ code: 0, warnings: [] });
  expect(project.json("lint")).toEqual({ code: 0, findings: [] });
  expect(project.json("coverage").prompts.flatMap(({ branches }) => branches.missed)).toEqual([]);
});

test.skipIf(!PYTHON)("it renders what its own Python renders", () => {
  const project = makeFolder(readExample());
  const values = "shop='Spoke and Chain', customer={'is_member': False}, repair='a new rear wheel', cost=180";
  const script = `from helpdesk.messages import render; print(render('quote', ${values}), end='')`;
  const { stdout } = project.exec(PYTHON, ["-X", "utf8", "-c", script]);
  expect(project.json("resolve quote --fixture new-wheel").text).toBe(stdout);
});

test.each([
  { file: "helpdesk/prompts/_policy.j2", old: "Unused", prompt: "answer", reach: 4 },
  { file: "config/triage.yaml", old: "Reply", prompt: "system_prompt", reach: 1 },
])("an edit to $file goes through the hook, diff, commit, log, blame and rollback", ({ file, old, prompt, reach }) => {
  const files = readExample();
  const project = makeRepo(files).edit(file, old, "CHANGED");
  project.git("add", "-A");
  expect(project.json("hook run").code).toBe(1);
  expect(project.json("diff").groups.map((group) => [group.files, group.prompts.length])).toEqual([[[file], reach]]);
  const [{ commit }] = project.json("commit -m Edit").commits;
  expect(project.json(["log", prompt]).versions.map(({ subject }) => subject)).toEqual(["Edit", "Start"]);

  const blamed = project.json(["blame", prompt]).lines.find(({ text }) => text.includes("CHANGED"));
  expect(blamed).toMatchObject({ file, commit });
  expect(project.read(file).split("\n")[blamed.line - 1]).toContain("CHANGED");
  expect(project.run(["rollback", prompt, "--to", "HEAD~1", "--shared"]).code).toBe(0);
  expect(project.tree()).toEqual(files);
});
