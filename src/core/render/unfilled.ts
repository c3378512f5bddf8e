import { remember } from "../model/collections.js";
import { lookUp } from "../model/context.js";
import { countNewlines } from "../model/rendered.js";
import type { Wording } from "../model/sections.js";
import { walk } from "../model/template.js";
import { remark } from "./holes.js";
import type { Job } from "./job.js";
import { partsOf } from "./template.js";

// Text that looks like a variable in another syntax than its fragment's, and so is sent as it stands.

interface Lookalike {
  written: string;
  variable: string;
  line: number;
}

const NAME = String.raw`([A-Za-z_][\w.]{0,200})`;
const IN_PLAIN = new RegExp(
  String.raw`\{\{-? ?${NAME}[^{}\n]{0,200}\}\}|\{%-? ?(?:if (?:not )?|for [\w, ]{1,80} in )${NAME}[^{}\n]{0,200}%\}|(?<![$\\{])\{${NAME}\}|\$([A-Za-z_]\w{0,200})`,
  "g",
);
const IN_TEMPLATE = new RegExp(String.raw`(?<!\\)\$\{${NAME}\}`, "g");

const scanned = new WeakMap<Wording, Lookalike[]>();

function scan(wording: Wording): Lookalike[] {
  const { templates, flat } = wording;
  const texts = templates ? [] : partsOf(wording).filter(({ variable }) => variable === undefined);
  walk(templates?.[0]?.nodes ?? [], { node: (node) => void (node.type === "text" && texts.push(node)) });
  return texts.flatMap(({ text, line }) => {
    let [from, below] = [0, 0];
    return Array.from(text.matchAll(templates ? IN_TEMPLATE : IN_PLAIN), ({ 0: written, index, ...groups }) => {
      below += flat ? 0 : countNewlines(text, from, index);
      from = index;
      return { written, variable: groups[1] ?? groups[2] ?? groups[3] ?? groups[4] ?? "", line: line + below };
    });
  });
}

function advise({ written, variable }: Lookalike, isTemplate: boolean): string {
  if (isTemplate) return `Write {{ ${variable} }}, or remove \`template\` from the front matter.`;
  const asTemplate = "add `template: nunjucks` to the front matter";
  if (written.startsWith("{%")) return `To run it, ${asTemplate}.`;
  return `Write \${${variable}}${written.startsWith("{{") ? `, or ${asTemplate}` : ""}.`;
}

/** Only a name that the context has is remarked on: prompts also teach these syntaxes. */
export function remarkOnUnfilled(wording: Wording, job: Job): void {
  for (const found of remember(scanned, wording, () => scan(wording))) {
    const { written, variable, line } = found;
    if (lookUp(job.context, variable) === undefined) continue;
    const message = `\`${written}\` is sent as it stands, although \`${variable}\` has a value.`;
    const fix = advise(found, wording.templates !== undefined);
    job.warnings.push(remark("unfilled-variable", message, { file: wording.file, line, fix }));
  }
}
