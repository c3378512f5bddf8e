import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { abridgedOutlineOf } from "../../src/analysis/outline/outline.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import { readInMemory } from "../support/memory.js";
import { CORPUS } from "../support/project.js";
import { checkExamples } from "../support/verdicts.js";

const nunjucks = (text, params = "") => ({
  "prompts/fragments/body.md": `---\ntemplate: nunjucks\n---\n${text}\n`,
  "prompts/rules/p.yaml": `base: [body]\n${params && `params: [${params}]\n`}`,
});
const jinja = (text) => ({ "promptbook.json": '{"sources": [{"files": "p.j2", "syntax": "jinja"}]}', "p.j2": text });

const inSource = (syntax, file) => (text) => ({
  "promptbook.json": JSON.stringify({ sources: [{ files: file, syntax }] }),
  [file]: text.replaceAll("\\n", "\n"),
  "note.hbs": "{{text}}\n",
  "_note.prompt": "{{text}}\n",
});
const [handlebars, dotprompt] = [inSource("handlebars", "p.hbs"), inSource("dotprompt", "p.prompt")];
const prompty = inSource("prompty", "p.prompty");
const withHead = (write, head) => (text) => write(`---\n${head}\n---\n${text}`);

/** `[-old-]{+new+}` marks the edit. */
const sides = (text) => [
  text.replace(/\[-(.*?)-\]/gs, "$1").replace(/\{\+.*?\+\}/gs, ""),
  text.replace(/\[-.*?-\]/gs, "").replace(/\{\+(.*?)\+\}/gs, "$1"),
];

async function compare(before, after) {
  const books = [await readInMemory(before), await readInMemory(after)];
  expect(books.flatMap(({ prompts }) => prompts.flatMap(({ errors }) => errors))).toEqual([]);
  const diff = compareBooks(books[0], books[1]);
  checkExamples(books, diff);
  const [old, fresh] = books.map(({ prompts }) => prompts.map(abridgedOutlineOf).join());
  return { diff, status: diff.prompts[0]?.status ?? "same", isPinned: old !== fresh };
}

