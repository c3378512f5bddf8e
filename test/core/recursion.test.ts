// An include or a partial that leads back to itself.
import Handlebars from "handlebars";
import { expect, test } from "vitest";
import { makeSnapshotted } from "../support/history.js";

const TREE = {
  mark: "!",
  node: {
    name: "a",
    children: [
      { name: "b", children: [{ name: "c", children: [{ name: "e", children: [] }] }] },
      { name: "d", children: [] },
    ],
  },
};
const WALK = 'Item {{ node.name }}({% for node in node.children %}{% include "NEXT" %}{% endfor %})';
const WALKED = "Item a(Item b(Item c(Item e()))Item d())";

const makeProject = (syntax, files, options = {}) =>
  makeSnapshotted({
    "promptbook.json": JSON.stringify({ formatVersion: 2, sources: [{ files: "main.t", syntax, ...options }] }),
    "tree.json": JSON.stringify(TREE),
    ...files,
  });

const resolve = (project) => project.json("resolve main --ctx-file tree.json");

const TREES = [
  ["jinja", { "main.t": WALK.replace("NEXT", "main.t") }, "main.t"],
  ["jinja", { "main.t": '{% include "a" %}', a: WALK.replace("NEXT", "b"), b: '{% include "a" %}' }, "a"],
  ["nunjucks", { "main.t": '{% include "a" %}', a: WALK.replace("NEXT", "a") }, "a"],
  ["handlebars", { "main.t": "{{> a node}}", "a.t": "Item {{name}}({{#each children}}{{> a}}{{/each}})" }, "a.t"],
] as const;

test.each(TREES)("a tree in %s renders, and an edit to it is seen: %j", (syntax, files, edited) => {
  const project = makeProject(syntax, files);
  expect(resolve(project)).toMatchObject({ code: 0, text: WALKED });
  expect(project.run("snapshot --check").code).toBe(0);
  expect(project.run("lint").code).toBe(0);
  project.edit(edited, "Item", "Entry");
  expect(project.json("diff --exit-code")).toMatchObject({ code: 1, prompts: [{ name: "main", status: "changed" }] });
  expect(project.run("snapshot --check").code).toBe(1);
});

test.each([
  [{}, "{{@index}}{{name}}{{@root.mark}}{{#each children}}{{@../index}}{{#if @last}}L{{/if}}{{> a}}{{/each}}"],
  [{}, "{{name}}{{pad}}\n{{#each children}}\n  {{> a pad=../name}}\n{{/each}}\n"],
  [{}, '{{#*inline "b"}}{{name}}[{{#each children}}{{> b}}{{/each}}]{{/inline}}{{> b}}'],
  [{ compat: true }, "{{name}}{{mark}}{{#children}}{{> a}}{{/children}}"],
])("a recursive partial renders as in Handlebars: %j %j", (options, a) => {
  const main = "{{#with node}}{{> a}}{{/with}}";
  const expected = Handlebars.compile(main, options)(TREE, { partials: { a: Handlebars.compile(a, options) } });
  expect(resolve(makeProject("handlebars", { "main.t": main, "a.t": a }, options)).text).toBe(expected);
});

test.each([
  ["jinja", '{% if node %}{% include "main.t" %}{% endif %}'],
  ["jinja", '{% if node %}{% extends "main.t" %}{% endif %}'],
  ["nunjucks", '{% if node %}{% include "main.t" %}{% endif %}'],
  ["handlebars", "{{#if node}}{{> main}}{{/if}}"],
])("endless recursion in %s is an error at its line: %s", (syntax, text) => {
  const project = makeProject(syntax, { "main.t": "Hello." }).write({ "main.t": `\n${text}` });
  expect(resolve(project)).toMatchObject({
    code: 2,
    error: { diagnostics: [{ code: "template-limit", file: "main.t", line: 2 }] },
  });
  expect(project.run("diff --exit-code").code).toBeGreaterThan(0);
});
