// An application's own Jinja templates, named under `sources`. The cost of an edit should follow the edit, and not their number.
import { appendFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, promptbook, run, scratch } from "./measure.js";
import { commitAll } from "./setup.js";

const PARTIALS = 20;

function writeTemplate(n) {
  return `{% include "_policy_${n % PARTIALS}.j2" %}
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
}
