import { expect, test } from "vitest";
import { flatten, locate } from "../../src/core/logic/flatten.js";
import { walk } from "../../src/core/model/template.js";
import { writeModule } from "../../src/sdk/bundle/module.js";
import { readInMemory } from "../support/memory.js";
import { loadTemplate, toProject } from "../support/templates.js";

const flattenMain = async (syntax, files) => flatten((await loadTemplate(syntax, files)).parts[0].templates)[0];

test.each([
  ["jinja", 'a{% if n > 1 %}{{ u.name | trim }}{% elif b %}{% include "part" %}{% endif %}', "{{ u.name | trim }}"],
  [
    "nunjucks",
    'a\n{%- if n %}\n {{- u.name | trim }}{% else %}{% include "part" %}{% endif %}',
    "{{- u.name | trim }}",
  ],
  ["handlebars", "a{{#if n}}{{u.name}}{{else}}{{> part}}{{/if}}", "{{u.name}}"],
  ["python-format", "a {{ {name:>{n}} b", "{name:>{n}}"],
])("in %s, every node and expression has its file and range", async (syntax, main, tag) => {
  const files = { main, part: "b{{ x }}" };
  const written = [];
  const check = ({ file, range, type = undefined, text = undefined }) => {
    const source = files[file].slice(...range);
    expect(source).not.toBe("");
    if (type === "text") expect(text.startsWith(source)).toBe(true);
    if (type === "print") written.push(source);
  };
  walk((await flattenMain(syntax, files)).nodes, { node: check, expression: check } as any);
  expect(written[0]).toBe(tag);
});

test("each part of a Jinja expression has its own range", async () => {
  const main = '{% if not (a.b[0] + -1) > f(x, "y") | length %}z{% endif %}';
  const found = [];
  walk((await flattenMain("jinja", { main })).nodes, { expression: ({ range }) => found.push(main.slice(...range)) });
  expect(found).toEqual(
    expect.arrayContaining(["a.b[0] + -1", "a.b[0]", "-1", 'f(x, "y") | length', 'f(x, "y")', '"y"']),
  );
});

test.each([
  ["jinja", 'one\n{% include "part" %}{{ "a\\n\\u00e9\\q two\nthree" \n\' four\' }} five'],
  ["nunjucks", 'one\n{% include "part" %}{{\n "a\\n\\" two\nthree four" }} five'],
])("in %s, each word of a joined text is found where it was written", async (syntax, main) => {
  const files = { main, part: "\n\nsix" };
  const [node] = (await flattenMain(syntax, files)).nodes as any;
  for (const word of ["one", "two", "three", "four", "five", "six"]) {
    const file = word === "six" ? "part" : "main";
    const offset = files[file].indexOf(word);
    const line = files[file].slice(0, offset).split("\n").length;
    expect(locate(node, node.text.indexOf(word)), word).toEqual({ file, line, offset });
  }
});

test("a bundle holds no ranges", async () => {
  const module = writeModule(await readInMemory(toProject("jinja", { main: "{% if a %}{{ b }}{% endif %}" })), false);
  expect(module).toContain('"type":"print"');
  expect(module).not.toContain("range");
});
