import { describe, expect, test } from "vitest";
import { ORDERS, SECTIONED, VOICE } from "../support/books.js";
import { makeSnapshotted } from "../support/history.js";
import { makeFolder, makeRepo, ROOT } from "../support/project.js";

const FILE = "prompts/overrides/desk/b.yaml";
const BRISK = "You help ${name}. Be brisk. Never guess at a price.";

const set = (project, target, text, ...flags) =>
  project.json(["override", "set", "desk", target, "--tag", "b", "--text", text, ...flags]);
const sent = (project, ...flags) => {
  const { text, tools } = project.json(["resolve", "desk", "--ctx", "name=Ada", ...flags]);
  return text + JSON.stringify(tools);
};

function makeOverridden() {
  const project = makeSnapshotted(SECTIONED);
  set(project, "help/voice", BRISK);
  project.run("commit -m Override");
  return project;
}

test("the whole life of an override", () => {
  const project = makeSnapshotted(SECTIONED);
  project.run("hook install");
  const { hash } = project.json("descriptor desk");
  expect(project.json("override seed desk --tag b").targets).toHaveLength(8);
  expect([sent(project, "--tag", "b"), project.json("descriptor desk").hash]).toEqual([sent(project), hash]);
  expect(project.run("snapshot --check").code).toBe(0);

  expect(set(project, "voice", BRISK).code).toBe(0);
  expect(project.run("diff").stdout).toMatch(/^prompts\/overrides\/desk\/b.yaml:9 {3}with the tag b\n.*brisk/s);
  expect(project.json("commit -m Override").commits[0].files).toContain("__snapshots__/desk/@tag=b.txt");
  expect([sent(project), sent(project, "--tag", "b")].map((text) => text.includes("brisk"))).toEqual([false, true]);

  project.edit(VOICE, "a price", "a price or a date").run("snapshot --update");
  expect(project.run("resolve desk --tag b")).toMatchObject({
    stdout: expect.stringContaining("warm"),
    stderr: expect.stringContaining("[stale-override]"),
  });
  expect(project.run("override status")).toMatchObject({ code: 1, stdout: expect.stringContaining("{+ or a date+}") });
  expect(project.run("diff --format markdown").stdout).toContain("is not applied");
  expect(project.json("lint")).toMatchObject({ code: 1, findings: [{ code: "stale-override", file: FILE }] });
  expect(project.exec("git", ["commit", "-am", "Dates"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("override rebase desk --tag b"),
  });

  expect(project.json("override rebase")).toMatchObject({ code: 0, overrides: [{ outcome: "merged" }] });
  expect(sent(project, "--tag", "b")).toContain("You help Ada. Be brisk. Never guess at a price or a date.");
  expect([project.run("override status").code, project.run("commit -m Dates").code]).toEqual([0, 0]);

  expect(project.run("rollback desk --to HEAD~1 --isolate").code).toBe(0);
  expect(sent(project, "--tag", "b")).toContain("Be brisk. Never guess at a price.");
  expect(
    project
      .json("log desk")
      .versions.map(({ subject }) => subject)
      .slice(1),
  ).toEqual(["Dates", "Override", "Start"]);
});

describe("a stale entry is never lost", () => {
  test("to a conflict, or to another command", () => {
    const project = makeOverridden().edit(VOICE, "warm and patient", "calm");
    const before = project.read(FILE);
    expect(project.run("override rebase")).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/conflict.*warm and patient.*Be brisk.*Be calm/s),
    });
    for (const command of ["remove", "promote"]) expect(project.run(`override ${command} desk --tag b`).code).toBe(1);
    expect(project.read(FILE)).toBe(before);

    project.run("override seed desk --tag b");
    set(project, "find_order", "Finds it.");
    expect(project.read(FILE).startsWith(before)).toBe(true);
  });

  test("to a shallow clone that lacks its base", () => {
    const project = makeOverridden();
    project.edit(VOICE, "a price", "a date").commit();
    const clone = project.clone("--depth", "1");
    const { code, overrides, warnings } = clone.json("override rebase");
    expect([code, overrides[0].outcome, clone.read(FILE)]).toEqual([1, "no-base", project.read(FILE)]);
    clone.exec("sh", ["-c", /git fetch.*/.exec(warnings[0].fix)[0]]);
    expect(clone.run("override rebase").code).toBe(0);
  });

  test("to a rename, where its hash finds the section again", () => {
    const project = makeOverridden();
    project.write({
      "prompts/fragments/manner.md": project.read(VOICE),
      [VOICE]: null,
      "prompts/rules/other.yaml": null,
    });
    project.edit("prompts/fragments/help.md", "voice", "manner");
    expect(project.json("override status").overrides).toMatchObject([{ state: "orphaned", heir: "help/manner" }]);
    expect(project.json("override rebase").overrides).toMatchObject([{ outcome: "moved" }]);
    expect(sent(project, "--tag", "b")).toContain("brisk");
  });

  test("to a file that does not parse, which stops only its tag", () => {
    const project = makeOverridden();
    const broken = project.edit(FILE, "overrides:", "overrides: [").read(FILE);
    expect([set(project, "find_order", "x").code, project.read(FILE)]).toEqual([2, broken]);
    expect([project.run("resolve desk").code, project.run("resolve desk --tag b").code]).toEqual([0, 2]);
  });
});

