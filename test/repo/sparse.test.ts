import { describe, expect, test } from "vitest";
import { captureState, filesOf, makeSnapshotted, writeScript } from "../support/history.js";

const A = "prompts/a/fragments/text.md";
const B = "prompts/b/fragments/text.md";
const SHARED = "prompts/shared/voice.md";
const MEMO = "prompts/b/memo.prmd";
const BOOK = {
  "promptbook.json": "{}",
  [A]: "For A.\n",
  "prompts/a/rules/p.yaml": "version: 1.0.0\nbase: text\n",
  [B]: "For B.\n",
  "prompts/b/rules/p.yaml": "base: text\n",
  [SHARED]: "Be kind.\n",
  [MEMO]: '---\nid: memo\n---\n{% include "../shared/voice.md" %}\n',
};
const INSIDE = ["prompts/a", "prompts/shared", "__snapshots__/a"];

const outsideOf = (project) =>
  project
    .git("ls-files")
    .split("\n")
    .filter((file) => file.includes("/") && !INSIDE.some((folder) => file.startsWith(folder)));

const SET_UPS = {
  "a cone": (project) => project.git("sparse-checkout", "set", "--cone", ...INSIDE),
  "a sparse index": (project) => project.git("sparse-checkout", "set", "--cone", "--sparse-index", ...INSIDE),
  patterns: (project) =>
    project.git("sparse-checkout", "set", "--no-cone", "/*.json", ...INSIDE.map((each) => `/${each}/`)),
  "files that are marked and removed, in a split index"(project) {
    project.git("update-index", "--skip-worktree", ...outsideOf(project));
    project.git("update-index", "--split-index");
    project.write(Object.fromEntries(outsideOf(project).map((file) => [file, null])));
  },
};

const describeCheckout = (project) => [project.git("ls-files", "-v"), Object.keys(project.tree())];

function expectCommittedWhole(project) {
  expect(project.git("status", "--porcelain")).toBe("");
  expect(project.clone().json("snapshot --check")).toMatchObject({ code: 0, obsolete: [] });
}

