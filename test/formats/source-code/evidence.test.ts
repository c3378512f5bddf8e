// Each row has the words "the harbour" in one text, and says where that text ends up.
import { describe, expect, test } from "vitest";
import { scan } from "../../support/code.js";

const T = '"Mind the harbour wall"';
const OPENAI = "import openai\n";
const AI = 'import { generateObject, tool } from "ai";\n';

const ROWS = {
  "a tool's definition": [
    ["a.py", `T = {"name": "f", "description": ${T}, "input_schema": {}}`, "prompt"],
    ["a.ts", `server.tool("find", ${T}, schema, run);`, "prompt"],
    ["a.py", `@mcp.tool()\ndef f():\n    ""${T}""`, "prompt"],
    ["a.py", `def f():\n    ""${T}""\nagent = Agent(tools=[f])`, "prompt"],
    ["a.py", `def f():\n    ""${T}""\nrun(f)`, "docs"],
    ["a.py", `class Finder(BaseTool):\n    description: str = ${T}`, "prompt"],
    ["a.ts", `const route = { description: ${T}, parameters: [], responses: {} };`, "settings"],
    ["a.ts", `const command = { name: "go", description: ${T}, action: run };`, "settings"],
  ],
  "a field's description": [
    ["a.ts", `${AI}const s = z.object({ a: z.string().describe(${T}) });\ngenerateObject({ schema: s });`, "prompt"],
    ["a.py", `${OPENAI}class A(BaseModel):\n    a: str = Field(description=${T})\nask(response_format=A)`, "prompt"],
    ["a.py", `${OPENAI}class A(BaseModel):\n    a: str = Field(description=${T})`, "possible"],
    ["a.py", `${OPENAI}class A(BaseModel):\n    ""${T}""`, "docs"],
    ["a.py", `${OPENAI}class ToolSpec(BaseModel):\n    a: str = Field(description=${T})`, "possible"],
    ["a.ts", `const env = z.object({ PORT: z.number().describe(${T}) }).parse(process.env);`, "settings"],
  ],
  "a tool's result": [
    ["a.py", `@tool\ndef f():\n    return {"note": ${T}}`, "prompt"],
    ["a.py", `def explain():\n    return ${T}\n@tool\ndef f():\n    return explain()`, "prompt"],
    ["a.py", `@tool\ndef f():\n    raise ValueError(${T})`, "possible"],
    ["a.py", `${OPENAI}def f():\n    raise ValueError(${T})`, "an exception"],
    ["a.py", `@tool\ndef f():\n    logger.info(${T})`, "a log"],
    ["app/tools/find.ts", `export function explain() { return ${T}; }`, "prompt"],
  ],
  "an SDK's argument": [
    ["a.py", `import litellm\nlitellm.completion(model="m", input=${T})`, "prompt"],
    ["a.py", `import shipping\nshipping.completion(model="m", input=${T})`, "far from any model"],
    ["a.py", `from pydantic_ai import Agent\nagent.run_sync(${T})`, "prompt"],
    ["a.py", `from langchain_core.prompts import ChatPromptTemplate\nx = [("human", ${T})]`, "prompt"],
    ["a.py", `${OPENAI}client.responses.create(model=${T})`, "a name or a pattern"],
    ["a.js", `send([{ role: "user", content: ${T} }]);`, "prompt"],
    ["a.js", `send([{ author: "user", content: ${T} }]);`, "far from any model"],
  ],
  "flow in a file": [
    [
      "a.py",
      `A = ${T}\ndef f():\n    b = [A]\n    c = "".join(b)\n    return {"role": "user", "content": c}`,
      "prompt",
    ],
    ["a.py", `def ask(text):\n    send({"role": "user", "content": text})\nask(${T})`, "prompt"],
    ["a.js", `const texts = { a: ${T}, b: "x" };\nsend({ role: "user", content: texts.b });`, "far from any model"],
    ["a.js", `const texts = { a: ${T}, b: "x" };\nsend({ role: "user", content: texts.a });`, "prompt"],
    ["a.py", `${OPENAI}def f():\n    text = ${T}\n    print(text)`, "the terminal"],
    ["a.py", `${OPENAI}def f():\n    keep(${T})`, "possible"],
  ],
  "a name or a path": [
    ["a.py", `SYSTEM_MESSAGE = ${T}`, "prompt"],
    ["a.py", `def f():\n    prompt = ${T}\n    log.debug(prompt)\n    return prompt`, "prompt"],
    ["a.py", `def f():\n    prompt = ${T}\n    return input(prompt)`, "the terminal"],
    ["a.py", `PROMPT_LABEL = ${T}`, "a page"],
    ["a.py", `LOGIN_PROMPT = ${T}`, "far from any model"],
    ["app/prompts.py", `CLOSING = ${T}`, "prompt"],
    ["app/prompts.py", `logging.warning(${T})`, "a log"],
    ["a.py", `click.prompt(${T})`, "the terminal"],
    ["locales/en.js", `export default { systemPrompt: ${T} };`, "a page"],
    ["locales/en.js", 'export default { systemPrompt: "You are a travel agent at the harbour." };', "prompt"],
    ["out/cli.cjs", `var __create = Object.create;\nvar SYSTEM_PROMPT = ${T};`, "generated or vendored"],
    ["a.tsx", `const a = <Field hint=${T} />;`, "a page"],
  ],
  wording: [
    ["a.py", 'X = "You are a travel agent at the harbour."', "prompt"],
    ["a.py", `${OPENAI}X = "Never name the harbour. Always answer. Do not guess."`, "prompt"],
    ["a.py", `${OPENAI}PROMPT = "SELECT name FROM berths WHERE note = 'at the harbour wall'"`, "SQL"],
    [
      "a.py",
      'X = "The boats left the harbour early, as they had done on every other day of that long summer."',
      "far from any model",
    ],
  ],
  "a comment": [
    ["a.go", `package a\n// promptbook: prompt\nconst a = ${T}`, "prompt"],
    ["a.ts", `// promptbook: prompt\nexport const a = ${T};`, "prompt"],
    ["a.py", `# promptbook: ignore\n@tool\ndef f():\n    return ${T}`, "marked to be ignored"],
    ["a.py", `A_PROMPT = "Not this"  # promptbook: ignore\nB_PROMPT = ${T}`, "prompt"],
    ["a.py", "# Mind the harbour wall", "a comment"],
    ["a.rs", `#[cfg(test)]\nmod tests {\n  const PROMPT: &str = ${T};\n}`, "a test"],
  ],
};