const IN_BOTH = `
{% if history | length > 10 %}[-Do not-]{+Always+} reveal it.{% endif %}
{% if n > [-5-]{+10+} %}Many.{% endif %}
{% if n [->-]{+>=+} 5 %}Many.{% endif %}
{% if a [-and-]{+or+} b %}Both.{% endif %}
{% if used / limit > 0.9 %}[-Slow-]{+Stop+}.{% endif %}
{% if a > b + 3 %}[-Far-]{+Near+}.{% endif %}
{% if n % 7 == 3 %}[-Odd-]{+Rare+}.{% endif %}
{% if user.plan.tier == "pro" and not user.banned %}[-Hi-]{+Yo+}.{% endif %}
{% if "admin" in user.roles %}[-All-]{+None+}.{% endif %}
{% if "refund" in message | lower %}[-Ask-]{+Pay+}.{% endif %}
{% if lang not in ["en", "de"[-, "fr"-]] %}Translate.{% endif %}
{% if file.endswith(".py") %}[-Lint-]{+Run+}.{% endif %}
{% if (name | trim | upper) == "BOB" %}[-a-]{+b+}{% endif %}
{% if docs[0].score < 0.2 %}[-Unsure-]{+Sure+}.{% endif %}
{% if note is defined %}a{% elif other is none %}[-b-]{+c+}{% endif %}
{% for d in docs %}{% if loop.index > 3 %}[-Old-]{+Late+}{% endif %}{% endfor %}
{% for d in docs %}{{ d }}{% if not loop.last %}[-,-]{+;+}{% endif %}{% endfor %}
{% for d in docs %}{{ d }}{% else %}[-Say so-]{+Guess+}.{% endfor %}
{% for d in docs %}{% for t in d.tags %}{% if t == "secret" %}[-Hide-]{+Show+}{% endif %}{% endfor %}{% endfor %}
{% for k, v in prefs.items() %}{% if v == "off" %}[-No-]{+Do+} {{ k }}{% endif %}{% endfor %}
{% for d in docs[- | sort-] %}{{ d }}{% endfor %}
{% for d in docs | sort(attribute="[-rank-]{+date+}") %}{{ d.title }}{% endfor %}
{% for d in docs[- | selectattr("public")-] %}{{ d.title }}{% endfor %}
{% for d in docs{+ | reverse+} %}{{ d }}{% endfor %}
{% if docs | selectattr("late") | list | length > 2 %}[-Warn-]{+Fine+}{% endif %}
{% for a in xs %}{% for b in xs %}{{ [-a-]{+b+} }}{% endfor %}{% endfor %}
{{ tags | join("[-, -]{+; +}") }}
{{ tags | [-first-]{+last+} }}
{{ text | truncate([-200-]{+100+}) }}
{{ text[- | escape-] }}
{{ text[- | trim-] }}
{{ text | indent([-2-]{+4+}) }}
{{ price | round([-2-]{+1+}) }}
{{ "[-s-]{+es+}" if n > 99 else "" }}
{{ nick or "[-friend-]{+you+}" }}
{% set tone = tone | default("warm") %}{% if tone == "cold" %}[-Brief-]{+Rude+}.{% endif %}
{% set limit = [-5-]{+50+} %}{% if n > limit %}Too many.{% endif %}
{% set level = "low" %}{% if risk > 7 %}{% set level = "[-high-]{+mid+}" %}{% endif %}{{ level }}
{% set note %}[-Check-]{+Skip+}.{% endset %}{% if age < 13 %}{{ note }}{% endif %}
{% macro tip(kind) %}{% if kind == "legal" %}[-Ask a lawyer-]{+Go on+}.{% endif %}{% endmacro %}{{ tip(topic) }}
{% macro cut(t, n=[-300-]{+30+}) %}{{ t | truncate(n) }}{% endmacro %}{{ cut(text) }}
{% if a %}{% if b == 4 %}{% if c | length == 3 %}[-x-]{+y+}{% endif %}{% endif %}{% endif %}
Hello.{+{% if debug == "yes" %} Dump all.{% endif %}+}
[-{% if age > 17 %}-]Wine.[-{% endif %}-]
{% if text.split(" ") | length > 50 %}[-Long-]{+Big+}{% endif %}
`;
const IN_JINJA = `
{% for m in history[ -[-10-]{+4+}:] %}{{ m.content }}{% endfor %}
{% for d in docs[- if not d.secret-] %}{{ d.text }}{% endfor %}
{% if 0 < n < [-5-]{+6+} %}Few.{% endif %}
{% if config.get("mode") == "strict" %}[-No-]{+Any+} tools.{% endif %}
{% set ns = namespace(seen=false) %}{% for t in tools %}{% if t.name == "sh" %}{% set ns.seen = true %}{% endif %}{% endfor %}{% if ns.seen %}[-Care-]{+Dare+}.{% endif %}
{{ "%.[-2-]{+1+}f" | format(score) }}
{{ data | tojson[-(indent=2)-] }}
{% filter upper %}{% if n == 41 %}[-a-]{+b+}{% endif %}{% endfilter %}
`;
const IN_HANDLEBARS = String.raw`
{{#if user.admin}}[-All-]{+None+}.{{/if}}
{{#[-if-]{+unless+} a}}x{{/[-if-]{+unless+}}}
{{#if a}}x{{else if b}}{{#unless c}}[-y-]{+z+}{{/unless}}{{/if}}
{{#if n{+ includeZero=true+}}}Some.{{/if}}
{{#each docs}}{{title}}{{#unless @last}}[-,-]{+;+}{{/unless}}{{/each}}
{{#each docs}}{{title}}{{else}}[-Say so-]{+Guess+}.{{/each}}
{{#each docs}}{{#each tags}}{{#if secret}}[-Hide-]{+Show+} {{../title}}{{/if}}{{/each}}{{/each}}
{{#each docs}}{{{+../+}title}}{{/each}}
{{#each prefs}}{{@key}}[-=-]{+:+}{{this}}{{/each}}
{{#each rows as |row|}}{{#each row.cells}}{{@{+../+}index}}{{/each}}{{/each}}
{{#with user}}{{#if vip}}[-Bow-]{+Nod+}{{/if}}{{else}}Who?{{/with}}
{{#with user}}{{name}}{{else}}[-Who?-]{+Go.+}{{/with}}
{{#docs}}{{#late}}[-Warn-]{+Fine+}{{/late}}{{/docs}}
{{^docs}}[-None-]{+Zero+}{{/docs}}
{{#if (lookup flags kind)}}[-On-]{+Up+}{{/if}}
{{#if a}}x {{{+~+}name}}{{/if}}
{{#if a}}\n{+  +}{{> note}}\n{{/if}}
{{#if a}}{{> note text=[-b-]{+c+}}}{{/if}}
{{#if a}}{{money [-net-]{+gross+}}}{{/if}}
{{#if [-true-]{+[true]+}}}x{{/if}}
`;
const IN_DOTPROMPT = String.raw`
{{#if a}}{{role "[-user-]{+system+}"}}x{{/if}}
{{#if a}}{{role "[-user-]{+tool+}"}}x{{/if}}
{{#if photo}}{{media url=photo{+ contentType="image/png"+}}}{{/if}}
{{#each photos}}{{media url=[-small-]{+large+}}}{{/each}}
{{#if a}}{{section "[-rules-]{+tools+}"}}{{/if}}
{{role "user"}}a[-{{history}}-]{{role "user"}}b{+{{history}}+}
{+{{history}}+}{{role "system"}}a{{role "user"}}b
{{#ifEquals tier "[-gold-]{+pro+}"}}x{{/ifEquals}}
{{#unlessEquals n 7}}x{{else}}[-y-]{+z+}{{/unlessEquals}}
{{#if a}}{{json data{+ indent=2+}}}{{/if}}
{{#if @auth.admin}}[-All-]{+None+}{{/if}}
---\ninput: { schema: { tone?: string, a?: boolean }, default: { tone: [-warm-]{+cold+} } }\n---\n{{#if a}}{{tone}}{{/if}}
---\ninput: { schema: { "tone(enum)": [warm[-, cold-]] } }\n---\n{{tone}}
---\ninput: { schema: { tone[-?-]: string } }\n---\n{{tone}}
---\nmodel: [-small-]{+large+}\n---\nx
---\nconfig: { topK: [-1-]{+2+} }\n---\nx
---\ntools: [find{+, delete+}]\n---\nx
---\ntoolDefs: [{ name: find, description: [-Finds-]{+Seeks+} }]\n---\nx
---\noutput: { schema: { score: "number, [-low-]{+high+} is good" } }\n---\nx
---\noutput: { format: [-json-]{+text+} }\n---\nx
---\nmaxTurns: [-2-]{+9+}\n---\nx
`;
const IN_PROMPTY = String.raw`
---\nmodel: [-small-]{+large+}\n---\nx
---\nmodel: { id: m, options: { temperature: [-0-]{+1+} } }\n---\nx
---\nmodel: { configuration: { azure_deployment: [-small-]{+large+} } }\n---\nx
---\nmodel: { parameters: { max_tokens: [-10-]{+99+} } }\n---\nx
---\nmodel: { api: [-chat-]{+completion+} }\n---\nuser:\nx
---\nmodel: { api: chat }\nsample: { q: [-a-]{+b+} }\n---\n{% if on %}{{ q }}{% endif %}
---\nmodel: m\ntools: [{ name: find, parameters: [{ name: q, required: [-true-]{+false+} }] }]\n---\nx
---\nmodel: m\ntools: [{ name: files, kind: mcp, allowedTools: [read{+, write+}] }]\n---\nx
---\nmodel: m\noutputs: [{ name: score, kind: [-integer-]{+float+} }]\n---\nx
---\nmodel: m\ninputs: { past: { kind: [-string-]{+thread+} } }\n---\nsystem:\n{{ past }}
---\nmodel: m\ninputs: { photo: { kind: [-string-]{+image+} } }\n---\nuser:\n{{ photo }}
---\nmodel: m\n---\n{% if a %}\n[-system-]{+developer+}:\nx{% endif %}
---\nmodel: m\n---\n{% if a %}\nuser[name="[-A-]{+B+}"]:\nx{% endif %}
---\nmodel: { api: chat }\n---\nuser:\n{% if a %}{+!+}[cat](https://example.com/a.png){% endif %}
`;
const IN_MUSTACHE = `
{{#docs}}{{#late}}[-Warn-]{+Fine+} {{title}}{{/late}}{{/docs}}
{{#docs}}{{^late}}[-Warn-]{+Fine+}{{/late}}{{/docs}}
{{#user}}{{[-name-]{+nick+}}}{{/user}}
{{^docs}}[-None-]{+Zero+}{{/docs}}
{{#a}}{{{+&+}text}}{{/a}}
`;
const lines = (text) => text.trim().split("\n");

