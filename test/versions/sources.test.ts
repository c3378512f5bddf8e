// The history of prompts in an application's own files.
import { describe, expect, test } from "vitest";
import { APPLICATION, SETTINGS } from "../support/application.js";
import { makeRepo } from "../support/project.js";

const [YAML, TONE] = ["config/agent.yaml", "app/prompts/_tone.j2"];
const SYSTEM = "config/agent#agent.system_template";
const history = (project, query) =>
  project.json(["log", query]).versions.map(({ subject, status }) => `${subject}: ${status}`);

function setUp(files = {}) {
  const project = makeRepo({ ...APPLICATION, ...SETTINGS, ...files });
  project.run("snapshot --update");
  project.commit("Snapshots");
  return project;
}

describe("log", () => {
  test("reaches back before the set-up, through an include that is gone and a move of the folder", () => {
    const project = makeRepo({
      "old/answer.j2": 'Answer the question in full.\nCite it.\n{% include "parts/end.j2" %}',
      "old/parts/end.j2": "Bye.",
    });
    project.write({ "old/parts/end.j2": "Goodbye." }).commit("End");
    project.write({ "old/parts": null, "old/answer.j2": APPLICATION["app/prompts/answer.j2"] }).commit("Rewrite");
    project.write({ ...APPLICATION, old: null }).commit("Move");
    project.edit(TONE, "brief", "short").commit("Tone");
    project.edit("app/prompts/triage.j2", "queue", "team").commit("Other");
    const expected = ["Tone: changed", "Move: changed", "Rewrite: changed", "End: changed", "Start: added"];
    expect(history(project, "answer")).toEqual(expected);
    project.write(SETTINGS).commit("Set up");
    expect(history(project, "answer")).toEqual(expected);
    expect(project.run("resolve answer --rev HEAD~5").stdout).toContain("Goodbye.");
  });

  test("follows one key through a rename, a move and a file that did not parse", () => {
    const project = makeRepo({ ...APPLICATION, ...SETTINGS });
    project.edit(YAML, "careful", "bold").commit("Bold");
    project.edit(YAML, "solve", "do").edit(YAML, "10", "20").commit("Others");
    project.edit(YAML, "name: solver", "name: [").commit("Slip");
    expect(history(project, SYSTEM)[0]).toBe("Slip: broken");
    project.edit(YAML, "name: [", "name: solver").commit("Mend");
    project.edit(YAML, "system_template", "system_v2_template").edit(YAML, "bold", "quick").commit("Rename");
    const older = ["Rename: changed", "Mend: changed", "Slip: broken", "Bold: changed", "Start: added"];
    expect(history(project, "system_v2_template")).toEqual(older);
    expect(history(project, SYSTEM)).toEqual(["Rename: removed", ...older.slice(1)]);
    const [entry] = / {2}system_v2.*?(?= {2}task)/s.exec(project.read(YAML));
    project
      .edit(YAML, entry, "")
      .write({ "config/more.yaml": `agent:\n${entry}` })
      .commit("Move");
    expect(history(project, "system_v2_template")).toEqual(older);
  });

  test("a partial clone fetches the versions in batches", () => {
    const project = makeRepo({ ...APPLICATION, ...SETTINGS });
    project.git("config", "uploadpack.allowFilter", "true");
    for (let at = 0; at < 8; at++)
      project
        .write({ [TONE]: `Tone ${at}.\n` })
        .edit(YAML, "Work", "Do. Work")
        .commit(`Edit ${at}`);
    for (const query of ["answer", SYSTEM]) {
      const clone = project.clone("--filter=blob:none");
      const countPacks = () => Number(/^packs: (\d+)/m.exec(clone.git("count-objects", "-v"))[1]);
      const before = countPacks();
      expect(history(clone, query)).toHaveLength(9);
      expect(countPacks() - before).toBe(1);
    }
  });
});

