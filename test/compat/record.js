// Records what a release wrote and printed, for compat.test.ts: node test/compat/record.js BUILT_CHECKOUT FOLDER
// Run it once for a release. Recording again with a newer build would hide the breaks that the test is there to find.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { listExports, listFields, listFlags, runCommands } from "./surface.js";

const [release, out] = process.argv.slice(2).map((path) => resolve(path));
const dir = mkdtempSync(join(tmpdir(), "promptbook-"));
Object.assign(process.env, { GIT_CONFIG_GLOBAL: join(dir, "none"), GIT_CONFIG_NOSYSTEM: "1" });
for (const role of ["AUTHOR", "COMMITTER"])
  Object.assign(process.env, { [`GIT_${role}_NAME`]: "Test Author", [`GIT_${role}_EMAIL`]: "author@example.com" });

const git = (...args) => execFileSync("git", args, { cwd: dir, encoding: "utf8" });
const run = (...args) => execFileSync(process.execPath, [join(release, "bin/run.js"), ...args], { cwd: dir });
const read = (file) => readFileSync(join(dir, file), "utf8");
function write(files) {
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), text);
  }
}
function commit(message) {
  git("add", "-A");
  git("commit", "-qm", message);
}
function edit(file, from, to) {
  write({ [file]: read(file).replace(from, to) });
  run("commit", "-m", `Say ${to}`);
}

for (const format of ["prompd", "prompt-yaml", "registry"])
  cpSync(join(release, "examples", format, "prompts"), join(dir, "prompts"), { recursive: true });
write({
  ".gitignore": "node_modules\n",
  "gates/short/gate.yaml": "name: Short\nguidance: Under a page.\nactivation: { prompt_categories: [kitchen] }\n",
  "prompts/fragments/persona.md": "You work for ${company}.\nBe friendly.\nRefund up to ${limit}.\n",
  "prompts/fragments/warm.md": "Be warm.\n",
  "prompts/fragments/terse.md": "Keep it short.\n",
  "prompts/fragments/orders.md": `---
title: Orders
template: nunjucks
tools:
  - name: find_order
    description: Finds an order.
    parameters: { type: object, properties: { id: { type: string }, archived: { type: boolean } } }
---
{% for order in orders %}{{ order.id }} costs {{ order.total }}.
{% endfor %}{% if count > 5 %}There are more.{% endif %}
`,
  "prompts/rules/reply.yaml": `base: [persona, warm]
rules:
  - { when: { tone: terse }, replace: { warm: terse } }
  - { when: { child: true }, forbid: warm }
expect: [{ always: persona }]
`,
  "prompts/rules/support.yaml": `version: 1.0.0
base: [persona, orders]
params:
  - { name: company, default: Acme }
  - { name: limit, type: number, default: 50.0 }
  - { name: orders, type: array, default: [] }
  - { name: count, type: integer, default: 1, max: 20 }
generation: { temperature: 0.20 }
output: { type: object, properties: { reply: { type: string }, escalate: { type: boolean } } }
`,
  "prompts/fixtures/plain.yaml": "prompt: reply\ncontext: { company: Café 007, limit: 10.50, zip: 00123 }\n",
  "prompts/fixtures/tagged.yaml": "prompt: reply\ncontext: { company: Acme, limit: 5 }\n",
  "prompts/fixtures/two.json": '{ "prompt": "support", "context": { "orders": [{ "id": "A", "total": 9.90 }] } }\n',
});
git("init", "-qb", "main");
run("init", "--hook");
commit("Start");
edit("prompts/fragments/persona.md", "friendly", "exact");
edit("prompts/fragments/orders.md", "costs", "comes to");
edit("prompts/shared/table.md", /\n$/, "\nNo nuts.\n");
run("override", "seed", "support", "--tag", "b");
run("override", "set", "support", "find_order", "--tag", "b", "--text", "Looks an order up.");
run("override", "set", "reply", "warm", "--tag", "b", "--text", "Be kind.");
write({ "prompts/fixtures/tagged.yaml": `${read("prompts/fixtures/tagged.yaml")}tag: b\n` });
run("commit", "-m", "Try other wording");
run("bundle", "--out", "bundle.mjs");

// Only the viewer writes comments, so this calls the module that it does.
const outfile = join(release, "dist/comments.js");
buildSync({
  entryPoints: [join(release, "src/annotations/queue.ts")],
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
  outfile,
});
const [{ addAnnotation }, library] = [await import(outfile), await import(join(release, "dist/index.js"))];
const [book, context] = [await library.loadBook(dir), { company: "Acme" }];
const rendered = library.resolve(book, "reply", context);
const start = rendered.text.indexOf("Be exact.");
await addAnnotation({ root: dir }, book, rendered, { comment: "Too curt?", context, start, end: start + 9 });
commit("Add the bundle and a comment");

const { prompts } = JSON.parse(run("ls", "--json"));
const hashes = Object.fromEntries(
  prompts.map(({ name }) => [name, JSON.parse(run("descriptor", name, "--json")).hash]),
);
mkdirSync(out, { recursive: true });
writeFileSync(join(out, "history.txt"), git("fast-export", "main"));
writeFileSync(join(out, "pre-commit"), read(".git/hooks/pre-commit"));
const results = Object.entries(runCommands(join(release, "bin/run.js"), dir));
const surface = {
  hashes,
  exports: await listExports(release),
  flags: await listFlags(release),
  commands: Object.fromEntries(
    results.map(([line, { code, json }]) => [line, { code, fields: listFields(json).join(" ") }]),
  ),
};
writeFileSync(join(out, "surface.json"), `${JSON.stringify(surface, null, 2)}\n`);
rmSync(dir, { recursive: true });
