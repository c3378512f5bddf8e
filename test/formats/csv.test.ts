import { expect, test } from "vitest";
import { renderCase } from "../../src/core/render/cases.js";
import { loadBook } from "../../src/sdk/index.js";
import { makeFolder, makeRepo } from "../support/project.js";
import { brief } from "../support/values.js";

const CSV = "prompts/fixtures/cases.csv";
const BOOK = {
  "prompts/fragments/a.md": "---\ntemplate: nunjucks\n---\n{{ text }}|{{ n + 1 }}{% if vip %}|vip{% endif %}",
  "prompts/fragments/b.md": "Hi ${name}.",
  "prompts/rules/p.yaml": "base: [a]",
  "prompts/rules/q.yaml": "base: [b]",
};

async function read(content, file = CSV, more = {}) {
  const book = await loadBook(makeFolder({ ...BOOK, [file]: content, ...more }).dir);
  const cases = book.prompts.flatMap((prompt) =>
    prompt.fixtures.map((item) => [
      `${prompt.name}/${item.name}`,
      item.errors[0]?.code ?? renderCase(prompt, item).text,
    ]),
  );
  return { cases: Object.fromEntries(cases), diagnostics: book.diagnostics.map(brief) };
}

const PLAIN = 'prompt,name,text,n,vip\np,one,"Café, ""au"" lait;\n5 €",1.50,TRUE\np,two,x,2,FALSE\n';
const SEMICOLONS = 'prompt;name;text;n;vip\np;one;"Café, ""au"" lait;\n5 €";1,50;TRUE\np;two;x;2;FALSE\n';
const TABS = 'prompt\tname\ttext\tn\tvip\np\tone\t"Café, ""au"" lait;\n5 €"\t1.50\tTRUE\np\ttwo\tx\t2\tFALSE\n';
const CASES = { "p/one": 'Café, "au" lait;\n5 €|2.5|vip', "p/two": "x|3" };
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each<[string, any, string?]>([
  ["plain", PLAIN],
  ["with a byte-order mark and CRLF", `\ufeff${PLAIN.replaceAll("\n", "\r\n")}`],
  ["with CR, and no last line ending", PLAIN.trimEnd().replaceAll("\n", "\r")],
  ["with semicolons and decimal commas", SEMICOLONS],
  ["with a sep= line", `sep=;\n${SEMICOLONS}`],
  ["with a title above the header", `"Cases, May";;;;\n;;;;\n${SEMICOLONS}`],
  ["with notes above the header", `# Exported today\n${TABS}`],
  ["as UTF-16 with tabs", utf16(TABS)],
  ["as big-endian UTF-16", utf16(PLAIN).swap16()],
  ["as .TSV", TABS, "prompts/fixtures/cases.TSV"],
  ["with empty rows and columns", `\n${PLAIN.replace(/(vip|TRUE|FALSE)\n/g, "$1,,\n,,,,,,\n")}\n`],
  ["with a quoted, capitalised header", PLAIN.replace("prompt,name", '"Prompt","Name "')],
  [
    "typed with spaces",
    'prompt, name, text, n, vip\np, one, "Café, ""au"" lait;\n5 €", 1.50, TRUE\np, two, x, 2, FALSE',
  ],
  ["named after its prompt", PLAIN.replace(/^p(?:rompt)?,/gm, ""), "prompts/fixtures/p.csv"],
  ["in its prompt's folder", PLAIN.replace(/^p(?:rompt)?,/gm, ""), "prompts/fixtures/p/all.csv"],
])("a table saved %s gives a fixture a row", async (_, content, file = CSV) => {
  expect(await read(content, file)).toEqual({ cases: CASES, diagnostics: [] });
});

test("Excel's plain CSV is read as Windows-1252, and says so", async () => {
  const bytes = Buffer.from(PLAIN.replace("€", "\x80"), "latin1");
  expect(await read(bytes)).toEqual({ cases: CASES, diagnostics: [`guessed-encoding ${CSV}:2`] });
});

test("rows may be for several prompts, and `name` may be a variable too", async () => {
  const { cases } = await read('prompt,name,text,n\np,,5" wide,0\nq,Ada\nq,Ada\np,,="007",1');
  expect(cases).toEqual({ "p/cases-1": '5" wide|1', "p/cases-4": "007|2", "q/Ada": "Hi Ada.", "q/Ada-3": "Hi Ada." });
  expect((await read("prompt,name,context.name\nq,first,Bo")).cases).toEqual({ "q/first": "Hi Bo." });
});

test("a value that reads `prompt` is no header", async () => {
  expect((await read("text,n\nprompt,1", "prompts/fixtures/p.csv")).cases).toEqual({ "p/p-1": "prompt|2" });
});

test("a cell of JSON is data only where a template takes it apart", async () => {
  const more = {
    "prompts/fragments/a.md": "---\ntemplate: nunjucks\n---\n{% for x in xs %}<{{ x }}>{% endfor %}{{ raw }}",
  };
  expect((await read('prompt,xs,raw\np,"[1, 2]","[1, 2]"', CSV, more)).cases).toEqual({ "p/cases-1": "<1><2>[1, 2]" });
});

test.each([
  ["a quote that never ends", 'prompt,text\np,"a\nb"\np,"c\np,d', "bad-csv", 4, { "p/cases": "bad-csv" }],
  [
    "an unquoted comma",
    'prompt,text,n\np,"a\nb",1\np,c, d,1',
    "bad-csv",
    4,
    { "p/cases-1": "a\nb|2", "p/cases-2": "bad-csv" },
  ],
  ["a title, and a fault below it", "Cases\n\nprompt,name\nq,a\n,b", "missing-key", 5, { "q/a": "Hi a." }],
  ["a column twice", "prompt,text,text\np,a,b", "bad-csv", 1, { "p/cases": "bad-csv" }],
  ["a row with no prompt", "prompt,name\nq,a\n,b", "missing-key", 3, { "q/a": "Hi a." }],
  ["an unknown prompt", "prompt,name\nq,a\ngone,b", "stray-fixture", 3, { "q/a": "Hi a." }],
  ["one name twice", "prompt,name\np,a\np,a", "duplicate-case", 3, { "p/a": "duplicate-case" }],
  ["another tool's data", "prompt,expected\nWhat is 2+2?,4", "ignored-file", 1, {}],
  ["no prompts", 'a,"b', "ignored-file", 1, {}],
  ["nothing in it", "", "ignored-file", 1, {}],
])("a table with %s is reported at its line", async (_, content, code, line, cases) => {
  expect(await read(content)).toEqual({ cases, diagnostics: [`${code} ${CSV}:${line}`] });
});

test("an edit to one cell shows in the diff, and fails the snapshot check", () => {
  const project = makeRepo({ ...BOOK, [CSV]: "prompt,name,text,n\np,one,Old words,1\nq,Ada" });
  expect(project.run("snapshot").code).toBe(0);
  project.commit("Add the book");
  project.write({ [CSV]: "prompt,name,text,n\np,one,New words,1\nq,Ada" });
  expect(project.run("diff").stdout).toMatch(/cases\.csv[\s\S]*New/);
  expect(project.run("snapshot --check").code).toBe(1);
  expect(project.run("resolve p --fixture one").stdout).toBe("New words|2\n");
});