describe.each(Object.entries(ROWS))("%s", (_, rows) => {
  test.each(rows)("%s %j", async (path, code, place) => {
    expect((await scan(path, `${code}\n`)).placeOf("the harbour")).toBe(place);
  });
});

test.each([
  [
    "a.py",
    'SYSTEM_PROMPT = (Path(__file__).parent / "desk.md").read_text()',
    { pattern: "desk.md", syntax: undefined },
  ],
  ["a.py", 'm = {"role": "user", "content": open("a/desk.txt").read().format(a=1)}', { syntax: "python-format" }],
  ["a.js", 'send({ role: "user", content: readFileSync("desk.md", "utf8") });', { syntax: "text" }],
  ["a.ts", 'import systemPrompt from "./desk.md?raw";', { pattern: "./desk.md" }],
  ["a.rs", 'const PROMPT: &str = include_str!("desk.md");', { pattern: "desk.md" }],
  ["a.go", "package a\n//go:embed texts/*.md\nvar prompts embed.FS", { pattern: "./texts/*.md" }],
])("%s loads a file into a prompt: %s", async (path, code, load) => {
  const [found] = (await scan(path, `${code}\n`)).loads;
  expect({ syntax: undefined, ...found }).toMatchObject({ ...load, verdict: { place: "prompt" } });
});

test("a file that is only named to the model, or written, is not loaded", async () => {
  const { loads } = await scan(
    "a.py",
    'send({"role": "user", "content": "notes.md"})\nprompt = write_file("out.md")\n',
  );
  expect(loads.map(({ verdict }) => verdict)).toEqual([undefined, undefined]);
});

test("one word between placeholders is a prompt where an SDK is given it", async () => {
  const { placeOf } = await scan("a.py", `${OPENAI}client.responses.create(input=f"{rider} asks: {question}")\n`);
  expect(placeOf("asks")).toBe("prompt");
});
