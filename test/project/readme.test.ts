import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN, makeFolder, makeRepo, ROOT, TestProject } from "../support/project.js";

const readme = new TestProject(ROOT).read("README.md");
const [opening, ...walkthrough] = [...readme.matchAll(/```console\n(.*?)```/gs)].map((match) => match[1]);

/** Runs each `$` line. Where the README shows output, it must be the whole of it. */
function follow(project, block) {
  const tools = makeFolder({ promptbook: { link: BIN } });
  const env = { PATH: `${tools.dir}:${process.env.PATH}` };
  for (const step of block.split(/^\$ /m).slice(1)) {
    const [command, ...shown] = step.split("\n");
    const { code, stdout, stderr } = project.exec("sh", ["-c", command], { env });
    expect(code, `${command}\n${stderr}`).toBe(0);
    if (shown.join("") !== "") expect(stdout, command).toBe(shown.join("\n"));
  }
}

test("the opening edit gives the diff that is shown", () => {
  const project = makeRepo({}).copy(join(ROOT, "prompts"), "prompts");
  project.commit();
  follow(project, opening);
});

test("the walkthrough works in a new repository", () => {
  const project = makeRepo({});
  expect(walkthrough).not.toEqual([]);
  for (const block of walkthrough) follow(project, block);
});
