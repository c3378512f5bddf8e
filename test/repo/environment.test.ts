import { expect, test } from "vitest";
import { makeSnapshotted, moveInto, PERSONA, SORT } from "../support/history.js";
import { BOOK, makeRepo } from "../support/project.js";

const cwd = "apps/bot";

function makeEdited() {
  const project = makeSnapshotted(moveInto(cwd), cwd);
  project.write({ [`${cwd}/${SORT}`]: "Second.\n" }).run("commit -m Zweite", { cwd });
  project.run("hook install", { cwd });
  return project.write({ [`${cwd}/${SORT}`]: "Third.\n" });
}

const askAll = (project, env = {}) =>
  ["log triage", "blame triage", "diff HEAD~1", "diff --staged", "hook run"].map((command) =>
    project.run(command, { cwd, env }),
  );

test.each(["literal", "glob", "noglob", "icase"])("`git --%s-pathspecs` makes no difference", (kind) => {
  const project = makeEdited();
  project.git("add", "-A");
  const env = { [`GIT_${kind.toUpperCase()}_PATHSPECS`]: "1" };
  expect(askAll(project, env)).toEqual(askAll(project));
  expect(project.exec("git", [`--${kind}-pathspecs`, "commit", "-m", "Stale"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("promptbook stopped the commit."),
  });
  expect(project.json("commit -m Third", { cwd, env })).toMatchObject({ code: 0, commits: [{}] });
  expect(project.json("rollback triage --to HEAD~1", { cwd, env }).code).toBe(0);
  expect(project.git("status", "--porcelain")).toBe("");
});

test("settings that change git's output make no difference", () => {
  const project = makeEdited();
  project.git("add", "-A");
  const expected = askAll(project);
  project.write({ ".git/info/attributes": "*.md diff=spaced\n" });
  const settings = {
    "blame.ignoreRevsFile": ".git-blame-ignore-revs",
    "blame.showRoot": "false",
    "color.ui": "always",
    "core.abbrev": "4",
    "diff.external": "false",
    "diff.noprefix": "true",
    "diff.orderFile": "no-such-file",
    "diff.relative": "true",
    "diff.renames": "copies",
    "diff.spaced.textconv": "sed 1i\\\\",
    "format.pretty": "fuller",
    "i18n.commitEncoding": "ISO-8859-1",
    "i18n.logOutputEncoding": "UTF-16",
    "log.decorate": "full",
    "log.follow": "true",
    "log.showRoot": "false",
    "log.showSignature": "true",
  };
  for (const pair of Object.entries(settings)) project.git("config", ...pair);
  expect(askAll(project, { GIT_DIFF_OPTS: "-u9", GIT_EXTERNAL_DIFF: "false" })).toEqual(expected);
  // `git commit` itself fails on this one.
  project.git("config", "--unset", "diff.orderFile");
  expect(project.run("commit -m Café", { cwd }).code).toBe(0);
  expect(project.json("log triage", { cwd }).versions[0].subject).toBe("Café");
});

test("blame passes over the revisions in the ignore files that exist", () => {
  const project = makeRepo();
  const start = project.git("rev-parse", "HEAD");
  project.write({ ".git/revs": `${project.edit(PERSONA, "exact.", "exact!").commit()}\n` });
  for (const file of ["missing", ".git/revs"]) project.git("config", "--add", "blame.ignoreRevsFile", file);
  expect(project.json("blame triage").lines[0].commit).toBe(start);
});

test("the variables of another repository's hook are not applied to this one", () => {
  const [project, other] = [makeRepo(), makeRepo({ ...BOOK, [SORT]: "Another." })];
  const index = other.path(".git/index");
  for (const env of [{ GIT_DIR: other.path(".git"), GIT_INDEX_FILE: index }, { GIT_INDEX_FILE: index }])
    for (const revision of ["HEAD", ":index"])
      expect(project.run(`resolve triage --rev ${revision}`, { env }).stdout).toContain("Pick a queue.");
});
