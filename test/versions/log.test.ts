import { expect, test } from "vitest";
import { ANSWER, countGitProcesses, moveInto, PERSONA, REPLY, SORT } from "../support/history.js";
import { BOOK, makeFolder, makeRepo } from "../support/project.js";

const subjects = (project, args = "reply", options?) =>
  project.json(`log ${args}`, options).versions.map(({ subject }) => subject);

test("a version is a commit that changed what the prompt depends on", () => {
  const project = makeRepo();
  const shared = project.edit(PERSONA, "friendly", "kind").commit("Shared fragment");
  project.write({ [SORT]: "Pick a team." }).commit("Another prompt");
  project.write({ "README.md": "Hello" }).commit("No prompt");
  project.edit(REPLY, "base:", "# A note\nbase:").commit("A comment");
  project.edit("prompts/fixtures/plain.yaml", "Acme", "Umbrella").commit("A fixture");
  project.write({ "prompts/fragments/terse.md": "Be brief." }).commit("Behind a rule");

  const { versions, uncommitted } = project.json("log reply");
  expect(versions.map(({ subject }) => subject)).toEqual(["Behind a rule", "Shared fragment", "Start"]);
  expect(versions[1]).toMatchObject({
    commit: shared,
    hash: expect.stringMatching(/^[0-9a-f]{64}$/),
    author: "Test Author",
    date: project.git("show", "-s", "--format=%aI", shared),
    files: [PERSONA],
  });
  expect(uncommitted).toBe(false);
  expect(subjects(project, "reply --limit 1")).toEqual(["Behind a rule"]);
  expect(project.write({ [ANSWER]: "Draft." }).run("log reply").stdout).toContain("uncommitted changes");
});

test("--patch shows the rendered change", () => {
  const project = makeRepo();
  project.edit(PERSONA, "friendly", "kind").commit();
  const { stdout } = project.run("log triage --patch -n 1");
  expect(stdout).toContain("+ You work for «company». You are {+kind+} and exact.");
  expect(stdout).not.toContain("reply");
});

test("the fragment that fills a hole is a version, and so is its removal", () => {
  const project = makeRepo({ ...BOOK, [REPLY]: "base: [persona, later]" });
  project.write({ "prompts/fragments/any-name.md": "---\nid: later\n---\nText." }).commit("Fill");
  project.write({ "prompts/fragments/any-name.md": null }).commit("Empty");
  expect(subjects(project)).toEqual(["Empty", "Fill", "Start"]);
});

test("it follows a renamed fragment, a renamed prompt and a moved project", () => {
  const project = makeRepo();
  project.write({ [ANSWER]: "Answer well." }).commit("First edit");
  project.write({ [ANSWER]: null, "prompts/fragments/tasks/answer.md": "Answer well." }).commit("Move a fragment");
  project.git("mv", REPLY, "prompts/rules/respond.yaml");
  project.write({ "prompts/fixtures": null }).commit("Rename the prompt");
  project.write({ "apps/bot/promptbook.json": "{}" }).git("mv", "prompts", "apps/bot/prompts");
  project.commit("Move the project");
  project.edit(`apps/bot/${PERSONA}`, "friendly", "kind").commit("Second edit");

  const options = { cwd: "apps/bot" };
  expect(project.json("log respond", options).versions).toMatchObject([
    { subject: "Second edit", name: "respond" },
    { subject: "First edit", name: "reply" },
    { subject: "Start", name: "reply" },
  ]);
  expect(project.json("resolve respond --rev HEAD~5", options).text).toContain("Answer the question.");
});

function makeDiverged() {
  const project = makeRepo();
  project.git("checkout", "-q", "-b", "topic");
  project.write({ [ANSWER]: "Answer well." }).commit("On topic");
  project.git("checkout", "-q", "main");
  project.edit(PERSONA, "friendly", "kind").commit("On main");
  return project;
}

test("a merge is a version if it gives a prompt that neither side had, and a rebase arrives at the same hash", () => {
  const [merged, rebased] = [makeDiverged(), makeDiverged()];
  merged.git("merge", "-q", "-m", "Merge", "topic");
  rebased.git("rebase", "-q", "main", "topic");
  const [byMerge, byRebase] = [merged, rebased].map((project) => project.json("log reply").versions);

  expect(byMerge.map(({ subject }) => subject).sort()).toEqual(["Merge", "On main", "On topic", "Start"]);
  expect(byRebase.map(({ subject }) => subject)).toEqual(["On topic", "On main", "Start"]);
  expect(byRebase[0].hash).toBe(byMerge[0].hash);
  expect(subjects(merged, "triage")).toEqual(["On main", "Start"]);
});

