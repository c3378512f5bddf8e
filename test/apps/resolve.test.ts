import { expect, test } from "vitest";
import { BOOK, makeFolder, makeRepo } from "../support/project.js";

const TERSE = "You work for Globex. You are friendly and exact.\n\nKeep it short.\n\nAnswer the question.\n";

test("stdout is the prompt and nothing else", () => {
  const project = makeFolder(BOOK);
  expect(project.run("resolve --ctx tone=terse --ctx company=Globex reply")).toEqual({
    code: 0,
    stdout: TERSE,
    stderr: "",
  });
  const explained = project.run("render reply --fixture short --explain");
  expect(explained.stdout).toBe(TERSE);
  expect(explained.stderr).toMatch(
    /fired +line 3 +replace warm with terse +\(tone is terse\)\n +→ persona, terse, answer/,
  );
});

test("--ctx beats --ctx-file, which beats the fixture, and values stay as written", () => {
  const project = makeFolder({
    ...BOOK,
    "prompts/fragments/persona.md": "${company} ${model} ${zip} ${order.total} ${order}",
    "ctx.json": '{ "company": "File", "model": 4.10, "zip": 1, "order": { "total": 2.50 } }',
  });
  const { text } = project.json("resolve reply --fixture short --ctx-file ctx.json --ctx zip=00123=x");
  expect(text).toBe('File 4.10 00123=x 2.50 {"total":2.5}\n\nKeep it short.\n\nAnswer the question.');
});

test("a hole is a warning, and an error under --strict", () => {
  const project = makeFolder(BOOK);
  expect(project.run("resolve triage")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("prompts/fragments/persona.md:1"),
  });
  expect(project.json("resolve triage --strict")).toMatchObject({
    code: 2,
    error: { code: "missing-variable", line: 1 },
  });
});

test("a guard that had nothing to stop shows only under --explain", () => {
  const project = makeFolder({ ...BOOK, "prompts/rules/triage.yaml": "base: sort\nrules: [forbid: warm]" });
  expect(project.run("resolve triage --strict")).toMatchObject({ code: 0, stderr: "" });
  expect(project.run("resolve triage --explain").stderr).toContain("forbid-absent");
});

test("--as spells media and settings as each provider does, and a declared model chooses nothing", () => {
  const project = makeFolder({
    "promptbook.json": '{ "sources": [{ "files": "*.prompt", "syntax": "dotprompt" }] }',
    "p.prompt":
      '---\nmodel: openai/declared\nconfig: { maxOutputTokens: 9 }\n---\nSee {{media url="https://example.com/a.png"}}',
  });
  const [text, url] = [{ type: "text", text: "See " }, "https://example.com/a.png"];
  expect(project.json("resolve p --as openai").request).toEqual({
    messages: [{ role: "user", content: [text, { type: "image_url", image_url: { url } }] }],
    max_tokens: 9,
  });
  expect(project.json("resolve p --model anthropic/chosen").request).toMatchObject({
    model: "chosen",
    messages: [{ role: "user", content: [text, { type: "image", source: { type: "url", url } }] }],
    max_tokens: 9,
  });
});

test("--as gives each provider's request", () => {
  const project = makeFolder({
    ...BOOK,
    "prompts/fragments/ask.md": "---\nrole: user\n---\nHello",
    "prompts/rules/chat.yaml": "base: [warm, ask]\nrules: [{ when: { late: yes }, add: terse, after: ask }]",
  });
  const user = { role: "user", content: "Hello" };
  expect(JSON.parse(project.run("resolve chat --as openai").stdout)).toEqual({
    messages: [{ role: "system", content: "Be warm." }, user],
  });
  expect(JSON.parse(project.run("resolve chat --as anthropic").stdout)).toEqual({
    system: "Be warm.",
    messages: [user],
  });
  const late = project.run("resolve chat --as anthropic --ctx late=yes");
  expect(JSON.parse(late.stdout).system).toBe("Be warm.\n\nKeep it short.");
  expect(late.stderr).toContain("system-moved");
});

test("--rev renders an earlier revision, with that revision's fixture", () => {
  const project = makeRepo().write({ "prompts/fragments/terse.md": "New.", "prompts/fixtures/short.yaml": null });
  project.commit();
  expect(project.run("resolve reply --fixture short --rev HEAD~1").stdout).toBe(TERSE);
});

test("the project is found from below, and a prompt can be named by its path from there", () => {
  const project = makeFolder({ ...BOOK, "promptbook.json": "{}" });
  expect(project.run("resolve ../rules/reply.yaml --fixture short.yaml", { cwd: "prompts/fixtures" }).stdout).toBe(
    TERSE,
  );
  project.write({ "promptbook.json": null });
  expect(makeFolder().run(["--dir", project.path("prompts"), "resolve", "reply", "--fixture", "short"]).stdout).toBe(
    TERSE,
  );
});

test.each([
  ["resolve repyl", "unknown-prompt", "Did you mean `reply`?"],
  ["resolve reply --fixture shrot", "unknown-fixture", "Did you mean `short`?"],
  ["resolve reply --ctx tone", "bad-usage", "KEY=VALUE"],
  ["resolve reply --ctx-file gone.json", "unreadable-file", "gone.json"],
  ["resolve reply --as gemini", "bad-usage", "openai, anthropic"],
  ["resolve reply --rev HEAD", "not-a-repository", "git init"],
  ["resolve", "bad-usage", "prompt"],
  ["ls --dir gone", "no-such-folder", "gone"],
  ["reslove reply", "unknown-command", "Did you mean `resolve`?"],
])("`%s` fails with 2 and one JSON document", (command, code, hint) => {
  expect(makeFolder(BOOK).json(command)).toMatchObject({
    code: 2,
    error: { code, message: expect.stringContaining(hint) },
  });
});

test("ls gives inputs, axes and who uses each fragment, and goes on past a broken file", () => {
  const project = makeFolder({ ...BOOK, "prompts/rules/bad.yaml": "base: [", "prompts/fragments/spare.md": "Spare." });
  const { code, prompts, fragments } = project.json("ls");
  expect(code).toBe(2);
  expect(prompts).toMatchObject([
    { name: "bad", broken: true },
    { name: "reply", file: "prompts/rules/reply.yaml", inputs: ["company"], axes: { tone: ["terse"] }, broken: false },
    { name: "triage", cases: ["ticket"] },
  ]);
  expect(fragments.find(({ id }) => id === "persona").usedBy).toEqual(["reply", "triage"]);
  expect(project.run("ls").stdout).toMatch(/spare +unused/);
});

test("variables that the YAML parser takes for debugging change no output", () => {
  const project = makeFolder(BOOK);
  const { stdout } = project.run("resolve reply", { env: { LOG_TOKENS: "1", LOG_STREAM: "1" } });
  expect(stdout).not.toBe("");
  expect(stdout).toBe(project.run("resolve reply").stdout);
});