test("blame leads through parents and includes, and into a block scalar", () => {
  const project = makeRepo(APPLICATION);
  project.edit(TONE, "brief", "short").edit(YAML, "Work in", "Stay in").commit("Edit");
  const blame = (query) =>
    project.json(["blame", query]).lines.map(({ file, line, subject }) => `${file}:${line} ${subject}`);
  expect(blame("answer").slice(0, 3)).toEqual([
    "app/prompts/base.j2:1 Start",
    `${TONE}:1 Edit`,
    "app/prompts/answer.j2:2 Start",
  ]);
  expect(blame(SYSTEM)).toEqual([`${YAML}:5 Start`, `${YAML}:6 Edit`]);
});

describe("commit", () => {
  test("takes one string, and leaves the other edits to its file uncommitted", () => {
    const project = setUp({ [YAML]: APPLICATION[YAML].replaceAll("\n", "\r\n") });
    const committed = project.read(YAML).replace("careful", "bold");
    const edited = project.edit(YAML, "careful", "bold").edit(YAML, "solve", "do").edit(YAML, "10", "99").read(YAML);
    const result = project.json(["commit", SYSTEM, "-m", "Bolder"]);
    expect(result).toMatchObject({ code: 0, commits: [{ prompts: [{ name: SYSTEM }] }], left: [YAML] });
    expect(project.exec("git", ["show", `HEAD:${YAML}`]).stdout).toBe(committed);
    expect(project.read(YAML)).toBe(edited);
    expect(project.git("status", "--porcelain")).toBe(` M ${YAML}`);
    expect(project.json("commit -m Rest").commits[0].prompts).toMatchObject([
      { name: "config/agent#agent.task_template" },
    ]);
    expect(project.git("diff", "--numstat")).toBe(`1\t1\t${YAML}`);
    expect(project.clone().run("snapshot --check").code).toBe(0);
  });

  test("the first commit has the settings, and so has one that changes how prompts are read", () => {
    const project = makeRepo(APPLICATION);
    project.run("init");
    expect(project.run("commit -m Watch").code).toBe(0);
    expect(project.git("status", "--porcelain")).toBe("");
    project.edit("promptbook.json", '"jinja"', '"jinja", "trimBlocks": true');
    expect(project.run("commit -m Trim").code).toBe(0);
    expect(project.git("status", "--porcelain")).toBe("");
  });
});

describe("rollback", () => {
  test.each([
    [
      "yaml",
      "# Note\nx:\n  a_template: |  # kept\n    Old a.\n  b_template: 'Old b.'   # odd\nn:   1\n",
      / {2}a_template.*\n.*\n/,
    ],
    [
      "toml",
      '# Note\n[x]\na_template = """\nOld a.\n"""  \nb_template = \'Old b.\'   # odd\nn =   1\n',
      /a_template = """[^"]*""" *\n/,
    ],
    [
      "json",
      '{\n\t"x": {\n\t\t"a_template": "Old a. \\u00e9",\n\t\t"b_template":  "Old b."\n\t}, "n":   1\n}',
      /\t\t"a_template.*\n/,
    ],
  ])("changes one string of a %s file, or brings it back", (ending, text, entry) => {
    const [file, query] = [`config/p.${ending}`, "x.a_template"];
    const project = setUp({ [file]: text });
    project.edit(file, "Old a", "New a").edit(file, "Old b", "New b").edit(file, "  1", "  2").commit("Both");
    const expected = text.replace("Old b", "New b").replace("  1", "  2");
    expect(project.json(["rollback", query, "--to", "HEAD~1"])).toMatchObject({ code: 0, affected: [] });
    expect(project.read(file)).toBe(expected);
    project.edit(file, entry, "").commit("Delete");
    expect(project.json(["rollback", query, "--to", "HEAD~1"])).toMatchObject({ code: 0, affected: [] });
    expect(project.read(file)).toBe(expected.replace('"""  \n', '"""\n'));
  });

  test("a shared partial needs --shared or --isolate", () => {
    const project = setUp();
    project.edit(TONE, "brief", "rude").run("commit -m Rude");
    const refused = project.json("rollback answer --to HEAD~1");
    expect(refused).toMatchObject({ code: 1, error: { code: "shared-change" } });
    expect(refused.error.message).toContain("1 other prompt: app/prompts/triage.");
    const isolated = project.duplicate();
    expect(isolated.run("rollback answer --to HEAD~1 --isolate").code).toBe(0);
    expect(isolated.read("app/prompts/base.j2")).toContain('include "_tone.answer.j2"');
    expect(isolated.run("resolve answer").stdout).toContain("Be brief.");
    expect(isolated.run("resolve triage").stdout).toContain("Be rude.");
    expect(isolated.run("snapshot --check").code).toBe(0);
    expect(project.run("rollback answer --to HEAD~1 --shared").code).toBe(0);
    expect(project.git("diff", "HEAD~2")).toBe("");
  });

  test("goes back to a version from before the set-up, in a file that has moved since", () => {
    const project = makeRepo({ "agent.yaml": APPLICATION[YAML].replace("careful", "bold") });
    project.write({ ...APPLICATION, ...SETTINGS, "agent.yaml": null }).commit("Move");
    const { hash } = project.json(["log", SYSTEM]).versions.at(-1);
    expect(project.run(["rollback", SYSTEM, "--to", hash]).code).toBe(0);
    expect(project.read(YAML)).toBe(APPLICATION[YAML].replace("careful", "bold"));
  });
});

