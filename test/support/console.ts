import { expect } from "vitest";
import { BIN, makeFolder, ROOT, TestProject } from "./project.js";

/** The `console` blocks of one of our pages. */
export function readSessions(page) {
  return [...new TestProject(ROOT).read(page).matchAll(/```console\n(.*?)```/gs)].map((match) => match[1]);
}

/** Runs each `$` line. Where the page shows output, it must be the whole of it. */
export function follow(project, block) {
  const tools = makeFolder({ promptbook: { link: BIN } });
  const env = { PATH: `${tools.dir}:${process.env.PATH}` };
  for (const step of block.split(/^\$ /m).slice(1)) {
    const [command, ...shown] = step.split("\n");
    const { code, stdout, stderr } = project.exec("sh", ["-c", command], { env });
    expect(code, `${command}\n${stderr}`).toBe(0);
    if (shown.join("") !== "") expect(stdout, command).toBe(shown.join("\n"));
  }
}