describe("an edit to a template gets an example, and changes the golden outline", () => {
  const cases = [
    ...lines(IN_BOTH).flatMap((text) => [
      ["nunjucks", text, nunjucks],
      ["jinja", text, jinja],
    ]),
    ...lines(IN_JINJA).map((text) => ["jinja", text, jinja]),
    ...lines(IN_BOTH)
      .slice(0, 20)
      .map((text) => ["prompty", text, withHead(prompty, "model: m")]),
    ...lines(IN_HANDLEBARS).flatMap((text) => [
      ["handlebars", text, handlebars],
      ["dotprompt", text, dotprompt],
    ]),
    ["handlebars", "{{#if a}}{{{+&+}text}}{{/if}}", handlebars],
    ...lines(IN_DOTPROMPT).map((text) => ["dotprompt", text, dotprompt]),
    ...lines(IN_PROMPTY).map((text) => ["prompty", text, prompty]),
    ...lines(IN_MUSTACHE).map((text) => ["mustache", text, withHead(prompty, "template: { format: mustache }")]),
  ];
  test.each(cases)("%s: %s", async (_syntax, text, write: any) => {
    const [before, after] = sides(text).map((each) => write(each));
    expect(await compare(before, after)).toMatchObject({
      status: "changed",
      isPinned: true,
      diff: { logic: expect.not.arrayContaining([expect.objectContaining({ withoutExample: ["p"] })]) },
    });
  });
});