test("an override lives beside the snapshots, is a version, and is promoted into its one string", () => {
  const project = setUp();
  const set = ["override", "set", "task_template", "user", "--tag", "beta", "--text", "It's this: {{ task }}"];
  expect(project.run(set).code).toBe(0);
  expect(project.git("status", "--porcelain")).toBe("?? __snapshots__/@overrides/");
  expect(project.run("resolve task_template --tag beta --ctx task=x").stdout).toContain("It's this: x");
  project.run("commit -m Beta");
  expect(history(project, "task_template")).toEqual(["Beta: changed", "Start: added"]);
  expect(project.run("override promote task_template --tag beta").code).toBe(0);
  expect(project.read(YAML)).toBe(APPLICATION[YAML].replace("Your task is to solve", "It''s"));
});

describe("the hook", () => {
  const judge = (project, files) => {
    project.write(files).git("add", "-A");
    const { code } = project.run("hook run");
    project.git("reset", "-q", "--hard");
    return code;
  };

  test("blocks a stale snapshot of a source, or of a file that one includes", () => {
    const project = setUp({ [TONE]: '{% include "parts/a.txt" %}', "app/prompts/parts/a.txt": "A." });
    expect(judge(project, { [YAML]: APPLICATION[YAML].replace("careful", "bold") })).toBe(1);
    expect(judge(project, { "app/prompts/parts/a.txt": "B." })).toBe(1);
    expect(judge(project, { [YAML]: APPLICATION[YAML].replace("10", "11"), "app/main.py": "" })).toBe(0);
  });

  test("blocks for an include of an include, outside the prompts folder", () => {
    const project = makeRepo({
      "prompts/rules/p.yaml": "base: [a]\n",
      "prompts/fragments/a.md": '---\ntemplate: nunjucks\n---\n{% include "../../shared/one.txt" %}\n',
      "shared/one.txt": '{% include "./two.txt" %}\n',
      "shared/two.txt": "Two.\n",
    });
    expect(project.run("snapshot --update").code).toBe(0);
    project.commit("Snapshots");
    expect(judge(project, { "shared/two.txt": "Three.\n" })).toBe(1);
    expect(judge(project, { "shared/other.txt": "Other.\n" })).toBe(0);
  });

  test("says that it watches nothing until init has run", () => {
    expect(makeRepo(APPLICATION).run("hook install").stderr).toContain("Run `promptbook init`.");
  });
});