test("two writers at once lose no entry", async () => {
  const project = makeFolder(SECTIONED);
  const targets = ["help", "voice", "orders", "find_order", "find_order.id", "find_order#0"];
  const results = await Promise.all(
    targets.map((target) => project.runAsync(["override", "set", "desk", target, "--tag", "b", "--text", "New."])),
  );
  expect(results.map(({ code }) => code)).toEqual(targets.map(() => 0));
  expect(project.json("override status").overrides).toHaveLength(targets.length);
});

test.each([
  ["orders", "body", "Ask for the number first."],
  ["orders", "summary", "How to find an order."],
  ["find_order", "tool", "Finds an order."],
  ["find_order.id", "parameter", "Its number."],
  ["find_order#0", "tool-example", "By number"],
  ["orders#0", "task-example", "Say where a parcel is"],
])("%s as a %s is applied, snapshotted, goes stale, and is promoted", (target, kind, old) => {
  const project = makeFolder(SECTIONED);
  const flags = kind === "summary" ? [] : ["--open", "orders"];
  const expected = sent(project, ...flags).replace(old, "New: it's #1");
  set(project, target, "New: it's #1", "--kind", kind);
  expect(sent(project, ...flags, "--tag", "b")).toBe(expected);
  project.run("snapshot");
  expect(Object.values(project.tree("__snapshots__")).join()).toContain("New: it's #1");
  expect(project.duplicate().edit(ORDERS, old, "Edited").json("override status").overrides).toMatchObject([
    { state: "stale" },
  ]);

  expect(project.run("override promote desk --tag b").code).toBe(0);
  expect([sent(project, ...flags), FILE in project.tree()]).toEqual([expected, false]);
  expect(project.read(ORDERS)).toContain("# a comment");
});

test("set refuses an unknown placeholder, an unknown target and a fixed section, and writes nothing", () => {
  const project = makeFolder(SECTIONED);
  expect(set(project, "voice", "Help ${nmae}.").error).toMatchObject({
    code: "unknown-placeholder",
    message: expect.stringContaining("`name`?"),
  });
  expect([set(project, "help/vioce", "x"), set(project, "legal", "x")].map(({ error }) => error.code)).toEqual([
    "unknown-target",
    "not-overridable",
  ]);
  expect(project.json("override seed desk --tag ../x").error.code).toBe("bad-tag");
  expect(project.tree()).toEqual(SECTIONED);
  expect(set(project, "voice", "Help.").warnings).toMatchObject([{ code: "dropped-placeholder" }]);
});

test("promoting a shared fragment names the other prompts, and needs --shared", () => {
  const project = makeOverridden();
  expect(project.run("override promote desk voice --tag b")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("other"),
  });
  expect(project.json("override promote desk voice --tag b --shared")).toMatchObject({ code: 0, affected: ["other"] });
  expect(project.read(VOICE)).toBe(`${BRISK}\n`);
});

test.each([
  ["prompd", "overdue", "user", "overdue.prompd", ["Remind", "Tell"], ["this time", "today"]],
  ["prompd", "overdue", "system", "overdue.prompd", ["kind", "warm"], ["public", "town"]],
  ["prompt-yaml", "scale_recipe", "user", "kitchen/scale_recipe.yaml", ["Rewrite", "Redo"], ["units:", "measures:"]],
  ["registry", "guide", "personas/scholar/habits", "guide.json", ["Name", "Cite"], ["doubt", "error"]],
])("in %s, the override of %s's %s is merged and promoted", (format, prompt, target, file, ours, theirs) => {
  const project = makeRepo(makeFolder().copy(`${ROOT}/examples/${format}`).tree());
  const textOf = (...flags) =>
    project.json(["resolve", prompt, "--placeholders", "--ctx", "waive_fee=true", ...flags]).text;
  const original = textOf();
  project.run(["override", "seed", prompt, "--tag", "b"]);
  expect(textOf("--tag", "b")).toBe(original);
  const { text } = project.json("override status").overrides.find((entry) => entry.target === target);
  expect(project.run(["override", "set", prompt, target, "--tag", "b", "--text", text.replace(...ours)]).code).toBe(0);

  project.edit(`prompts/${file}`, ...theirs);
  expect(project.run("override rebase").code).toBe(0);
  const both = original.replace(...ours).replace(...theirs);
  expect(textOf("--tag", "b")).toBe(both);
  expect(project.run(["override", "promote", prompt, target, "--tag", "b"])).toMatchObject({ code: 0, stderr: "" });
  expect(textOf()).toBe(both);
});
