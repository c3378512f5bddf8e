import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { listSnapshotCases } from "../../src/analysis/space/generate.js";
import { render } from "../../src/core/render/engines.js";
import { Project } from "../../src/repo/project.js";
import { APPLICATION, SETTINGS } from "../support/application.js";
import { SECTIONED, VOICE } from "../support/books.js";
import { BIN, makeFolder, makeRepo, ROOT } from "../support/project.js";

const TSCONFIG = {
  compilerOptions: { strict: true, noEmit: true, module: "nodenext", checkJs: true, types: [], skipLibCheck: true },
};

/** A project that has our package as it is shipped, and none of its dependencies. */
function makeConsumer(files: object = {}) {
  const project = makeFolder({
    ...files,
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify(TSCONFIG),
  });
  const home = "node_modules/git-promptbook";
  return project
    .copy(join(ROOT, "dist"), `${home}/dist`)
    .write({ [`${home}/package.json`]: readFileSync(join(ROOT, "package.json")) });
}

/** The lines of `app.ts` that do not type-check, and any other complaint whole. */
function typeCheck(project) {
  const { stdout } = project.exec(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc")]);
  const lines = project.read("app.ts").split("\n");
  return stdout
    .split("\n")
    .filter((line) => /^\S/.test(line))
    .map((line) => lines[Number(/^app.ts\((\d+)/.exec(line)?.[1]) - 1] ?? line);
}

function compile(project, contents, minify = false) {
  const options = {
    bundle: true,
    write: false,
    format: "iife",
    globalName: "app",
    platform: "neutral",
    minify,
  } as const;
  return buildSync({ ...options, stdin: { contents, resolveDir: project.dir } }).outputFiles[0].text;
}

function addExamples(project) {
  for (const format of ["prompd", "prompt-yaml", "registry"])
    project.copy(join(ROOT, "examples", format, "prompts"), "prompts");
  return project;
}

test.each(["prompts.ts", "prompts.js"])("%s type-checks, and refuses wrong names and contexts", (out) => {
  const wrong = [
    'render("recomend", { liked: [] });',
    'render("recommend", {});',
    'render("recommend", { liked: [], age: "baby" });',
    'render("recommend", { liked: [], count: "3" });',
    'render("recommend", { liked: [], agee: "teen" });',
    'render("desk");',
    'render("guide", { selections: { personas: "poet" } });',
    'render("guide", {}, { route: "long" });',
    'render("desk", { name: "A" }, { tag: "none" });',
  ];
  const right = [
    'import { render } from "./prompts.js";',
    'export const text: string = render("recommend", { liked: ["A"], age: "teen" }).text;',
    'render("guide");',
    'render("guide", { exhibit: "a", selections: { personas: "scholar" } }, { route: "caption", seed: 1 });',
    'render("desk", { name: "A" }, { open: ["help/orders"] });',
  ];
  const odd = { "prompts/rules/odd.yaml": 'name: "it\'s */ \\\\ \\u2028"\nbase: [legal]' };
  const project = addExamples(makeConsumer({ ...SECTIONED, ...odd, "app.ts": [...right, ...wrong].join("\n") }));
  expect(project.run(["bundle", "--out", out]).code).toBe(0);
  expect(typeCheck(project)).toEqual(wrong);
});

test("with no Node built-ins and no code generation, a bundle renders every case as the CLI does", async () => {
  const project = addExamples(makeConsumer(SECTIONED).copy(join(ROOT, "prompts"), "prompts"));
  project.run(["override", "set", "recommend", "response", "--tag", "b", "--text", "Name {{ count }}."]);
  expect(project.run("bundle").code).toBe(0);
  const script = `${compile(project, 'export * from "./prompts.generated.ts"')}; app`;
  const app = runInNewContext(script, {}, { contextCodeGeneration: { strings: false, wasm: false } });

  const book = await new Project(project.dir).load();
  const values = { card: "L000001", liked: ["A"], recipe: "Twenty characters or so.", occasion: "tea" };
  const cases = book.prompts.flatMap((prompt) =>
    listSnapshotCases(prompt, book.settings).map(({ context }) => ({
      prompt,
      context: prompt.params ? { ...values, ...context } : context,
    })),
  );
  expect(cases.length).toBeGreaterThan(25);
  for (const { prompt, context } of cases)
    expect(JSON.stringify(app.render(prompt.name, context))).toBe(JSON.stringify(render(prompt, context)));
  expect(`${app.render("desk", { name: "Ada" }).text}\n`).toBe(project.run("resolve desk --ctx name=Ada").stdout);
  expect(() => app.render("overdue", { card: "7" })).toThrow("L and six digits");
});

test("a bundle of an application's templates renders as Python does, and is typed by their use", () => {
  const wrong = ['render("app/prompts/answer", { docs: "a" });', 'render("app/prompts/answer", { dcos: [] });'];
  const right = [
    'import { render } from "./prompts.js";',
    'render("app/prompts/answer", { company: "Acme", docs: [{ title: "Fares" }], vip: true });',
    'render("config/agent#agent.task_template", { task: "Sort" });',
  ];
  const sources = [...JSON.parse(SETTINGS["promptbook.json"]).sources, { files: "*.txt", syntax: "python-format" }];
  const project = makeConsumer({
    ...APPLICATION,
    "promptbook.json": JSON.stringify({ sources }),
    "app/prompts/values.j2": "{{ 2.0 }} {{ 4 / 2 }} {{ [none, true, 'a'] }} {{ 'full' if items else 'empty' }}\n",
    "score.txt": "{{{score:.2f}}} {name!r}",
    "app.ts": [...right, ...wrong].join("\n"),
  });
  expect(project.run("bundle --out prompts.ts").code).toBe(0);
  expect(typeCheck(project)).toEqual(wrong);

  const script = `${compile(project, 'export * from "./prompts.ts"')}; app`;
  const app = runInNewContext(script, {}, { contextCodeGeneration: { strings: false, wasm: false } });
  expect(app.render("app/prompts/values", { items: [] }).text).toBe("2.0 2.0 [None, True, 'a'] empty");
  expect(app.render("score", { score: 0.5, name: "Ada" }).text).toBe("{0.50} 'Ada'");
  expect(app.render("app/prompts/answer", { company: "Acme", docs: [{ title: "Fares" }], vip: false }).text).toBe(
    "You are a support assistant for Acme.\nBe brief.\nAnswer from these:\n- Fares\n",
  );
});

test("the runtime is at most 15 kB gzipped", () => {
  const code = compile(makeConsumer(), 'export * from "git-promptbook/runtime"', true);
  expect(gzipSync(code).length).toBeLessThanOrEqual(15_000);
});

test("--check fails on drift alone, and a file that is not ours is kept", () => {
  const project = makeFolder({ ...SECTIONED, "mine.ts": "export {};" });
  expect(project.json("bundle --check")).toMatchObject({ code: 1, state: "missing" });
  project.run("bundle");
  expect(project.write({ "prompts/fixtures/f.yaml": "prompt: desk" }).run("bundle --check").code).toBe(0);
  expect(project.edit(VOICE, "warm", "kind").json("bundle --check")).toMatchObject({
    code: 1,
    state: "outdated",
    written: false,
  });
  expect([project.run("bundle --out mine.ts").code, project.read("mine.ts")]).toEqual([1, "export {};"]);
});

test("--watch writes again after a save", async () => {
  const project = makeFolder(SECTIONED);
  const { until } = project.start(process.execPath, [BIN, "bundle", "--watch", "--out", "src/p.ts"]);
  await until("Watching");
  project.edit(VOICE, "warm", "kind");
  await until("Wrote");
  expect(project.read("src/p.ts")).toContain("kind");
});

const DEFINITION = `import { definePrompt, section } from "git-promptbook/code";
import * as z from "zod";
const child = section({ key: "b", params: z.object({ count: z.number().default(1) }), template: "Take $count." });
const main = section({ key: "a", params: z.object({ name: z.string() }), template: "Greet $name.", children: [child] });
export const prompt = definePrompt({ namespace: "shop", key: "hi", sections: [main, section({ key: "c" })] });`;

function linkPackages(project) {
  const links = ["zod", "vitest"].map((name) => [`node_modules/${name}`, { link: join(ROOT, "node_modules", name) }]);
  return project.write({ ...Object.fromEntries(links), "node_modules/git-promptbook": { link: ROOT } });
}

test("the values of a prompt in code are typed", () => {
  const wrong = [
    "prompt.render();",
    "prompt.render({ name: 1 });",
    'prompt.render({ name: "A", count: "2" });',
    "prompt.bind({ count: 2 }).render({});",
  ];
  const right = [
    'prompt.render({ name: "A" });',
    'prompt.bind({ name: "A" }).render();',
    'prompt.bind({ name: "A" }).render({ count: 2 }, { open: [] });',
  ];
  expect(typeCheck(linkPackages(makeConsumer({ "app.ts": [DEFINITION, ...right, ...wrong].join("\n") })))).toEqual(
    wrong,
  );
});

test("the vitest helper puts it among the snapshots, where diff sees it and snapshot leaves it", () => {
  const spec = `${DEFINITION}
import { expectSnapshot } from "git-promptbook/vitest";
import { test } from "vitest";
test("hi", () => expectSnapshot(prompt, "ada", { name: "Ada" }));`;
  const project = linkPackages(makeRepo({ ...SECTIONED, ".gitignore": "node_modules", "hi.test.mjs": spec }));
  const vitest = (...flags) =>
    project.exec(process.execPath, [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", ...flags]).code;
  expect([vitest("-u"), project.run("snapshot --update").code]).toEqual([0, 0]);
  expect(project.read("__snapshots__/@code/shop/hi/ada.txt")).toContain("=== system ===\nGreet Ada.\n\nTake 1.\n");
  project.commit();

  project.edit("hi.test.mjs", "Greet", "Hail");
  expect([vitest(), vitest("-u")]).toEqual([1, 0]);
  expect(project.json("diff").changes).toEqual([{ prompt: "@code/shop/hi", case: "ada", status: "changed" }]);
});

test.each(["handlebars", "dotprompt", "prompty"])(
  "a bundle of the %s example renders each case alike",
  async (format) => {
    const project = makeConsumer({ "app.ts": 'import { render } from "./prompts.js";\nrender("nothing", {});' })
      .copy(join(ROOT, "examples", format))
      .write({
        "prompts/list.prompty":
          "---\ntemplate: { format: mustache }\n---\nuser:\n{{#items}}{{n}}{{/items}}{{#on}}{{on}}{{/on}}",
      });
    expect(project.run("bundle --out prompts.ts").code).toBe(0);
    const { prompts, settings } = await new Project(project.dir).load();
    const cases = prompts.flatMap((prompt) =>
      listSnapshotCases(prompt, settings).flatMap(({ context, origin }) =>
        origin === "fixture" || origin === "sample" ? { prompt, context } : [],
      ),
    );
    const calls = cases.map(({ prompt, context }) => `render("${prompt.name}", ${JSON.stringify(context)});`);
    project.write({ "app.ts": [project.read("app.ts"), ...calls].join("\n") });
    expect(typeCheck(project)).toEqual(['render("nothing", {});']);

    const app = runInNewContext(
      `${compile(project, 'export * from "./prompts.ts"')}; app`,
      {},
      { contextCodeGeneration: { strings: false, wasm: false } },
    );
    const more = prompts
      .filter(({ name }) => name === "prompts/list")
      .map((prompt) => ({ prompt, context: { items: [{ n: 1 }], on: true } }));
    expect(cases).not.toEqual([]);
    for (const { prompt, context } of [...cases, ...more]) {
      const { messages, tools, settings: declared, hash } = render(prompt, context);
      expect(JSON.parse(JSON.stringify(app.render(prompt.name, context)))).toMatchObject(
        JSON.parse(JSON.stringify({ messages, tools, settings: declared, hash })),
      );
    }
  },
);
