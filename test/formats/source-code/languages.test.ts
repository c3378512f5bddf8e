import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { scan } from "../../support/code.js";

const CASES = parse(readFileSync(new URL("languages.yaml", import.meta.url), "utf8"));

test.each<any>(CASES)("the prompts of $file", async ({ file, code, prompts }) => {
  const found = await scan(file, code);
  expect(found.unparsed).toBeUndefined();
  expect(found.prompts).toEqual(prompts);
});

test("a notebook is its code cells, without what is meant for the shell", async () => {
  const cell = (type, ...source) => ({
    cell_type: type,
    metadata: {},
    source,
    outputs: [{ text: ["You are a bot."] }],
  });
  const cells = [
    cell("markdown", 'SYSTEM_PROMPT = "This is only an example."'),
    cell("code", "%pip install openai\n", "!ls -l"),
    cell("code", "%%bash\n", 'echo "it'),
    cell("code", 'SYSTEM_PROMPT = """Sell tickets.\n', "!important: never guess\n", '"""'),
  ];
  const found = await scan("demo.ipynb", JSON.stringify({ cells }, null, 1));
  expect(found.prompts).toEqual({ SYSTEM_PROMPT: "Sell tickets.\n!important: never guess\n" });
  expect((await scan("demo.ipynb", "{")).unparsed).toEqual({ reason: "is not a valid notebook", line: 1 });
});

test("a formatter changes no placeholder", async () => {
  const [tight, loose] = [
    "join(names, { sep: 'and' }).trim()",
    'join(\n  names,\n  {\n    sep: "and",\n  },\n)\n  .trim()',
  ];
  const read = async (code) => (await scan("a.ts", `const prompt = \`Greet \${${code}} now.\`;`)).prompts;
  expect(await read(loose)).toEqual(await read(tight));
  expect(await read(tight)).toEqual({ prompt: 'Greet «join(names, {sep: "and"}).trim()» now.' });
});

test("a chain of 20,000 pieces is read, and what nests without end is not", async () => {
  const chain = await scan("a.py", `PROMPT = ${Array(20_000).fill('"Be brief. "').join(" + ")}\n`);
  expect(chain.prompts.PROMPT).toHaveLength(200_000);
  const nested = await scan("a.js", `const prompt = ${"`Say\n${".repeat(9000)}x${"} now`".repeat(9000)};`);
  expect(nested.unparsed?.reason).toBe("nests too deeply");
});

test("a form that the grammar lacks hides no prompt, and a stray quote stops the file", async () => {
  const gap = await scan("a.py", 'def broken(:\n    pass\nPROMPT = "Sell ferry tickets."\n');
  expect(gap).toMatchObject({ unparsed: { line: 1 }, prompts: { PROMPT: "Sell ferry tickets." } });
  const open = await scan("a.py", 'x = 1\nPROMPT = """Sell ferry tickets.\n');
  expect([open.unparsed?.reason, open.prompts]).toEqual(["has a syntax error", {}]);
});
