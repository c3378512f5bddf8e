// Random projects of templates with includes, macros, constants and computed names get several edits at once. Every sentence that
// the edits change in a real engine's output is printed, and only once.
import fc from "fast-check";
import nunjucks from "nunjucks";
import { expect, test } from "vitest";
import { showDiff } from "../../src/apps/terminal/diff.js";
import { PLAIN } from "../../src/apps/terminal/style.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import "../support/arbitraries.js";
import { readInMemory } from "../support/memory.js";
import { occurrences } from "../support/project.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 300);
const FLAGS = ["a", "b", "c"];

const sentence = fc.record({
  kind: fc.constant("sentence"),
  edit: fc.constantFrom("none", "none", "none", "reword", "add", "remove"),
  end: fc.constantFrom("\n", "\n", "\n\n", " ", " {{ name }}\n"),
});

/** `leaves` are what a list may hold besides sentences and blocks. */
const listOf = (leaves) =>
  fc.letrec((tie) => ({
    list: fc.array(tie("item"), { minLength: 1, maxLength: 4 }),
    item: fc.oneof(
      { maxDepth: 2, depthIdentifier: "block" },
      sentence,
      sentence,
      ...leaves.map((text) => fc.constant({ kind: "leaf", text })),
      fc.record({
        kind: fc.constant("if"),
        flag: fc.constantFrom(...FLAGS),
        body: tie("list"),
        otherwise: fc.option(tie("list")),
      }),
      fc.record({ kind: fc.constant("for"), body: tie("list") }),
    ),
  })).list;

const INCLUDES = ['{% include "_one.j2" %}', '{% include "_two.j2" %}\n', '{% include "_tone_" + tone + ".j2" %}'];
const prompt = fc.record({
  macro: listOf([]),
  constant: sentence,
  body: listOf([...INCLUDES, "{{ tip() }}", "{{ rule }}\n"]),
});
const project = fc.record({
  syntax: fc.constantFrom("jinja", "nunjucks"),
  partials: fc.tuple(listOf([]), listOf([INCLUDES[0]]), listOf([]), listOf([])),
  prompts: fc.tuple(prompt, prompt),
});

function writeFiles({ partials, prompts }, isNew) {
  let count = 0;
  const words = ({ edit }) => {
    const name = `S${count++}`;
    if (edit === (isNew ? "remove" : "add")) return "";
    return `Keep ${name}${edit === "none" ? "same" : isNew ? "new" : "old"} t${count} u${count}.`;
  };
  const write = (list) =>
    list
      .map((item) => {
        if (item.kind === "sentence") return words(item).replace(/.$/, `.${item.end}`);
        if (item.kind === "for") return `{% for item in items %}${write(item.body)}{% endfor %}`;
        if (item.kind === "leaf") return item.text;
        return `{% if ${item.flag} %}\n${write(item.body)}${item.otherwise ? `{% else %}${write(item.otherwise)}` : ""}{% endif %}`;
      })
      .join("");
  const names = ["_one", "_two", "_tone_warm", "_tone_cold"];
  return Object.fromEntries([
    ...partials.map((list, at) => [`${names[at]}.j2`, write(list)]),
    ...prompts.map(({ macro, constant, body }, at) => [
      `p${at}.j2`,
      `{% macro tip() %}${write(macro)}{% endmacro %}{% set rule = "${words(constant)}" %}${write(body)}`,
    ]),
  ]);
}

/** The sentences that Nunjucks itself renders, in any context. These templates mean the same in Jinja. */
function listRendered(files) {
  const engine = new nunjucks.Environment({ getSource: (path) => ({ src: files[path], path, noCache: false }) });
  const contexts = Array.from({ length: 16 }, (_, bits) => ({
    ...Object.fromEntries(FLAGS.map((flag, at) => [flag, (bits >> at) & 1])),
    tone: bits & 8 ? "warm" : "cold",
    items: [1],
  }));
  const texts = contexts.flatMap((context) => ["p0.j2", "p1.j2"].map((file) => engine.render(file, context)));
  return new Set(texts.join().match(/S\d+(?:old|new)/g));
}

test("every edited sentence is printed once, and no edit that shows is called the same", async () => {
  let [seen, repeating] = [0, 0];
  const property = fc.asyncProperty(project, async (drawn) => {
    const sides = [writeFiles(drawn, false), writeFiles(drawn, true)];
    const settings = { "promptbook.json": JSON.stringify({ sources: [{ files: "p*.j2", syntax: drawn.syntax }] }) };
    const [before, after] = await Promise.all(sides.map((files) => readInMemory({ ...settings, ...files })));
    const diff = compareBooks(before, after);
    const shown = showDiff(diff, PLAIN);
    const edited = sides.flatMap((files) => [...listRendered(files)]);
    seen += edited.length;
    const missed = edited.filter((words) => !shown.includes(words));
    expect(missed, `${JSON.stringify(sides)}\n${shown}`).toEqual([]);
    repeating += Number(edited.some((words) => occurrences(shown, words) > 1));
    if (edited.length > 0) expect(diff.prompts.map(({ status }) => status)).toContain("changed");
  });
  await fc.assert(property, { numRuns: RUNS });
  // An include that is used twice in a row, and edited at both its ends, can be printed again where the two uses meet.
  expect(repeating).toBeLessThanOrEqual(Math.floor(RUNS / 400));
  expect(seen).toBeGreaterThan(RUNS * 2);
});
