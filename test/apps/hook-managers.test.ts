import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { makeSnapshotted, moveInto, SORT, writeScript } from "../support/history.js";
import { canFormat, makeFormatted, runHusky } from "../support/hooks.js";
import { BOOK, makeFolder, occurrences } from "../support/project.js";

const STOPPED = "promptbook stopped the commit.";
const withManifest = (manifest, files = {}) =>
  makeSnapshotted({ ...BOOK, "package.json": JSON.stringify(manifest), ...files });
const commitAll = (project) => project.exec("git", ["commit", "-qam", "Change", "--allow-empty"]);

function expectStopped(project, file = SORT) {
  const { code, stderr } = commitAll(project.write({ [file]: "Stale." }));
  expect([code, occurrences(stderr, STOPPED)], stderr).toEqual([1, 1]);
}

describe("before the project's hooks are set up, the check is written where it lasts", () => {
  const setPath = (project) => project.git("config", "core.hooksPath", ".githooks");
  test.each([
    ["husky", ".husky", runHusky],
    ["is-ci || husky install", ".husky", runHusky],
    ["husky config/hooks 2>/dev/null || true", "config/hooks", (project) => runHusky(project, "config/hooks")],
    ["git config core.hooksPath .githooks", ".githooks", setPath],
  ])("prepare: %s", (prepare, folder, setUp) => {
    const project = withManifest({ scripts: { prepare } });
    const file = `${folder}/pre-commit`;
    expect(project.json("hook install")).toMatchObject({ code: 0, file, warnings: [{ code: "managed-hook" }] });
    expectStopped(project);
    setUp(project);
    expectStopped(project);
    expect(project.json("hook install")).toMatchObject({ changed: false, warnings: [] });
    project.run("hook uninstall");
    expect([file, ".git/hooks/pre-commit"].filter((each) => existsSync(project.path(each)))).toEqual([]);
  });

  test("a linked work tree, which lacks husky's stubs", () => {
    const [project, linked] = [makeSnapshotted({ ...BOOK, ".husky/pre-commit": "true\n" }), makeFolder()];
    runHusky(project);
    project.git("worktree", "add", "-q", "--detach", linked.dir);
    expect(linked.json("hook install")).toMatchObject({
      file: ".husky/pre-commit",
      warnings: [{ code: "hook-not-active" }],
    });
    runHusky(linked);
    expectStopped(linked);
  });
});

test("under husky, a line that fails still stops the script", () => {
  const project = makeSnapshotted({ ...BOOK, ".husky/pre-commit": "false\ntrue\n" });
  runHusky(project);
  project.run("hook install");
  expect(commitAll(project).code).toBe(1);
});

test("a script keeps its own shell", () => {
  const project = makeSnapshotted();
  writeScript(
    project,
    ".git/hooks/pre-commit",
    "[[ -n $BASH_VERSION ]] || exit 3\nexec echo bash >&2",
    "#!/usr/bin/env bash",
  );
  project.run("hook install");
  expect(commitAll(project)).toMatchObject({ code: 0, stderr: "bash\n" });
  expectStopped(project);
});

test.each([
  ["lefthook", {}, { "lefthook.yml": "pre-commit: {}\n" }],
  ["simple-git-hooks", { "simple-git-hooks": { "pre-commit": "true" } }, {}],
  ["husky 4", { devDependencies: { husky: "^4" }, husky: { hooks: {} } }, {}],
])("%s gets a warning before it has written a hook", (name, manifest, files) => {
  const { warnings } = withManifest(manifest, files).json("hook install");
  expect(warnings).toMatchObject([{ code: "managed-hook", message: expect.stringContaining(name) }]);
});

test.skipIf(!canFormat).each(["lint-staged\n", "exec lint-staged\n"])(
  "it judges what prettier has staged: %j",
  (script) => {
    const project = makeFormatted(script);
    project.run("hook install");
    project.write({ [SORT]: "* Sort.\n" }).run("snapshot --update");
    project.git("add", "-A");
    const { code, stderr } = project.exec("git", ["commit", "-m", "List"]);
    expect([code, stderr]).toEqual([1, expect.stringContaining(STOPPED)]);
    project.exec("sh", ["-c", /run: (.*)/.exec(stderr)[1]]);
    project.git("commit", "-m", "List");
    expect(project.git("show", `HEAD:${SORT}`)).toBe("- Sort.");
    expect(project.clone().run("snapshot --check").code).toBe(0);
  },
);

test("two books are both checked, and the user's lines run once", () => {
  const project = makeSnapshotted({ ...moveInto("one"), ...moveInto("two") }, "one");
  project.run("snapshot --dir two");
  project.commit();
  writeScript(project, ".git/hooks/pre-commit", "echo theirs >&2");
  for (const folder of ["one", "two"]) project.run(`hook install --dir ${folder}`);
  expect(commitAll(project)).toMatchObject({ code: 0, stderr: "theirs\n" });
  for (const folder of ["one", "two"]) {
    expectStopped(project, `${folder}/${SORT}`);
    project.git("checkout", ".");
  }
});

describe("when the book is not in its folder", () => {
  function makeNested() {
    const project = makeSnapshotted({ ...moveInto("bot"), "bot/app.js": "", "docs/a.md": "" }, "bot");
    project.run("hook install --dir bot");
    return project;
  }

  test("the hook says that the folder is gone, until it is installed in the new one", () => {
    const project = makeNested();
    project.git("mv", "bot", "agent");
    expect(commitAll(project)).toMatchObject({ code: 0, stderr: expect.stringContaining("bot/ is gone") });
    expect(project.json("hook install --dir agent").warnings).toMatchObject([{ code: "book-not-found" }]);
    expect(commitAll(project)).toMatchObject({ code: 0, stderr: "" });
    expectStopped(project, `agent/${SORT}`);
  });

  test("the hook says that the folder holds no prompts", () => {
    const project = makeNested();
    project.git("mv", "bot/prompts", "bot/__snapshots__", "docs");
    commitAll(project);
    expect(commitAll(project)).toMatchObject({ code: 0, stderr: expect.stringContaining("book-not-found") });
  });

  test("a folder outside a sparse checkout is not gone", () => {
    const project = makeNested();
    project.git("sparse-checkout", "set", "docs");
    expect(commitAll(project)).toMatchObject({ code: 0, stderr: "" });
  });
});
