// Handlebars, Dotprompt and Prompty files are data, like any other prompt's.
import { expect, test } from "vitest";
import { makeRepo } from "../support/project.js";

const ENV = { env: { NODE_OPTIONS: "--max-old-space-size=400", HIDDEN: "from-the-environment" } };
const ENDINGS = { handlebars: "hbs", dotprompt: "prompt", prompty: "prompty" };

/** Renders each text as a prompt of its own, in one process with a small heap. Gives its snapshot's messages, or its error's code. */
function outcomesOf(syntax, texts, files = {}) {
  const project = makeRepo({
    ...Object.fromEntries(texts.map((text, at) => [`app/p${at}.${ENDINGS[syntax]}`, text])),
    ...files,
    "promptbook.json": JSON.stringify({ generatedCases: false, sources: [{ files: "app/p*", syntax }] }),
  });
  const { errors } = project.json("snapshot", ENV);
  return texts.map((_, at) => {
    const error = errors.find(({ prompt }) => prompt === `app/p${at}`);
    return (
      error?.code ??
      Object.values<string>(project.tree(`__snapshots__/app/p${at}`))
        .join("")
        .replace(/^.*?=== \w+ ===\n/s, "")
        .trim()
    );
  });
}

const mustache = (text) => `---\ntemplate: { format: mustache }\n---\n${text}`;
const PRIVATE = {
  ".env": "KEY=1",
  "app/local.txt": "KEY=2",
  ".gitignore": "local.txt\n_local.prompt",
  "app/_local.prompt": "KEY=3",
};

test.each(["handlebars", "dotprompt"])("%s sees no constructor or prototype, and calls nothing", (syntax) => {
  const texts = [
    '{{#with "text"}}[{{constructor}}{{constructor.name}}{{__proto__}}{{split}}]{{/with}}',
    '[{{lookup "text" "constructor"}}{{lookup (lookup this "__proto__") "toString"}}]',
    '{{#with "text" as |s|}}[{{#with (lookup s "sub")}}{{this}}{{/with}}]{{/with}}',
    '{{constructor "return 6*7"}}',
    '{{helperMissing "a"}}',
    "{{* decorate}}",
  ];
  expect(outcomesOf(syntax, texts)).toEqual([
    "[]",
    "[]",
    "[]",
    '«constructor("return 6*7")»',
    '«helperMissing("a")»',
    "bad-template",
  ]);
});

test.each(["handlebars", "dotprompt"])("a partial in %s is never outside the project, hidden or ignored", (syntax) => {
  const outside = makeRepo({ "_far.prompt": "KEY=4" });
  const names = [
    "../.env",
    "../.git/config",
    "local.txt",
    "local",
    outside.path("_far.prompt"),
    outside.path("far"),
    "out",
  ];
  const files = {
    ...PRIVATE,
    "app/_out.prompt": { link: outside.path("_far.prompt") },
    "app/out.hbs": { link: outside.path("_far.prompt") },
    "app/_near.prompt": "Near",
    "app/near.hbs": "Near",
  };
  const [near, ...outcomes] = outcomesOf(
    syntax,
    ["near", ...names].map((name) => `{{> "${name}"}}`),
    files,
  );
  expect(near).toBe("Near");
  expect(outcomes.join()).not.toMatch(/KEY=|\[core\]/);
});

test("Prompty reads no environment, and no file that is outside, hidden or ignored", () => {
  const outside = makeRepo({ "far.txt": "KEY=4" });
  const paths = ["../../x", outside.path("far.txt"), "../.env", "local.txt", "out.txt"];
  const first = (rest) => `---\nmodel: { api: chat }\n${rest}\n---\n{{ q }}`;
  const texts = [
    first("sample: { q: '${env:HIDDEN}' }"),
    ...paths.map((path) => first(`sample: { q: '\${file:${path}}' }`)),
    first("base: ../.env"),
    "---\nmodel: m\ndescription: ${file:../other.txt}\n---\n",
    "---\nmodel: { id: m, connection: { apiKey: KEY=5, endpoint: 'https://me:KEY=6@example.com/v1?key=KEY=7' } }\n---\nHi",
  ];
  const files = { ...PRIVATE, "other.txt": "", "app/out.txt": { link: outside.path("far.txt") } };
  expect(outcomesOf("prompty", texts, files)).toEqual([
    "${env:HIDDEN}",
    ...[
      "outside-project",
      "outside-project",
      "private-file",
      "private-file",
      "bad-link",
      "private-file",
      "outside-project",
    ],
    expect.stringMatching(/^(?!.*KEY=).*"https:\/\/example.com\/v1"/s),
  ]);
});

test("none of them can take unbounded time or memory", () => {
  const fan = Object.fromEntries(
    Array.from({ length: 13 }, (_, n) => [`app/_${n}.prompt`, n < 12 ? `{{> ${n + 1}}}`.repeat(20) : ""]),
  );
  const rows = `---\ninput: { default: { a: [${Array(200).fill(1)}], b: ${"x".repeat(50_000)} } }\n---\n`;
  const loops = (depth, inner) => `${rows}${"{{#each @root.a}}".repeat(depth)}${inner}${"{{/each}}".repeat(depth)}`;
  const aliases = Array.from({ length: 30 }, (_, n) => `  k${n + 1}: &a${n + 1} { x: *a${n}, y: *a${n} }`).join("\n");
  const outcomes = [
    ...outcomesOf(
      "dotprompt",
      [
        "{{> 0}}",
        loops(5, ""),
        loops(2, "{{@root.b}}"),
        loops(2, "{{json @root}}"),
        loops(3, '{{role "user"}}a'),
        `${"{{#if a}}".repeat(20_000)}${"{{/if}}".repeat(20_000)}`,
        `{{a ${"(a ".repeat(20_000)}${")".repeat(20_000)}}}`,
        `${" ".repeat(1_000_000)}x {{~a}}`,
        `---\nconfig:\n  k0: &a0 1\n${aliases}\n---\n`,
      ],
      fan,
    ),
    ...outcomesOf(
      "prompty",
      [
        "---\ntemplate: { format: { kind: jinja2, strict: false } }\n---\n{{ 'user:\\n' * 200000 }}",
        "---\nmodel: m\ntools: ${file:loop.json}\n---\n",
        mustache(`${"{{#a}}".repeat(150)}${"{{b}}".repeat(9000)}${"{{/a}}".repeat(150)}`),
      ],
      { "app/loop.json": '["${file:loop.json}", "${file:loop.json}"]' },
    ),
  ];
  expect(
    outcomes.filter((outcome) => !/^(?:template-limit|output-too-large|include-depth|bad-yaml)$/.test(outcome)),
  ).toEqual([]);
});
