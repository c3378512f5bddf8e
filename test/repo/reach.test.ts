// What a change reaches, and what is never opened for it. test/properties/loading.test.ts holds the same to a whole read.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import type { Source } from "../../src/repo/files/source.js";
import { Project } from "../../src/repo/project.js";
import { makeRepo } from "../support/project.js";

const many = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, n) => make(n)));
const settings = (...sources) => ({ "promptbook.json": JSON.stringify({ sources }) });
const changedIn = (project, command = "diff") => project.json(command).prompts.map(({ name }) => name);

const APP = {
  ...settings({ files: "app/*.j2", syntax: "jinja", root: ["app", "lib"] }),
  "app/ask.j2": '{% include "outer.inc" %}',
  "app/other.j2": "Another.",
  "lib/outer.inc": '{% include "inner.inc" %}',
  "lib/inner.inc": "Be kind.",
  "data/large.bin": "Not a prompt.",
};

/** The files that are read on either side, and the prompts that are parsed, for the edits in the work tree. */
async function watchChange(repo) {
  const project = new Project(repo.dir).useCache();
  const opened = new Set<string>();
  const watch = (source: Source): Source => ({
    ...source,
    read(paths) {
      for (const path of paths) opened.add(path);
      return source.read(paths);
    },
  });
  const [, { book }] = await project.readChange(watch(await project.open("HEAD")), watch(await project.open()));
  opened.delete("promptbook.json");
  return { opened: [...opened].sort(), parsed: book.prompts.map(({ name }) => name) };
}

test("an edit among files that include nothing opens no other, even with no cache", async () => {
  const repo = makeRepo({
    ...settings({ files: "src/**/*.txt", syntax: "text" }),
    ...many(20, (n) => [`src/part/${n}.txt`, `Text ${n}.`]),
  });
  expect(await watchChange(repo.write({ "src/part/7.txt": "New." }))).toEqual({
    opened: ["src/part/7.txt"],
    parsed: ["src/part/7"],
  });
});

test("with no cache only what may include the file is parsed, and with one nothing else is opened", async () => {
  const repo = makeRepo({ ...APP, ...many(120, (n) => [`app/p${n}.j2`, '{% include "other.j2" %}']) });
  repo.write({ "lib/inner.inc": "Be brief." });
  const [cold, warm] = [await watchChange(repo), await watchChange(repo)];
  expect([cold.parsed, cold.opened.length]).toEqual([["app/ask"], 124]);
  expect(warm).toEqual({ parsed: ["app/ask"], opened: ["app/ask.j2", "lib/inner.inc", "lib/outer.inc"] });

  const file = `.git/promptbook/${readdirSync(repo.path(".git/promptbook")).find((name) => name.startsWith("reach"))}`;
  const stored = repo.read(file);
  for (const text of [stored.slice(0, 300), stored.replace("\0inner\0", "\0other\0"), ""])
    expect(changedIn(repo.write({ [file]: text }))).toEqual(["app/ask"]);
});

test("a new file that stands before an included one reaches its includers", () => {
  expect(changedIn(makeRepo(APP).write({ "app/inner.inc": "Be terse." }))).toEqual(["app/ask"]);
});

test("a new file that git ignores is still a prompt of the work tree", () => {
  const repo = makeRepo({ ".gitignore": "draft*", "prompts/one.prmd": "---\nid: one\n---\nOne." });
  expect(changedIn(repo.write({ "prompts/draft.prmd": "---\nid: draft\n---\nDraft." }))).toEqual(["draft"]);
});

test("a prompt that is removed behind a link to its folder is seen to be gone", () => {
  const repo = makeRepo({
    ...settings({ files: "app/**/*.j2", syntax: "jinja" }),
    "app/ask.j2": "Ask.",
    "app/more": { link: "../far" },
    "far/last.j2": "The last.",
    "far/notes.md": "No prompt.",
  });
  expect(changedIn(repo.write({ "far/last.j2": null }))).toEqual(["app/more/last"]);
});

test.each([
  ["a removed file shortens another's name", { "app/ask.txt": null }],
  ["git comes to ignore a prompt", { ".gitignore": "new.j2" }],
])("a warm check is the cold one when %s", (_, edits) => {
  const repo = makeRepo({ ...settings({ files: "app/*", syntax: "text" }), "app/ask.j2": "A.", "app/ask.txt": "B." });
  repo.write({ "app/new.j2": "New." }).run("snapshot");
  expect(repo.run("snapshot --check").code).toBe(0);
  const warm = repo.write(edits).json("snapshot --check");
  expect(warm).toMatchObject({ ...repo.write({ ".git/promptbook": null }).json("snapshot --check"), code: 1 });
});

test("the hook stops an edit to a file that only a prompt's front matter names", () => {
  const repo = makeRepo({
    ...settings({ files: "app/*.prompty", syntax: "prompty" }),
    "app/ask.prompty": "---\nname: ask\nmodel: { api: chat }\nsample: data.json\n---\nuser:\n{{ q }}",
    "app/data.json": '{ "q": "Why?" }',
  });
  repo.run("snapshot");
  repo.commit();
  repo.write({ "app/data.json": '{ "q": "How?" }' }).git("add", "-A");
  expect(repo.run("hook run").code).toBe(1);
});

test("`diff A B` needs nothing checked out, and no blob of an unrelated file or of another revision", () => {
  const origin = makeRepo(APP);
  const before = origin.git("rev-parse", "HEAD");
  const after = origin.write({ "lib/inner.inc": "Be brief." }).commit();
  origin.write({ "app/other.j2": "Later.", "promptbook.json": "{}" }).commit();
  origin.git("config", "uploadpack.allowFilter", "true");
  const command = `diff ${before} ${after}`;
  expect(changedIn(origin.clone("--no-checkout"), command)).toEqual(["app/ask"]);

  const cloneWithout = (...missing) => {
    const clone = origin.clone("--no-checkout", "--filter=blob:none");
    for (const file of Object.keys(APP).filter((each) => !missing.includes(each)))
      for (const commit of [before, after]) clone.git("cat-file", "blob", `${commit}:${file}`);
    clone.git("remote", "set-url", "origin", clone.path("gone"));
    for (const file of missing) expect(clone.exec("git", ["cat-file", "blob", `${after}:${file}`]).code).not.toBe(0);
    return clone;
  };
  expect(cloneWithout("data/large.bin").json(command)).toMatchObject({ prompts: [{ name: "app/ask" }], warnings: [] });
  // This template might include the changed file too.
  expect(cloneWithout("app/other.j2").json(command)).toMatchObject({ code: 2, error: { code: "missing-object" } });
});
