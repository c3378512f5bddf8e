// A computed name depends on every file that it could name.
import { describe, expect, test } from "vitest";
import { makeSnapshotted } from "../support/history.js";
import { readInMemory } from "../support/memory.js";
import { makeRepo } from "../support/project.js";

const settings = (syntax) => JSON.stringify({ formatVersion: 2, sources: [{ files: "app/main.*", syntax }] });
const NEIGHBOURS = {
  "app/tone/calm.j2": "Be calm.",
  "app/tone/firm.j2": "Be firm.",
  "app/tone/notes.txt": "Notes.",
  "app/tone/.draft.j2": "Hidden.",
  "app/x.j2": "Be brief.",
  "app/README.md": "About.",
  "app/code.py": "print(1)",
  "outside.j2": "Not under the root.",
};
const TONES = ["tone/calm.j2", "tone/firm.j2"];

test.each([
  ['{% set f = "x.j2" %}{% include f %}', ["x.j2"]],
  ['{% include "tone/" ~ tone ~ ".j2" %}', TONES],
  ['{% include "tone/" + tone|lower + ".j2" %}', TONES],
  ['{% extends "tone/%s.j2" % tone %}', TONES],
  ['{% import "tone/%s.j2"|format(tone) as t %}', TONES],
  ['{% from "tone/{}.j2".format(tone) import t %}', TONES],
  ['{% include ["tone", tone ~ ".j2"]|join("/") %}', TONES],
  ["{% set f %}tone/{{ tone }}.j2{% endset %}{% include f %}", TONES],
  ['{% include ["tone/" ~ tone ~ ".j2", "x.j2"] %}', [...TONES, "x.j2"]],
  ['{% for t in ["calm", "firm"] %}{% include "tone/" ~ t ~ ".j2" %}{% endfor %}', TONES],
  ['{% set f = "x.j2" %}{% if a %}{% set f = "tone/calm.j2" %}{% endif %}{% include f %}', ["tone/calm.j2", "x.j2"]],
  ['{% set by = {"a": "x.j2", "b": "tone/firm.j2"} %}{% include by[key] %}', ["tone/firm.j2", "x.j2"]],
  ['{% include "tone/" ~ tone %}', [...TONES, "tone/notes.txt"]],
  ['{% if a %}{% set f = "x.j2" %}{% endif %}{% include f %}', [...TONES, "tone/notes.txt", "x.j2"]],
  ['{% include "../../" ~ name %}', []],
])("%s depends on %j", async (main, files) => {
  const book = await readInMemory({ ...NEIGHBOURS, "promptbook.json": settings("jinja"), "app/main.j2": main });
  expect(book.prompts[0].errors).toEqual([]);
  expect(book.prompts[0].files.slice(1).sort()).toEqual(files.map((file) => `app/${file}`));
});

describe.each([
  ["jinja", "main.j2", '{% include "tone/" ~ tone ~ ".j2" %}', "tone/calm.j2", "calm"],
  ["jinja", "main.j2", '{% set f = "tone/calm.j2" %}{% include f %}', "tone/calm.j2", ""],
  ["jinja", "main.j2", "{% extends tone %}", "tone/calm.j2", "tone/calm.j2"],
  ["nunjucks", "main.njk", '{% include "./tone/" + tone + ".njk" %}', "tone/calm.njk", "calm"],
  ["handlebars", "main.hbs", '{{> (lookup . "tone")}}', "partials/calm.hbs", "calm"],
])("in %s, %s: %s", (syntax, main, text, name, tone) => {
  const file = `app/${name}`;
  const files = { "promptbook.json": settings(syntax), [`app/${main}`]: text, [file]: "Be calm, {{ who }}." };
  const fixture = {
    "__snapshots__/@fixtures/app/main/calm.json": JSON.stringify({ prompt: "app/main", context: { tone, who: "Al" } }),
  };

  test("it renders, and every check sees an edit", () => {
    const project = makeSnapshotted(files);
    expect(project.json(["resolve", "app/main", "--ctx-json", JSON.stringify({ tone, who: "Al" })]).text).toBe(
      "Be calm, Al.",
    );
    expect(project.run("snapshot --check").code).toBe(0);
    project.edit(file, "calm", "still");
    expect(project.json("diff --exit-code")).toMatchObject({ code: 1, prompts: [{ name: "app/main" }] });
    expect(project.run("snapshot --check").code).toBe(1);
    project.git("add", "-A");
    expect(project.run("hook run").code).toBe(1);
    expect(project.run("commit -m Edit").code).toBe(0);
    const hashes = project.json("log app/main").versions.map(({ hash }) => hash);
    expect(new Set(hashes).size).toBe(2);
    expect(project.run("rollback app/main --to HEAD~1").code).toBe(0);
    expect(project.read(file)).toBe(files[file]);
  });

  test("losing or spoiling the file that a fixture needs is newly broken", () => {
    const project = makeSnapshotted({ ...files, ...fixture });
    const verdict = (code) => ({ code: 2, prompts: [{ status: "broken" }], errors: [{ code }] });
    expect(
      project
        .duplicate()
        .write({ [file]: "{{ who" })
        .json("diff"),
    ).toMatchObject(verdict("bad-template"));
    project.git("mv", file, file.replace("calm", "still"));
    expect(project.json("diff")).toMatchObject(verdict("missing-template"));
  });
});

const BY_TONE = {
  "promptbook.json": settings("jinja"),
  "app/main.j2": 'A{% include "tone/" ~ tone ~ ".j2" ignore missing %}',
};

test("a new file that fits is a change, and one that does not is none", () => {
  const project = makeSnapshotted({ ...BY_TONE, "app/tone/calm.j2": "Be calm." });
  expect(project.run("snapshot --check").code).toBe(0);
  project.write({ "app/tone/notes.txt": "Notes." });
  expect([project.run("diff --exit-code").code, project.run("snapshot --check").code]).toEqual([0, 0]);
  project.write({ "app/tone/firm.j2": "Be firm." });
  expect([project.run("diff --exit-code").code, project.run("snapshot --check").code]).toEqual([1, 1]);
});

test("`ignore missing` prints nothing for a name that no file has", () => {
  expect(makeRepo(BY_TONE).json("resolve app/main --ctx tone=none").text).toBe("A");
});

test("no name leads to an ignored, hidden or outside file, or to a snapshot", () => {
  const project = makeSnapshotted({
    "promptbook.json": JSON.stringify({ formatVersion: 2, sources: [{ files: "main.j2", syntax: "jinja" }] }),
    ".gitignore": "secret.txt\n",
    "main.j2": '{% include name %}{% set f = "secret.txt" %}{% include f %}',
    "secret.txt": "SECRET",
    ".hidden.txt": "SECRET",
    "out.txt": { link: "../elsewhere.txt" },
  });
  expect(project.run("snapshot --check").code).toBe(0);
  expect(Object.values(project.tree("__snapshots__")).join()).not.toContain("SECRET");
  for (const name of ["secret.txt", ".hidden.txt", "out.txt"])
    expect(project.json(`resolve main --ctx name=${name}`).text).toBe(`«include "${name}"»«include "secret.txt"»`);
});

test("lint says so when a name fits more files than are followed", () => {
  const many = Array.from({ length: 1001 }, (_, at) => [`app/tone/${at}.j2`, `Tone ${at}.`]);
  const { findings } = makeRepo({ ...BY_TONE, ...Object.fromEntries(many) }).json("lint");
  expect(findings).toMatchObject([{ code: "too-many-templates", file: "app/main.j2", line: 1 }]);
});
