import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { countGitProcesses, makeSnapshotted, moveInto, REPLY, SORT, writeScript } from "../support/history.js";
import { hasProgram } from "../support/programs.js";
import { BOOK, makeFolder, makeRepo } from "../support/project.js";

const cwd = "bot";
const NOTE = "bot/prompts/parts/note.md";
const MEMO = { "prompts/memo.prmd": '---\nid: memo\n---\n{% include "parts/note.md" %}\n' };
const ROT13 = "tr A-Za-z N-ZA-Mn-za-m";

const FILTERS = {
  lfs: { program: "git-lfs", setUp: (project) => project.git("lfs", "install", "--local") },
  "git-crypt": { program: "git-crypt", setUp: (project) => project.exec("git-crypt", ["init"]) },
  rot13: {
    program: "git",
    setUp(project) {
      writeScript(project, "tools/rot13", ROT13);
      for (const kind of ["clean", "smudge"]) project.git("config", `filter.rot13.${kind}`, "./tools/rot13");
    },
  },
};

/** The include is plain in the first commit, and stored through the filter in the second and third. */
function makeFiltered(filter) {
  const project = makeSnapshotted({ ...moveInto(cwd, { ...BOOK, ...MEMO }), [NOTE]: "First.\n" }, cwd);
  FILTERS[filter].setUp(project);
  project.write({ ".gitattributes": `${cwd}/prompts/parts/* filter=${filter}\n` });
  for (const text of ["First.\nSecond.\n", "First.\nSecond.\nThird.\n"]) {
    project.write({ [NOTE]: text }).run("snapshot --update", { cwd });
    project.commit(text.split("\n").at(-2));
  }
  expect(project.git("show", `HEAD:${NOTE}`)).not.toContain("Third");
  return project;
}

for (const [filter, { program }] of Object.entries(FILTERS)) {
  describe.skipIf(!hasProgram(program))(`an include behind the filter ${filter}`, () => {
    test("reads the same in the work tree, the index and each revision, under that revision's attributes", () => {
      const project = makeFiltered(filter);
      const at = (revision) => project.run(`resolve memo --rev ${revision}`, { cwd }).stdout.trim();
      const whole = "First.\nSecond.\nThird.";
      expect([":worktree", ":index", "HEAD", "HEAD~2"].map(at)).toEqual([whole, whole, whole, "First."]);
      expect(project.run("diff", { cwd }).stdout).toBe("No changes.\n");
      project.write({ ".gitattributes": null });
      expect(at("HEAD~1")).toBe("First.\nSecond.");
    });

    test("has its versions and its authors, and is committed, checked and rolled back", () => {
      const project = makeFiltered(filter);
      project.run("hook install", { cwd });
      const { lines } = project.json("blame memo", { cwd });
      expect(lines.slice(0, 3).map(({ subject }) => subject)).toEqual(["Start", "Second.", "Third."]);

      project.write({ [NOTE]: "Fourth.\n" });
      expect(project.exec("git", ["commit", "-am", "Stale"]).code).toBe(1);
      const { commits, warnings } = project.json("commit -m Fourth", { cwd });
      const { versions } = project.json("log memo", { cwd });
      expect([warnings, versions.length, versions[0].hash]).toEqual([[], 4, commits[0].prompts[0].hash]);
      expect(project.json("rollback memo --to HEAD~2", { cwd }).code).toBe(0);
      expect([project.read(NOTE), project.git("status", "--porcelain")]).toEqual(["First.\nSecond.\n", ""]);
    });

    test.skipIf(filter === "rot13")("is an error that names the filter, in a clone that lacks it", () => {
      const clone = makeFiltered(filter).clone();
      const before = clone.tree();
      for (const revision of [":worktree", ":index", "HEAD"]) {
        const { code, error } = clone.json(`resolve memo --rev ${revision}`, { cwd });
        expect([code, error.code, error.file]).toEqual([2, "filtered-file", "prompts/parts/note.md"]);
        expect(error.message).toContain(`\`${filter}\``);
      }
      expect(clone.run("snapshot --update", { cwd }).code).toBe(2);
      expect(clone.tree()).toEqual(before);
      expect(clone.run("resolve triage --rev HEAD", { cwd }).code).toBe(0);
      expect(clone.json("log memo", { cwd }).warnings).toMatchObject([{ code: "filtered-file" }]);
    });
  });
}

test("a filter that fails is an error on that file alone, though git would go on with the stored text", () => {
  const project = makeRepo({ ...BOOK, ".gitattributes": "*.md filter=picky\n" });
  project.git("config", "filter.picky.smudge", "case %f in *sort.md) echo No key. >&2; exit 1;; esac; cat");
  const { error } = project.json("resolve triage --rev HEAD");
  expect(error).toMatchObject({ code: "filtered-file", file: SORT, message: expect.stringMatching(/picky.*No key/s) });
  expect(project.run("resolve reply --fixture short --rev HEAD").stdout).toContain("Keep it short.");
});