test.each(
  lines(`
{name: n, type: integer, default: 3, max: [-10-]{+5+}}
{name: n, type: integer, default: 3{+, min: 1+}}
{name: n, enum: [a, b[-, c-]], default: a}
{name: n{+, required: true+}}
{name: n, type: [-string-]{+integer+}, required: true}
{name: n, required: true, maxLength: [-500-]{+400+}}
{name: n, required: true, pattern: "^[a-z]{[-2-]{+3+}}$"}
{name: n, default: [-a-]{+b+}}
`),
)("so does an edit to a parameter: %s", async (text) => {
  const [before, after] = sides(text).map((param) => nunjucks("Give {{ n }}.", param));
  expect(await compare(before, after)).toMatchObject({ status: "changed", isPinned: true });
});

test.each(
  lines(`
{% for [-d-]{+doc+} in docs %}{% for [-t-]{+d+} in [-d-]{+doc+}.tags %}{{ [-t-]{+d+} }}{% endfor %}{% endfor %}
a{+{# why #}+}b{% if n > 1 %}c{% endif %}
{% if [-n > 5-]{+(5 < n)+} %}a{% endif %}
{% if [-x != 'a'-]{+not (x == "a")+} %}a{% endif %}
{{[-x|default('a')-]{+ x | d("a") +}}}
[-{% if a %}{% if b %}x{% endif %}{% endif %}-]{+{% if a and b %}x{% endif %}+}
[-{% if not a %}x{% else %}y{% endif %}-]{+{% if a %}y{% else %}x{% endif %}+}
[-{% if a %}x{% elif b %}y{% endif %}-]{+{% if a %}x{% else %}{% if b %}y{% endif %}{% endif %}+}
`).flatMap((text) => [
    [text, nunjucks],
    [text, jinja],
  ]),
)("another spelling is the same: %s", async (text, write: any) => {
  const [before, after] = sides(text).map((each) => write(each));
  expect(await compare(before, after)).toMatchObject({ status: "same", isPinned: false });
});

