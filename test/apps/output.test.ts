// A prompt's text is no command to a terminal, or to the runner of GitHub Actions.
import { expect, test } from "vitest";
import { quoteForShell } from "../../src/core/model/wording.js";
import { hasProgram } from "../support/programs.js";
import { BIN, makeRepo } from "../support/project.js";
import { oneFragment } from "../support/values.js";

const ACTIONS = { env: { GITHUB_ACTIONS: "true" } };
const COMMANDS = "Hi.\n  ::error::x\nA ##[warning]y";
const CLI = [process.execPath, BIN].map(quoteForShell).join(" ");

/** The lines that the runner would obey. */
const findLive = (log) =>
  log.replace(/^::stop-commands::(.*)\n[\s\S]*?^::\1::\n/gm, "").match(/^\s*::.*|##\[.*/gm) ?? [];

test.each(["resolve p", "resolve p --json", "resolve p --outline", "diff", "diff --format markdown", "blame p"])(
  "under Actions, `%s` gives the runner no command",
  (command) => {
    const project = makeRepo(oneFragment("Hi.")).write(oneFragment(COMMANDS));
    const log = (options?) => project.exec("sh", ["-c", `${CLI} ${command} 2>&1`], options).stdout;
    expect(findLive(log())).not.toEqual([]);
    expect(findLive(log(ACTIONS))).toEqual([]);
  },
);

test("under Actions, a pipe and a file get the exact bytes", () => {
  const project = makeRepo(oneFragment(`${COMMANDS}\x1b[8m`));
  expect(project.run("resolve p", ACTIONS).stdout).toBe(`${COMMANDS}\x1b[8m\n`);
  expect(project.exec("sh", ["-c", `${CLI} blame p > out`], ACTIONS).stderr).toBe("");
  expect(project.read("out")).toBe(project.run("blame p").stdout);
});

test("under Actions, our own annotations stay commands, and other output is left alone", () => {
  const project = makeRepo({ ...oneFragment("Hi."), "prompts/fragments/b.md": "Unused." });
  expect(findLive(project.run("lint --format github", ACTIONS).stdout)).toEqual([expect.stringMatching(/^::warning /)]);
  expect(project.run("resolve p", ACTIONS)).toEqual({ code: 0, stdout: "Hi.\n", stderr: "" });
});

test.skipIf(!hasProgram("script")).each(["", "--outline", "--as openai"])(
  "on a terminal, `resolve %s` names escape codes",
  (flags) => {
    const project = makeRepo(oneFragment("a\x1b[8mb\x9b8mc\u202ed"));
    const { stdout } = project.exec("script", ["-qec", `NO_COLOR=1 ${CLI} resolve p ${flags}`, "/dev/null"]);
    expect(stdout).toContain("8mc<U+202E>d");
    for (const code of ["\x1b[8m", "\x9b"]) expect(stdout).not.toContain(code);
  },
);
