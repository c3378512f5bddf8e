// Python is the oracle: we give its bytes, or a diagnostic.
import { describe, expect, test } from "vitest";
import { PromptbookError } from "../../src/core/model/diagnostic.js";
import { tryCase } from "../../src/core/render/cases.js";
import { parseTemplate } from "../../src/formats/syntax/index.js";
import { CONTEXT, SPECS, writeJinja, writeJinjaFamily } from "../support/jinja-templates.js";
import { readInMemory } from "../support/memory.js";
import { askPython, PYTHON } from "../support/python.js";
import { openRandom } from "../support/random.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 1500);

async function load({ syntax, options, files }) {
  const settings = JSON.stringify({ sources: [{ files: "main", syntax, ...options }] });
  return (await readInMemory({ ...files, "promptbook.json": settings })).prompts[0] as any;
}

const render = (prompt, context) =>
  tryCase(prompt, { name: "", origin: "fixture", context, errors: [] }, { brief: true });

/** Returns how many were rendered by both. */
async function compare(cases) {
  const wanted = askPython(cases);
  const [wrong, counts] = [[], { same: 0, rendered: 0 }];
  for (const [at, item] of cases.entries()) {
    const { rendered, errors } = render(await load(item), item.context);
    // Jinja prints an unset variable as we do, so that warning excuses nothing.
    const said = errors ?? rendered.trace.warnings.filter(({ message }) => !message.includes("left blank"));
    if (wanted[at] !== null) counts.rendered++;
    if (rendered?.text === wanted[at]) counts.same++;
    else if (said.length === 0)
      wrong.push(JSON.stringify({ ...item, context: undefined, ours: rendered.text, python: wanted[at] }));
  }
  expect(wrong.sort((a, b) => a.length - b.length).slice(0, 3)).toEqual([]);
  return counts;
}

describe.skipIf(!PYTHON)("against Python", () => {
  test("a template renders as in Jinja2, or has a diagnostic", async () => {
    const { same, rendered } = await compare(Array.from({ length: RUNS }, (_, seed) => writeJinja(seed)));
    expect(rendered).toBeGreaterThan(RUNS * 0.6);
    expect(same).toBeGreaterThan(rendered * 0.97);
  });

  test("so does a family of templates that share their variables", async () => {
    const { same, rendered } = await compare(Array.from({ length: RUNS / 4 }, (_, seed) => writeJinjaFamily(seed)));
    expect(rendered).toBeGreaterThan(RUNS * 0.2);
    expect(same).toBeGreaterThan(rendered * 0.88);
  });

  test("a format string renders as with str.format, or has a diagnostic", async () => {
    const cases = Array.from({ length: RUNS }, (_, seed) => {
      const { pick, any, some } = openRandom(seed);
      const name = () =>
        pick("s", "t", "n", "big", "neg", "f", "small", "yes", "nil", "xs", "xs[1]", "d[a]", "us[0][name]", "d");
      const parts = some(4, () =>
        any(
          () => `{${name()}${pick(...SPECS)}}`,
          () => `{${name()}}`,
          () => pick("{{", "}}", " a\n", "{s:>{n}}", "{{{n}}}", "}", "{n"),
        ),
      );
      return { syntax: "python-format", context: CONTEXT, files: { main: parts.join("") } };
    });
    const { same, rendered } = await compare(cases);
    expect(rendered).toBeGreaterThan(RUNS * 0.4);
    expect(same).toBeGreaterThan(rendered * 0.97);
  });
});

test.each([
  '{% set x %}\n{% include "part" without context %}{% endset %}',
  '{% macro m() %}\n{% if x %}{% include "part" without context %}{% endif %}{% endmacro %}',
  '{% for x in xs recursive %}\n{% include "part" without context %}{% endfor %}',
  '{% extends "part" %}\n{% for x in xs %}{% block a %}{% endblock %}{% endfor %}',
  '{% extends "part" %}\n{% call m() %}{% endcall %}',
  "{% for x in xs %}\n{% block a scoped %}{{ v }}{% endblock %}{% endfor %}{% set v = 1 %}",
])("what Jinja2 itself gets wrong is refused at its line: %s", async (main) => {
  const { errors } = await load({ syntax: "jinja", options: {}, files: { main, part: "" } });
  expect(errors).toMatchObject([{ code: "bad-template", line: 2, message: expect.stringContaining("Jinja2") }]);
});

test.each(["jinja", "python-format"] as const)("mangled %s is parsed, or refused at one of its lines", (syntax) => {
  const SCRAPS = [
    "{",
    "}",
    "{{",
    "}}",
    "{%",
    "%}",
    "{#",
    "-",
    "(",
    "]",
    '"',
    "'",
    "\\",
    "\n",
    "|",
    ".",
    ":",
    "!",
    " is ",
    " in ",
    "1e",
    "\0",
    "😀",
    "*",
  ];
  let refused = 0;
  for (let seed = 0; seed < 2 * RUNS; seed++) {
    const { below, pick, some } = openRandom(seed);
    const text = some(3, () => pick(...SCRAPS)).reduce(
      (whole, scrap) => {
        const at = below(whole.length + 1);
        return whole.slice(0, at) + scrap + whole.slice(at + below(4));
      },
      syntax === "jinja" ? writeJinja(seed).files.main : "a {x!r:>{w}} {{b}}\n{y[0].z:.2f} {}",
    );
    try {
      parseTemplate({ text, file: "t", line: 1, dialect: { syntax } });
    } catch (thrown) {
      expect(thrown, text).toBeInstanceOf(PromptbookError);
      expect(thrown.diagnostics[0].line, text).toBeLessThanOrEqual(text.split("\n").length);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(RUNS / 4);
});
