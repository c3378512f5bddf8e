// Text that reaches the output through a variable, an import or a macro.
import { expect, test } from "vitest";
import { makeSnapshotted } from "../support/history.js";

const settings = (syntax) => JSON.stringify({ formatVersion: 2, sources: [{ files: "main.t", syntax }] });
const RULE = '{# Rules. #}\n{% set rule = "Never lie." %}\n';

test.each([
  ["jinja", `${RULE}Hello.\n{{ rule }}`, "", "main.t:2"],
  ["nunjucks", `${RULE}Hello.\n{{ rule }}`, "", "main.t:2"],
  ["jinja", `${RULE}{% if rule == "x" %}{% endif %}\n- {{ rule | trim }}`, "", "main.t:2"],
  ["jinja", '{% set rule = "Be kind.\nNever lie." %}\n\n{{ rule }}', "", "main.t:2"],
  [
    "jinja",
    '{% set rules = [\n"Be kind.",\n"Never lie."] %}\n{% for r in rules %}\n{{ r }}{% endfor %}',
    "",
    "main.t:3",
  ],
  ["jinja", '{% from "lib" import rule %}\nHello.\n{{ rule }}', RULE, "lib:2"],
  ["jinja", '{% import "lib" as lib %}\nHello.\nRule: {{ lib.rule }}', RULE, "lib:2"],
  ["jinja", '{% from "lib" import m %}\nHello.\n{{ m() }}', "{% macro m() %}\nNever lie.{% endmacro %}", "lib:2"],
  [
    "jinja",
    '{% from "lib" import m %}\nHello.\n{{ m("Never lie.") }}',
    "{% macro m(a) %}\n- {{ a }}{% endmacro %}",
    "main.t:3",
  ],
  [
    "jinja",
    '{% from "lib" import m %}\nHello.\n{{ m() }}',
    '{% macro m(a="Never lie.") %}\n{{ a }}{% endmacro %}',
    "lib:1",
  ],
])("in %s, %j with %j leads to %s", (syntax, main, lib, place) => {
  const [file, line] = place.split(":");
  const project = makeSnapshotted({ "promptbook.json": settings(syntax), "main.t": main, lib });
  project.edit(file, "lie", "swear");
  const { stdout } = project.run("snapshot --check");
  expect(stdout).toMatch(new RegExp(`^${file}\\b`, "m"));
  expect(stdout).not.toMatch(file === "lib" ? /^main\.t\b/m : /^lib\b/m);
  const commit = project.commit("No swearing");
  const blamed = project.json("blame main").lines.find(({ text }) => text.includes("swear"));
  expect(blamed).toMatchObject({ file, line: Number(line), commit });
});