test("a change that a merge threw away is no version", () => {
  const project = makeDiverged();
  project.git("merge", "-q", "-s", "ours", "-m", "Merge", "topic");
  expect(subjects(project)).toEqual(["On main", "Start"]);
});

test("a deleted prompt keeps its history, and a broken commit is marked", () => {
  const project = makeRepo();
  project.write({ [REPLY]: "base: [" }).commit("Break");
  project.write({ [REPLY]: null }).commit("Delete");
  expect(project.json("log reply").versions).toMatchObject([
    { status: "removed", hash: null },
    { status: "broken" },
    { status: "added" },
  ]);
  expect(project.json("log nothing")).toMatchObject({ code: 2, error: { code: "unknown-prompt" } });
});

test("a version hash or a declared version stands for a revision", () => {
  const project = makeRepo({ ...BOOK, [REPLY]: "version: 1.0.0\nbase: answer" });
  project.write({ [REPLY]: "version: 1.1.0\nbase: answer", [ANSWER]: "Second." }).commit();
  project.write({ [ANSWER]: "Third." }).commit();
  project.git("tag", "1.0.0");
  const { hash } = project.json("log reply").versions[1];
  const textAt = (revision) => project.json(["resolve", "reply", "--rev", revision]).text;

  expect([hash.slice(0, 12), "1.1.0", "v1.1.0"].map(textAt)).toEqual(["Second.", "Second.", "Second."]);
  expect(["1.0.0", "version:1.0.0"].map(textAt)).toEqual(["Third.", "Answer the question."]);
  expect(project.run("diff 1.1.0 HEAD --prompt reply").stdout).toMatch(/- Second\.\n {2}\+ Third\./);
  expect(project.json("resolve reply --rev 9.9.9").error.message).toContain("promptbook log reply");
});

test("a shallow clone says that its history is cut, with a fetch that mends it", () => {
  const project = makeRepo();
  project.write({ [ANSWER]: "New." }).commit("Edit");
  const clone = project.clone("--depth=1");
  const [warning] = clone.json("log reply").warnings;
  expect(warning.code).toBe("shallow-clone");
  clone.exec("sh", ["-c", /git fetch .*/.exec(warning.fix)[0]]);
  expect(clone.json("log reply")).toMatchObject({
    warnings: [],
    versions: [{ subject: "Edit" }, { subject: "Start" }],
  });
});

test("the user's log settings change nothing", () => {
  const project = makeRepo(moveInto("app"));
  project.write({ [`app/${ANSWER}`]: "New." }).commit("Édit\x1b[2J");
  const settings = { "log.showRoot": "false", "log.follow": "true", "color.ui": "always", "diff.relative": "true" };
  for (const pair of Object.entries({ ...settings, "i18n.logOutputEncoding": "latin1" }))
    project.git("config", ...pair);
  expect(subjects(project, "reply --dir app")).toEqual(["Édit\x1b[2J", "Start"]);
  expect(project.run("log reply --dir app").stdout).toContain("Édit<U+001B>[2J");
});

test("the number of git processes does not grow with the history", () => {
  const count = (commits) => {
    const project = makeRepo();
    for (let n = 0; n < commits; n++) project.write({ [n % 2 ? SORT : ANSWER]: `Text ${n}` }).commit();
    const { versions, processes } = countGitProcesses(project, "log reply --patch");
    expect(versions).toHaveLength(1 + commits / 2);
    return processes;
  };
  expect(count(40)).toBe(count(2));
});

test("before the first commit there are no versions", () => {
  const project = makeFolder(BOOK);
  project.git("init", "-q");
  expect(project.json("log reply")).toMatchObject({ code: 0, versions: [] });
});

test.each(["log reply", "blame reply", "commit -m x", "rollback reply --to HEAD", "hook install", "init --github"])(
  "outside a repository, `%s` says so and writes nothing",
  (command) => {
    const project = makeFolder(BOOK);
    expect(project.json(command)).toMatchObject({ code: 2, error: { code: "not-a-repository" } });
    expect(project.tree()).toEqual(BOOK);
  },
);

test.each(["log reply --rev=--output=x", "log -- --output=x", "blame reply --rev=-L1", "rollback reply --to=--hard"])(
  "`%s` never reaches git as an option",
  (command) => {
    const project = makeRepo();
    expect(project.run(command).stderr).toMatch(/bad-revision|unknown-prompt/);
    expect(project.git("status", "--porcelain")).toBe("");
  },
);