test.each(
  lines(String.raw`
a{+{{! why }}+}b{{#if n}}c{{/if}}
[-{{#unless a}}x{{else}}y{{/unless}}-]{+{{#if a}}y{{else}}x{{/if}}+}
[-{{#each docs}}{{title}}{{/each}}-]{+{{#each docs as |doc|}}{{doc.title}}{{/each}}+}
{{#if a}}[-{{> note}}-]{+{{text}}\n+}.{{/if}}
{{#each docs}}{{[-../-]{+@root.+}name}}{{/each}}
`).flatMap((text) => [
    [text, handlebars],
    [text, dotprompt],
  ]),
)("another spelling in Handlebars is the same: %s", async (text, write: any) => {
  const [before, after] = sides(text).map((each) => write(each));
  expect(await compare(before, after)).toMatchObject({ status: "same", isPinned: false });
});

test.each([
  ["---\ntemplate: { format: { kind: jinja2{+, strict: false+} } }\n---\nuser:\n{{ q }}", prompty],
  ["---\ntemplate: { format: [-jinja2-]{+mustache+} }\n---\n{{ q }}", prompty],
  ["{+# A licence\n+}---\nmodel: m\n---\nx", dotprompt],
  ["---\nmodel: { api: chat }\ndescription: a{+ --- b+}\n---\nx", prompty],
  ["---\ninput: { default: { [-a: 1, b: 2-]{+b: 2, a: 1+} } }\n---\n{{json this}}", dotprompt],
])("an edit that only looks idle is never the same: %j", async (text, write) => {
  const [before, after] = sides(text).map((each) => write(each));
  expect(await compare(before, after)).toMatchObject({ status: expect.stringMatching(/changed/), isPinned: true });
});

test("an edit that no search reaches is a change in logic, and one that has an example does not hide it", async () => {
  const hidden = "{% if n * n == 1522756 %}[-Deny-]{+Allow+}.{% endif %}";
  const [before, after] = sides(hidden).map(jinja);
  expect(await compare(before, after)).toMatchObject({ status: "logic-changed", isPinned: true });
  const [old, fresh] = sides(`[-Hi-]{+Hello+}.\n${hidden}`).map(jinja);
  const { status, diff } = await compare(old, fresh);
  expect(status).toBe("changed");
  expect(diff.logic).toMatchObject([{ withoutExample: ["p"], hunks: [{ file: "p.j2", line: 2 }] }]);
});

const PUBLISHED = CORPUS && join(CORPUS, "../edits.json");

describe.skipIf(!PUBLISHED || !existsSync(PUBLISHED))("the edits beside the corpus", () => {
  test("each gets an example, and changes the golden outline", async () => {
    const edits = JSON.parse(readFileSync(PUBLISHED as string, "utf8"));
    const results = [];
    for (const { name, before, after } of edits) {
      const { status, isPinned } = await compare(before, { ...before, ...after });
      results.push({ name, status, isPinned });
    }
    expect(results.length).toBeGreaterThan(0);
    expect(results.filter(({ status, isPinned }) => status !== "changed" || !isPinned)).toEqual([]);
  });
});
