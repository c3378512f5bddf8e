import { expect, test } from "vitest";
import { ANSWER, captureState, makeSnapshotted, SORT } from "../support/history.js";
import { BOOK } from "../support/project.js";

/** On the branch `topic`, whose first commit conflicts with `main`. */
function makeDiverged() {
  const project = makeSnapshotted({ ...BOOK, "app.js": "0" });
  project.git("branch", "topic");
  project.write({ "app.js": "main" }).commit("On main");
  project.git("checkout", "-q", "topic");
  project.write({ "app.js": "topic" }).commit("Picked");
  project.write({ "app.js": "later", [SORT]: "Second." }).run("snapshot --update");
  project.commit("Later");
  return project;
}

const rebaseWith = (command, onto) =>
  `GIT_SEQUENCE_EDITOR="perl -pi -e 's/^pick/${command}/ if 1..1'" git rebase -i ${onto}`;

test.each([
  ["merge", "git merge main"],
  ["cherry-pick", "git cherry-pick main"],
  ["cherry-pick", "git cherry-pick main main~1; git commit -am Resolved"],
  ["revert", "git revert --no-edit HEAD~1"],
  ["am", "git format-patch -1 --stdout main | git am"],
  ["rebase", "git rebase main"],
  ["rebase", "git rebase --apply main"],
  ["rebase", rebaseWith("edit", "main")],
  ["bisect", "git bisect start HEAD HEAD~2"],
])("commit and rollback refuse during the %s of `%s`", (operation, script) => {
  const project = makeDiverged();
  project.exec("sh", ["-c", script]);
  project.write({ "app.js": "resolved", [ANSWER]: "New." }).git("add", "app.js");
  const before = captureState(project);
  const error = { code: "operation-in-progress", message: expect.stringContaining(`git ${operation} `) };
  for (const command of ["commit -m Mine", "rollback triage --to main"])
    expect(project.json(command), command).toMatchObject({ code: 1, error });
  expect(captureState(project)).toEqual(before);
});

test("a rebase that has stopped to edit takes a new commit, and keeps the picked one", () => {
  const project = makeDiverged();
  project.exec("sh", ["-c", rebaseWith("edit", "HEAD~2")]);
  expect(project.write({ [ANSWER]: "New." }).json("commit -m Mine").code).toBe(0);
  project.git("rebase", "--continue");
  expect(project.git("log", "--format=%s")).toBe("Later\nMine\nPicked\nStart");
});
