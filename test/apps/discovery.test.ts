import { expect, test } from "vitest";
import { Project } from "../../src/repo/project.js";
import { APPLICATION, WEB_APPLICATION } from "../support/application.js";
import { makeRepo } from "../support/project.js";

test("with no settings, the commands that only read use what is found, say so, and write nothing", () => {
  const project = makeRepo(APPLICATION).edit("app/prompts/_tone.j2", "brief", "thorough");
  const before = project.tree();
  for (const command of ["ls", "resolve answer", "diff", "lint", "coverage"]) {
    const { code, stderr } = project.run(command);
    expect({ command, code }).toEqual({ command, code: 0 });
    expect(stderr).toMatch(/No promptbook.json, so this uses the (5 files in which prompts|prompts that) were found/);
  }
  expect(project.run("resolve answer").stdout).toContain("Be thorough.");
  expect(project.tree()).toEqual(before);
});

test("with no settings, a command that writes points to init", () => {
  const project = makeRepo(APPLICATION).edit("app/prompts/_tone.j2", "brief", "thorough");
  const before = project.tree();
  for (const command of ["snapshot", "bundle", "commit -m Why", "override seed answer --tag a"]) {
    const { code, stderr } = project.run(command);
    expect({ command, code }).toEqual({ command, code: 2 });
    expect(stderr).toContain("promptbook init");
  }
  expect(project.tree()).toEqual(before);
});

/** What discovery alone makes prompts of. */
async function findPrompts(files) {
  const project = Object.assign(new Project(makeRepo(files).dir), { onDiscovery: () => {} });
  return (await project.load()).prompts.map(({ name }) => name);
}

test("a web application has no prompts", async () => {
  expect(await findPrompts(WEB_APPLICATION)).toEqual([]);
});

test("prompts are told from all that is around them", async () => {
  const prompts = {
    // A task's name is no reason to pass over a prompt, and neither is an empty file.
    "bot/prompts/docs/changelog.j2": "Summarize the following commits: {{ commits }}\n",
    "bot/prompts/page.j2": 'Describe <div class="{{ kind }}">.\n',
    "bot/prompts/empty.j2": "",
    "bot/prompts/README.md": "You are an engineer who wants to add a prompt. Read on.\n",
    "engine/preprompts/clarify": "Given the following instructions, ask one question.\n",
    "flows/chat/reply.jinja2": "# system:\nBe kind.\n\n# user:\n{{ question }}\n",
    "skills/Joke/skprompt.txt": "Do not explain the joke. Tell one about {{$input}}.\n",
    "crew/config/agents.yaml":
      "writer:\n  role: Staff writer for {topic}\n  backstory: You are a seasoned writer, known for short sentences.\n",
    "tests/requests/hello.json": '{ "model": "m", "messages": [{ "role": "user", "content": "Hello" }] }',
  };
  expect(await findPrompts({ ...WEB_APPLICATION, ...prompts })).toEqual([
    "bot/prompts/docs/changelog",
    "bot/prompts/empty",
    "bot/prompts/page",
    "crew/config/agents#writer.backstory",
    "crew/config/agents#writer.role",
    "engine/preprompts/clarify",
    "flows/chat/reply",
    "skills/Joke/skprompt",
    "tests/requests/hello",
  ]);
});

test.each([
  ["es/prompts/resumen.txt", "Resume el texto en dos frases.\n", ""],
  ["bot/system_prompt.txt", "Help customers with their orders.\n", ""],
  ["bot/personas/pirate.txt", "You are a pirate. Speak like one.\n", ""],
  ["svc/llm/templates/sum.jinja", "Summarize the following text: {{ text }}\n", ""],
  ["src/main/resources/prompts/qa.st", "Question: {question}\n", ""],
  ["app/prompts/label.erb", "Label this ticket: <%= ticket %>\n", ""],
  ["chains/joke.yaml", "input_variables: [kind]\ntemplate: Tell me a {kind} joke.\n", "#template"],
  ["appsettings.json", '{ "Chat": { "SystemPrompt": "Help people find products." } }', "#Chat.SystemPrompt"],
  ["bot.toml", '[llm]\nmodel = "m"\nsystem_message = "Be brief and kind."\n', "#llm.system_message"],
])("%s is found by its place or its key", async (file, text, key) => {
  expect(await findPrompts({ ...WEB_APPLICATION, [file]: text })).toEqual([file.replace(/\.\w+$/, key)]);
});