describe.each(Object.keys(SET_UPS))("with %s", (kind) => {
  function makeSparse() {
    const project = makeSnapshotted(BOOK);
    SET_UPS[kind](project);
    expect(Object.keys(project.tree())).not.toContain(B);
    return project;
  }

  test("what is outside is read from the index, and a commit leaves it alone", () => {
    const project = makeSparse();
    expect(project.run("resolve b/p").stdout).toContain("For B.");
    expect(project.run("diff").stdout).toBe("No changes.\n");
    expect(project.json("snapshot --update")).toMatchObject({ matched: 3, written: [], removed: [] });
    project.write({ [A]: "New." });
    expect(project.json("commit -m New")).toMatchObject({ commits: [{ prompts: [{ name: "a/p" }] }], warnings: [] });
    expect(filesOf(project, "HEAD")).toEqual([expect.stringMatching(/^__snapshots__\/a\//), A]);
    expectCommittedWhole(project);
  });

  test("commit and rollback update the snapshots outside, and leave the checkout as it was", () => {
    const project = makeSparse();
    const checkout = describeCheckout(project);
    project.run("hook install");
    expect(project.write({ [SHARED]: "Be brief.\n" }).json("commit -m Brief").code).toBe(0);
    expectCommittedWhole(project);
    expect(project.json("rollback memo --to HEAD~1").code).toBe(0);
    expect(project.git("diff", "HEAD~2", "HEAD")).toBe("");
    expect(describeCheckout(project)).toEqual(checkout);
  });

  test("a commit that is refused leaves no trace", () => {
    const project = makeSparse().write({ [SHARED]: "Be brief.\n" });
    writeScript(project, ".git/hooks/pre-commit", "exit 1");
    const before = [captureState(project), describeCheckout(project)];
    expect(project.json("commit -m Brief").error.code).toBe("commit-refused");
    expect([captureState(project), describeCheckout(project)]).toEqual(before);
  });

  test.each([["--no-edit"], ["-a"]])("the hook stops a stale snapshot outside (%s), and its advice works", (flag) => {
    const project = makeSparse().write({ [SHARED]: "Be brief.\n" });
    project.run("hook install");
    project.git("add", SHARED);
    const { stderr } = project.exec("git", ["commit", flag, "-m", "Brief"]);
    expect(project.exec("sh", ["-c", /run: (.*)/.exec(stderr)[1]]).code).toBe(0);
    project.git("commit", flag, "-m", "Brief");
    expectCommittedWhole(project);
  });

  test.each(["snapshot --update", "commit -m Rename"])("`%s` adds and prunes snapshots outside", (command) => {
    const project = makeSnapshotted({ ...BOOK, "prompts/a/old.prmd": "---\nid: old\n---\nHi.\n" });
    SET_UPS[kind](project);
    project.write({ "prompts/a/old.prmd": null, "prompts/a/new.prmd": "---\nid: new\n---\nHello.\n" });
    expect(project.run(command).code).toBe(0);
    expect(project.run("snapshot --check").code).toBe(0);
    project.git("add", "--sparse", "-A");
    project.commit();
    expectCommittedWhole(project);
  });
});

test("offline, in a clone that never had the files outside, the prompts inside work and nothing is pruned", () => {
  const origin = makeSnapshotted(BOOK);
  origin.git("config", "uploadpack.allowFilter", "true");
  const clone = origin.clone("--filter=blob:none", "--sparse");
  clone.git("sparse-checkout", "set", ...INSIDE, "__snapshots__");
  clone.git("remote", "set-url", "origin", clone.path("gone"));
  expect(clone.run("resolve a/p").stdout).toContain("For A.");
  expect(clone.json("resolve b/p").error.code).toBe("missing-object");
  expect(clone.json("snapshot --update")).toMatchObject({ code: 2, removed: [] });
  expect(clone.write({ [A]: "New." }).json("commit -m New").error.code).toBe("missing-object");
});

describe.each(["skip-worktree", "assume-unchanged"])("a file marked %s", (flag) => {
  test("is rendered with its edits, which commit leaves out and rollback does not overwrite", () => {
    const project = makeSnapshotted(BOOK);
    project.write({ [B]: "Second.\n" }).run("commit -m Second");
    project.git("update-index", `--${flag}`, B);
    project.write({ [A]: "New.", [B]: "Mine." });
    expect(project.run("resolve b/p").stdout).toContain("Mine.");
    expect(project.json("rollback b/p --to HEAD~1").error.code).toBe("uncommitted-edits");

    const { commits, warnings } = project.json("commit -m New");
    expect([commits.length, warnings]).toMatchObject([1, [{ code: "skipped-file", file: B }]]);
    expectCommittedWhole(project);
    project.exec("sh", ["-c", /git update-index.*/.exec(warnings[0].fix)[0]]);
    expect(project.json("commit -m Mine").commits).toMatchObject([{ prompts: [{ name: "b/p" }] }]);
  });

  test("keeps its edits under --bump", () => {
    const [project, rules] = [makeSnapshotted(BOOK), "prompts/a/rules/p.yaml"];
    project.git("update-index", `--${flag}`, rules);
    const before = captureState(project.write({ [A]: "New." }).edit(rules, "base", "# Mine\nbase"));
    expect(project.json("commit -m New --bump minor")).toMatchObject({ code: 1, error: { code: "skipped-file" } });
    expect(captureState(project)).toEqual(before);
  });

  test("is committed if it is a snapshot or is rolled back, and stays marked", () => {
    const project = makeSnapshotted(BOOK);
    project.git("update-index", `--${flag}`, ...project.git("ls-files", "__snapshots__").split("\n"));
    project.write({ [A]: "New." }).run("commit -m New");
    expectCommittedWhole(project);
    project.git("update-index", `--${flag}`, A);
    const marks = project.git("ls-files", "-v");
    expect(project.json("rollback a/p --to HEAD~1").code).toBe(0);
    expect([project.git("diff", "HEAD~2", "HEAD"), project.git("ls-files", "-v")]).toEqual(["", marks]);
  });
});
