// A project as release 0.1.0 wrote it, and what that release printed in it. record.js made both.
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BIN, makeFolder, ROOT } from "../support/project.js";
import { listExports, listFields, listFlags, runCommands } from "./surface.js";

const recorded = (file) => readFileSync(join(ROOT, "test/compat/0.1.0", file), "utf8");
const surface = JSON.parse(recorded("surface.json"));
const PERSONA = "prompts/fragments/persona.md";
const findLost = (before, now) => before.filter((each) => !now.includes(each));

function openRecorded() {
  const project = makeFolder({ "node_modules/git-promptbook": { link: ROOT } });
  project.git("init", "-qb", "main");
  project.exec("git", ["fast-import", "--quiet"], { input: recorded("history.txt") });
  project.git("reset", "-q", "--hard");
  chmodSync(project.write({ ".git/hooks/pre-commit": recorded("pre-commit") }).path(".git/hooks/pre-commit"), 0o755);
  return project;
}

function openUpgraded() {
  const project = openRecorded();
  expect(project.json("upgrade")).toMatchObject({ code: 0, from: 1, to: 2, stale: [] });
  expect(project.git("diff", "--name-only")).toBe("promptbook.json");
  project.commit("Upgrade");
  return project;
}

describe.each([
  ["untouched", openRecorded],
  ["after upgrade", openUpgraded],
])("%s", (_, open) => {
  test("its snapshots, overrides and comments hold, and nothing is rewritten", () => {
    const project = open();
    expect(project.json("snapshot --update")).toMatchObject({ code: 0, written: [], removed: [], errors: [] });
    expect(project.json("lint")).toEqual({ code: 0, findings: [] });
    expect(project.json("resolve reply --fixture tagged")).toMatchObject({ text: expect.stringContaining("Be kind.") });
    expect(project.json("resolve support --tag b").tools).toMatchObject([{ description: "Looks an order up." }]);
    expect(project.json("annotations list").annotations).toMatchObject([
      { comment: "Too curt?", file: PERSONA, line: 2, outdated: false },
    ]);
    expect(project.git("status", "--porcelain")).toBe("");
  });

  test("its hook stops a stale snapshot, and `hook install` replaces it", () => {
    const project = open().edit("prompts/fragments/terse.md", "short", "brief");
    expect(project.exec("git", ["commit", "-am", "Edit"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("snapshot --update"),
    });
    expect(project.run("commit -m Edit").code).toBe(0);
    project.run("hook install");
    expect(project.read(".git/hooks/pre-commit")).not.toBe(recorded("pre-commit"));
    expect(project.read(".git/hooks/pre-commit").match(/>>> promptbook/g)).toHaveLength(1);
  });

  test("its bundle is current, and renders as the book does", () => {
    const project = open();
    expect(project.run("bundle --out bundle.mjs --check").code).toBe(0);
    const cases = [
      ["reply", { company: "Acme", limit: 5, tone: "terse" }],
      ["support", { orders: [{ id: "A", total: 2 }], count: 6 }, { tag: "b" }],
      ...["guide", "librarian"].map((name) => [name, {}]),
    ];
    const script = `import { render } from "./bundle.mjs"; import { loadBook, resolve } from "git-promptbook";
      const book = await loadBook(".");
      console.log(JSON.stringify([render, resolve.bind(null, book)].map((by) =>
        ${JSON.stringify(cases)}.map((each) => by(...each)).map(({ messages, tools, output }) => ({ messages, tools, output })))));`;
    const { stdout, stderr } = project.exec(process.execPath, ["--input-type=module", "-e", script]);
    expect(stderr).toBe("");
    const [bundled, loaded] = JSON.parse(stdout);
    expect(bundled).toEqual(loaded);
  });

  test("the hashes in its commits name their versions", () => {
    const project = open();
    for (const [name, hash] of Object.entries(surface.hashes))
      expect(project.json(["descriptor", name]).hash, name).toBe(hash);
    const [, hash] = /^Prompt: support (\w+)$/m.exec(project.git("log", "--grep=Say exact", "--format=%B"));
    expect(project.run("log support").stdout).toContain(hash.slice(0, 8));
    expect(project.run(`rollback support --to ${hash}`)).toMatchObject({ code: 0 });
    expect(project.run("resolve support --fixture two").stdout).toContain("A costs 9.9.");
  });
});

test("every export and flag is still there", async () => {
  expect(findLost(surface.exports, await listExports(ROOT))).toEqual([]);
  const flags = await listFlags(ROOT);
  for (const [command, before] of Object.entries<string>(surface.flags))
    expect(findLost(before.split(" "), flags[command]?.split(" ") ?? []), command).toEqual([]);
});

test("every command has its exit code, and each field of its JSON with its type", () => {
  const results = Object.entries<any>(runCommands(BIN, openRecorded().dir));
  const breaks = results.flatMap(([line, { code, json }]) => {
    const { code: before, fields } = surface.commands[line];
    const lost = findLost(fields.split(" "), listFields(json));
    return code === before && lost.length === 0 ? [] : { line, code, before, lost };
  });
  expect(breaks).toEqual([]);
});
