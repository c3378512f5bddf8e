import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeFolder, makeRepo, ROOT } from "../support/project.js";
import { findTool } from "../support/tools.js";

/** A copy of the built package that has never run. */
function makePackage(files = {}) {
  const copy = makeFolder(files);
  for (const path of ["package.json", "bin", "dist/cli/cli.js"])
    cpSync(join(ROOT, path), copy.path(path), { recursive: true });
  const project = makeRepo();
  const env = { XDG_CACHE_HOME: copy.path("home") };
  const list = (node = process.execPath) => project.exec(node, [copy.path("bin/run.js"), "ls"], { env });
  const saved = (folder = ".cache") => readdirSync(copy.path(folder)).map((name) => copy.path(join(folder, name)));
  return { copy, list, saved };
}

const LISTED = { code: 0, stderr: "", stdout: expect.stringContaining("triage") };

test("the first run saves bytecode, and the next one takes it", () => {
  const { list, saved } = makePackage();
  expect(list()).toMatchObject(LISTED);
  const stamps = () => saved().map((file) => statSync(file).mtimeMs);
  const first = stamps();
  expect(first).toHaveLength(1);
  expect(list()).toMatchObject(LISTED);
  expect(stamps()).toEqual(first);
});

test.each([
  ["cut short", (bytes) => bytes.subarray(0, bytes.length >> 1)],
  ["overwritten in part", (bytes) => Buffer.from(bytes).fill(0xa5, 5000, 200_000)],
  ["empty", () => Buffer.alloc(0)],
])("bytecode that is %s is replaced, and not run", (_name, damage) => {
  const { list, saved } = makePackage();
  list();
  const [file] = saved();
  const damaged = damage(readFileSync(file));
  writeFileSync(file, damaged);
  expect(list()).toMatchObject(LISTED);
  expect(readFileSync(file).equals(damaged)).toBe(false);
});

test("an edit that keeps the length of the source is run, which V8 alone would miss", () => {
  const { copy, list } = makePackage();
  copy.edit("dist/cli/cli.js", '{"use strict";', '{"use strict";console.log("old");');
  expect(list().stdout).toMatch(/^old/);
  copy.edit("dist/cli/cli.js", 'console.log("old")', 'console.log("new")');
  expect(list().stdout).toMatch(/^new/);
});

test("if the package cannot be written to, bytecode goes to the user's cache", () => {
  const { list, saved } = makePackage({ ".cache": "A file, since root may write to any folder." });
  expect(list()).toMatchObject(LISTED);
  expect(saved("home/promptbook")).toHaveLength(1);
});

test("with nowhere to save bytecode, a command works and says nothing", () => {
  const { copy, list } = makePackage({ ".cache": "", home: "" });
  expect(list()).toMatchObject(LISTED);
  expect(existsSync(copy.path("home/promptbook"))).toBe(false);
});

const oldest = findTool("node-oldest/bin/node");

test.skipIf(!oldest)("bytecode from another Node is not run, even under the name of this one's", () => {
  const { list, saved } = makePackage();
  list();
  const [ours] = saved();
  list(oldest);
  writeFileSync(
    saved().find((file) => file !== ours),
    readFileSync(ours),
  );
  expect(list(oldest)).toMatchObject(LISTED);
});

test("a Node that is too old is told what is needed", () => {
  const { copy, list } = makePackage();
  copy.edit("package.json", /"node": ">=[\d.]+"/, '"node": ">=999.1"');
  expect(list()).toMatchObject({ code: 2, stderr: expect.stringContaining("needs Node 999.1 or later") });
});