test("an LFS file past the size limit is not downloaded", () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 5000000000\n`;
  const project = makeRepo({ ...BOOK, ".gitattributes": "sort.md filter=lfs\n", [SORT]: pointer });
  project.git("config", "filter.lfs.smudge", "false");
  expect(project.json("resolve triage --rev HEAD").error.code).toBe("file-too-large");
});

test("a commit can name a filter, and cannot define one", () => {
  const marker = makeFolder().path("ran");
  const config = `[filter "theirs"]\nsmudge = touch '${marker}'\n`;
  const attributes = `*.md filter=theirs\n*.yaml filter=touch\${IFS}ran\n`;
  const project = makeRepo({
    ...BOOK,
    ".gitattributes": attributes,
    ".gitconfig": config,
    ".lfsconfig": config,
    config,
  });
  expect(project.run("resolve triage --rev HEAD").stdout).toContain("Pick a queue.");
  expect([existsSync(marker), project.git("status", "--porcelain")]).toEqual([false, ""]);
});

test.each([".git/info/attributes", ".git/mine"])("attributes in %s count too", (file) => {
  const project = makeRepo({ README: "" }).write({ ...BOOK, [file]: "[attr]secret filter=rot13\n*.md secret\n" });
  project.git("config", "core.attributesFile", ".git/mine");
  FILTERS.rot13.setUp(project);
  project.commit();
  expect(project.run("resolve triage --rev HEAD").stdout).toContain("Pick a queue.");
});

test("a filter for other files starts no git process, and one for the book none for each file", () => {
  const countProcesses = (attributes, size) => {
    const extra = Array.from({ length: size }, (_, n) => [`prompts/fragments/extra-${n}.md`, `Text ${n}`]);
    const project = makeRepo({ ...BOOK, ...Object.fromEntries(extra), ".gitattributes": attributes });
    project.git("config", "filter.same.smudge", "cat");
    return countGitProcesses(project, "resolve triage --rev HEAD").processes;
  };
  expect(countProcesses("*.png filter=same\n", 1)).toBe(countProcesses("", 1));
  expect(countProcesses("*.md filter=same\n", 30)).toBe(countProcesses("*.md filter=same\n", 1));
});

test("`$Id$` reads as it is stored", () => {
  const clone = makeSnapshotted({ ...BOOK, ".gitattributes": "* ident\n", [SORT]: "Sort. $Id$\n" }).clone();
  expect(clone.read(SORT)).toMatch(/\$Id: \w+ \$/);
  expect([clone.run("diff").stdout, clone.run("snapshot --check").code]).toEqual(["No changes.\n", 0]);
});

describe.each(["SHIFT-JIS", "UTF-16LE", "UTF-16"])("the working-tree-encoding %s", (encoding) => {
  function makeEncoded() {
    const origin = makeSnapshotted({ ...BOOK, [REPLY]: "version: 1.0.0 # 日本\nbase: sort\n", [SORT]: "ありがとう\n" });
    const attributes = ["*.md", "*.yaml", "*.txt"].map((files) => `${files} working-tree-encoding=${encoding}\n`);
    origin.write({ ".gitattributes": attributes.join("") }).git("add", ".gitattributes");
    origin.git("update-ref", "HEAD", origin.git("commit-tree", origin.git("write-tree"), "-m", "Encode"));
    return origin.clone();
  }

  test("is undone on reading, and kept on writing", () => {
    const project = makeEncoded();
    const original = readFileSync(project.path(SORT));
    expect(String(original)).not.toContain("ありがとう");
    expect([project.run("diff").stdout, project.run("snapshot --check").code]).toEqual(["No changes.\n", 0]);

    project.write({ [SORT]: readFileSync(project.path("prompts/fragments/warm.md")) });
    expect(project.run("snapshot --update").code).toBe(0);
    expect(project.json("commit -m Edit --bump minor").code).toBe(0);
    expect(project.git("show", `HEAD:${REPLY}`)).toContain("1.1.0 # 日本");
    expect(project.json("rollback reply --to HEAD~1 --shared").code).toBe(0);
    expect(readFileSync(project.path(SORT))).toEqual(original);
    expect([project.git("status", "--porcelain"), project.run("snapshot --check --staged").code]).toEqual(["", 0]);
  });
});

test("text that a file's encoding cannot hold is not written", () => {
  const project = makeRepo({ ...BOOK, ".gitattributes": "*.txt working-tree-encoding=ISO-8859-1\n", [SORT]: "日本" });
  expect(project.json("snapshot").error).toMatchObject({
    code: "bad-encoding",
    file: "__snapshots__/triage/ticket.txt",
  });
  expect(project.git("status", "--porcelain")).toBe("");
});
