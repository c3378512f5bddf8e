import { expect, test } from "vitest";
import { countGitProcesses, moveInto, SORT } from "../support/history.js";
import { BOOK, makeFolder, makeRepo } from "../support/project.js";

function readEnds(project, args, options?) {
  const { groups, error } = project.json(["diff", ...args.split(" ").filter(Boolean)], options);
  return error?.code ?? groups[0].hunks[0].rows.map((row) => row.pieces.map(({ text }) => text).join("")).join(" > ");
}

/** `sort.md` names the place that holds it: base, main, topic, index or work. */
function makeBranches() {
  const project = makeRepo({ ...BOOK, [SORT]: "base" });
  project.git("branch", "topic");
  project.write({ [SORT]: "main" }).commit("On main");
  project.git("checkout", "-q", "topic");
  project.write({ [SORT]: "topic" }).commit("On topic");
  project.write({ [SORT]: "index" }).git("add", "-A");
  return project.write({ [SORT]: "work" });
}

test("revisions and ranges mean what they mean to git, and nothing is touched", () => {
  const project = makeBranches();
  const before = [project.tree(), project.read(".git/index")];
  const expected = {
    "": "topic > work",
    "--staged": "topic > index",
    "--cached main": "main > index",
    ":index": "index > work",
    ":worktree HEAD": "work > topic",
    main: "main > work",
    "main topic": "main > topic",
    "main..": "main > topic",
    "..main": "topic > main",
    "main...topic": "base > topic",
    "main...:worktree": "base > work",
    "main^!": "base > main",
    ":/Start HEAD": "base > topic",
    "main..topic HEAD": "bad-usage",
    mian: "unknown-revision",
  };
  expect(Object.fromEntries(Object.keys(expected).map((args) => [args, readEnds(project, args)]))).toEqual(expected);
  expect([project.tree(), project.read(".git/index")]).toEqual(before);
});

test("a book in a sub-folder of a linked worktree with a detached HEAD", () => {
  const main = makeRepo(moveInto("apps/bot [1]"));
  const linked = makeFolder();
  main.git("worktree", "add", "-q", "--detach", linked.dir);
  linked.write({ [`apps/bot [1]/${SORT}`]: "work" });
  expect(readEnds(linked, "", { cwd: "apps/bot [1]" })).toBe("Pick a queue. > work");
});

test("each side is read with its own config", () => {
  const project = makeRepo();
  project.git("mv", "prompts", "llm");
  expect(project.write({ "promptbook.json": '{ "promptsDir": "llm" }' }).json("diff")).toMatchObject({
    code: 0,
    changes: [],
  });
});

test("before the first commit everything is added, except a file that is only promised", () => {
  const project = makeFolder(BOOK);
  project.git("init", "-q");
  project.git("add", "-A");
  project.write({ "prompts/rules/later.yaml": "base: warm" }).git("add", "-N", ".");
  expect(project.json("diff --staged").prompts).toMatchObject([
    { name: "reply", status: "added" },
    { name: "triage", status: "added" },
  ]);
});

test.each(["origin/main...HEAD", "origin/main", "main", "HEAD~1"])(
  "a shallow clone that lacks %s gives a fetch that works",
  (range) => {
    const clone = makeBranches().clone("--depth=1", "--branch=topic");
    const { code, error } = clone.json(["diff", range]);
    expect([code, error.code]).toEqual([2, "shallow-clone"]);
    expect(clone.exec("sh", ["-c", /git fetch .*/.exec(error.message)[0]]).code).toBe(0);
    expect(readEnds(clone, range)).toMatch(/^(base|main) > topic$/);
  },
);

test("a shallow clone that has both tips but no merge base says so", () => {
  const clone = makeBranches().clone("--depth=1", "--no-single-branch");
  const { error } = clone.json("diff origin/main...HEAD");
  expect(error.code).toBe("shallow-clone");
  clone.exec("sh", ["-c", /git fetch .*/.exec(error.message)[0]]);
  expect(readEnds(clone, "origin/main...HEAD")).toBe("base > topic");
});

test.each([
  "diff -- --output=pwned",
  "diff -- HEAD..--output=pwned",
  "diff HEAD...--output=pwned",
  "resolve reply --rev=--output=pwned",
  "resolve -- --output=pwned",
])("`%s` never reaches git as an option", (command) => {
  const project = makeRepo();
  expect(project.run(command)).toMatchObject({ code: 2, stderr: expect.stringMatching(/bad-revision|unknown-prompt/) });
  expect(project.git("status", "--porcelain")).toBe("");
});

test("the number of git processes does not grow with the book", () => {
  const countProcesses = (size) => {
    const extra = Array.from({ length: size }, (_, n) => [`prompts/fragments/extra-${n}.md`, `Text ${n}`]);
    const project = makeRepo({ ...BOOK, ...Object.fromEntries(extra) });
    project.write({ [SORT]: "new" }).commit();
    const { changes, processes } = countGitProcesses(project, "diff HEAD^!");
    expect(changes).toHaveLength(1);
    return processes;
  };
  expect(countProcesses(200)).toBe(countProcesses(1));
});

test("without git on the path, the error says so", () => {
  expect(makeRepo().json("diff", { env: { PATH: "" } })).toMatchObject({ code: 2, error: { code: "git-missing" } });
});