test("the place alone can tell a prompt: below a folder of prompts, hidden or not, or in a BAML function", async () => {
  const files = {
    "bot/prompts/system/chat.txt": "Keep every reply warm and short.\n",
    ".prompts/tone.md": "Keep every reply warm and short.\n",
    ".github/prompts/triage.prompt.yml": "model: m\nmessages:\n  - role: user\n    content: Sort it.\n",
    ".editor/prompts/review.md": "You are a code reviewer.\n",
    ".prompts/.cache/old.md": "You are a code reviewer.\n",
    "baml_src/clients.baml": "client<llm> Fast {\n  provider local\n}\n",
    "baml_src/sort.baml": 'function Sort(text: string) -> string {\n  prompt #"\n    Sort {{ text }}\n  "#\n}\n',
  };
  expect(await findPrompts(files)).toEqual([
    ".github/prompts/triage.prompt",
    ".prompts/tone",
    "baml_src/sort",
    "bot/prompts/system/chat",
  ]);
  expect(makeRepo(files).run("resolve sort").stdout).toContain("Sort {{ text }}");
});

test("templates get the same settings, though a task's folder has the word prompt in its name", () => {
  const project = makeRepo({
    "kit/templates/prompt_task/system.j2": "{% if rules %}\n{{ rules }}\n{% endif %}\n",
    "kit/templates/summary/user.j2": "Summarize the following text: {{ text }}\n",
    "kit/util/render.py": "env = Environment(trim_blocks=True)\n",
  });
  project.run("init");
  expect(JSON.parse(project.read("promptbook.json")).sources).toEqual([
    { files: "kit/templates/**/*.j2", syntax: "jinja", trimBlocks: true },
  ]);
});

test("what git ignores is not found", async () => {
  const files = { ...APPLICATION, ".gitignore": "config/\n" };
  expect((await findPrompts(files)).filter((name) => !name.startsWith("app/"))).toEqual([]);
});

test("Handlebars, Dotprompt and Prompty are told from each other, and from a .prompt in Jinja", async () => {
  const files = {
    "web/prompts/answer.hbs": "{{#if a}}{{a}}{{/if}}",
    "old/prompts/list.mustache": "{{#items}}{{name}}{{/items}}",
    "web/render.js": "Handlebars.compile(text, { noEscape: true });",
    "genkit/prompts/menu.prompt": "---\nmodel: m\n---\n{{> voice}}",
    "genkit/prompts/plain.prompt": "Greet {{name}}.",
    "genkit/prompts/shared/_voice.prompt": "Be kind.",
    "python/prompts/loop.prompt": "{% for x in xs %}{{ x }}{% endfor %}",
    "python/prompts/plain.prompt": "Greet {{ name }}.",
    "emails/draft.prompty": "---\nmodel: m\n---\nuser:\n{{ q }}",
  };
  const project = makeRepo(files);
  expect(project.run("init").code).toBe(0);
  expect(JSON.parse(project.read("promptbook.json")).sources).toEqual([
    { files: "emails/draft.prompty", syntax: "prompty" },
    { files: "genkit/prompts/**/*.prompt", syntax: "dotprompt" },
    { files: "old/prompts/*.mustache", syntax: "handlebars", compat: true },
    { files: "python/prompts/*.prompt", syntax: "jinja" },
    { files: "web/prompts/*.hbs", syntax: "handlebars", noEscape: true },
  ]);
  expect(project.run("resolve menu").stdout).toBe("Be kind.\n");
});

test("each .prompty of the project's own is found, beside a copy that is not", async () => {
  const paths = ["app/a/chat.prompty", "app/b/security.prompty", "app/docs/ask.prompty", "app/build/chat.prompty"];
  const files = Object.fromEntries(paths.map((path) => [path, "---\nmodel: m\n---\nHi"]));
  expect(await findPrompts(files)).toEqual(["app/a/chat", "app/b/security", "app/docs/ask"]);
});

test("the braces of LaTeX are not taken for fields", () => {
  const text = "You are an expert in LaTeX. Start with \\documentclass[a4]{article} and \\begin{document}.";
  expect(makeRepo({ "prompts/tex.md": text }).json("resolve tex").text).toBe(text);
});

