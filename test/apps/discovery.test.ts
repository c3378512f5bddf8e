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
    expect(stderr).toContain("No promptbook.json, so this uses the 5 files in which prompts were found.");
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
