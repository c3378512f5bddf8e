// An application's own Jinja templates, named under `sources`. The cost of an edit should follow the edit, and not their number.
import { appendFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { NAME, peer } from "./commands.js";
import { compare, promptbook, run, scratch } from "./measure.js";
import { commitAll, makeBook } from "./setup.js";

const PARTIALS = 20;

function writeTemplate(n) {
  return `{% include "_shared.j2" %}
{% include "_policy_${n % PARTIALS}.j2" %}
You are the assistant of desk ${n}. Answer the customer's question briefly, and cite the order.
{% if customer.vip %}
Offer a call from desk ${n}.
{% endif %}
{% for order in orders %}
- {{ order.id }}: {{ order.status }}
{% endfor %}
Question: {{ question }}
`;
}

/** Set up by `init`, and committed with its snapshots. */
function makeTemplates(count) {
  const cwd = join(scratch, `templates-${count}`);
  mkdirSync(join(cwd, "app/prompts"), { recursive: true });
  const write = (name, text) => writeFileSync(join(cwd, "app/prompts", name), text);
  write("_shared.j2", "Never promise a date.\n");
  for (let n = 0; n < PARTIALS; n++) write(`_policy_${n}.j2`, `You work for {{ company }}. Follow policy ${n}.\n`);
  for (let n = 0; n < count; n++) write(`desk_${n}.j2`, writeTemplate(n));
  for (const command of ["init", "snapshot"]) run(process.execPath, promptbook(cwd, command).args, { cwd });
  commitAll(cwd);
  return cwd;
}

export async function benchTemplates() {
  const [large, small] = [makeTemplates(2000), makeTemplates(200)];
  const check = promptbook(large, "snapshot", "--check");
  const cold = { ...check, before: () => rmSync(join(large, ".git/promptbook"), { recursive: true, force: true }) };
  await compare("`snapshot --check`, 2,000 Jinja templates, warm", check, "with no cache", cold, 0.33, 3);

  const [mine, baseline] = [large, small].map((cwd) => {
    appendFileSync(join(cwd, "app/prompts/desk_7.j2"), "One more line.\n");
    return { ...promptbook(cwd, "diff", "--exit-code"), status: 1 };
  });
  await compare("`diff`, an edit to one of 2,000 Jinja templates", mine, "one of 200", baseline, 1.5);

  run("git", ["checkout", "-q", "."], { cwd: large });
  appendFileSync(join(large, "app/prompts/_shared.j2"), "One more line.\n");
  await compare(
    "`diff`, an edit to a partial that they all share",
    { ...mine, memory: 400 },
    NAME,
    peer(makeBook(2000)),
    0.6,
    3,
  );
}

/** One template of so many paragraphs, each with a branch, and an edit to every fiftieth. */
function makeLong(paragraphs) {
  const cwd = join(scratch, `long-${paragraphs}`);
  const writeParagraph = (n, word) =>
    `Rule ${n}: answer {{ customer.name }} briefly.\n{% if case_${n} %}\nIn case ${n}, ${n % 50 ? "ask" : word} first.\n{% endif %}\n`;
  const write = (word) =>
    writeFileSync(
      join(cwd, "prompt.j2"),
      Array.from({ length: paragraphs }, (_, n) => writeParagraph(n, word)).join("\n"),
    );
  mkdirSync(cwd);
  writeFileSync(
    join(cwd, "promptbook.json"),
    '{ "formatVersion": 2, "sources": [{ "files": "*.j2", "syntax": "jinja" }] }',
  );
  write("ask");
  commitAll(cwd);
  write("check");
  return { ...promptbook(cwd, "diff", "--exit-code"), status: 1 };
}

export async function benchLength() {
  await compare("`diff`, a template of 5,000 lines", makeLong(1000), "one of 500", makeLong(100), 4);
}