test("a file that code loads into a prompt is one wherever it lies, and is read as the code reads it", () => {
  const project = makeRepo({
    "docs/house.md": "Pitches are written as {row}-{number}.\n",
    "docs/other.md": "Pitches are small and green.\n",
    "data/ask.txt": "Ask about {topic} today.\n",
    "app/tools/db/instructions.jinja2": "Query the {{ table }} table first.\n",
    "cmd/skills/guide.md": "Keep it short for them.\n",
    "cmd/main.go": "package main\n//go:embed skills/*\nvar systemPrompts embed.FS\n",
    "app/agent.py": [
      'send({"role": "system", "content": open("docs/house.md").read()})',
      'send({"role": "user", "content": Path("data/ask.txt").read_text().format(topic=t)})',
      "",
    ].join("\n"),
  });
  const names = ["app/tools/db/instructions", "cmd/skills/guide", "data/ask", "docs/house"];
  expect(project.json("ls").prompts.map(({ name }) => name)).toEqual(names);
  expect(project.json("resolve house").text).toBe("Pitches are written as {row}-{number}.\n");
  expect(project.json("resolve data/ask --ctx topic=tides").text).toBe("Ask about tides today.\n");
  for (const [file, text] of Object.entries<string>(project.tree()))
    if (!/\.(?:py|go)$/.test(file)) project.write({ [file]: `${text}Mind the gap.\n` });
  project.commit();
  expect(project.json("diff HEAD^!")).toMatchObject({
    prompts: names.map((name) => ({ name })),
    setAside: [{ file: "docs/other.md" }],
  });
});

test("recordings, results and stop sequences are no prompts", async () => {
  const request = { model: "m", messages: [{ role: "system", content: "You are a helpful assistant." }] };
  const files = {
    "tests/llm/traces/one.json": JSON.stringify(request),
    "tests/llm/case_1/prompt.yaml": "user_prompt: You are a helpful assistant. What is wrong with the pod?\n",
    "runs/2024/call.json": JSON.stringify({ ...request, usage: { prompt_tokens: 9 } }, null, 2),
    "bench/eval_results/prompts.json": JSON.stringify({
      prompt: "You are a helpful assistant. Answer the user's question.",
    }),
    "prompts/Chat/config.json": JSON.stringify({
      completion: { stop_sequences: ["Human says this:", "The AI says {that}:"] },
    }),
  };
  expect(await findPrompts(files)).toEqual([]);
});

test("a guide among the prompts is passed over, and a guessed syntax that does not fit is text", () => {
  const project = makeRepo({
    "prompts/STYLE.md": "Wrap optional text in `{% if … %}`, and keep it short.\n",
    "prompts/teach.md": "You are a tutor. Explain what `{% if … %}` does.\n",
    "prompts/ci.md": "You are a build engineer. Explain `${{ matrix.os }}` to the user.\n",
  });
  expect(project.run("init").code).toBe(0);
  expect(project.json("ls").prompts.map(({ name }) => name)).toEqual(["prompts/ci", "prompts/teach"]);
  expect(project.json("resolve ci").text).toContain("`${{ matrix.os }}`");
});

test("many files of one kind get one entry with no place in a list, and `exclude` is remembered", () => {
  const toolset = (name) =>
    `sets:\n  ${name}:\n    owner: team-${name}\n    user_prompt:\n      - You are an expert. Check the {{ item }}.\n      - You are an expert. Say {{ so.\n`;
  const project = makeRepo(
    Object.fromEntries(["a", "b", "c", "d", "e"].map((name) => [`app/sets/${name}.yaml`, toolset(name)])),
  );
  expect(project.json("init").found.sources).toEqual([
    { files: "app/sets/*.yaml", keys: "**.user_prompt.*", syntax: "text" },
  ]);
  project.write({ "lab/prompts/try.txt": "You are a tutor.\n" });
  expect(project.json("init").found.files).toEqual(["lab/prompts/try.txt"]);
  project.edit("promptbook.json", '"sources"', '"exclude": ["lab/**", "app/sets/e.yaml"], "sources"');
  expect(project.json("init").found).toBeUndefined();
  expect(project.json("ls").prompts).toHaveLength(8);
});

test("init that finds nothing says what it looked for", () => {
  expect(makeRepo({ "a.py": "x = 1\n" }).run("init").stdout).toMatch(
    /No prompts were found.*It looked at templates.*python/s,
  );
});

test("the code's options are found whatever git's config, and those that we lack are named", () => {
  const project = makeRepo({
    "app/prompts/ask.j2": "{% if a %}\nAsk.\n{% endif %}\n",
    "app/mail/prompts/say.j2": "Say {{ a }}.\n",
    "app/mail/env.py": 'env = Environment(\n    variable_start_string="<<",\n    autoescape=select_autoescape(),\n)\n',
    "app/render.py": "env = Environment(trim_blocks=True, autoescape=True)\n",
  });
  project.git("config", "submodule.recurse", "true");
  const { found, warnings } = project.json("init");
  expect(found.sources).toContainEqual(expect.objectContaining({ trimBlocks: true }));
  expect(warnings.map(({ code, file, line }) => `${code} ${file}:${line}`).sort()).toEqual([
    "unsupported-option app/mail/env.py:2",
    "unsupported-option app/render.py:1",
  ]);
});
