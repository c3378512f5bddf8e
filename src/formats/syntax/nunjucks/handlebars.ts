import { groupBy, unique } from "../../../core/model/collections.js";
import { type Diagnostic, error } from "../../../core/model/diagnostic.js";
import { listSome } from "../../../core/model/wording.js";

const TAG = /\{\{~?\s*(?:([#/])\s*([a-z]+)|(else|this|!|>|@[a-z]+|\.\.\/))([^{}]{0,500})\}\}/y;

function toCondition(written: string): string {
  const text = written
    .replace(/@(first|last)\b/g, "loop.$1")
    .replace(/\bthis\b/g, "item")
    .replaceAll("../", "");
  const forms: Record<string, string> = {
    eq: "$1 == $2",
    ne: "$1 != $2",
    or: "$1 or $2",
    and: "$1 and $2",
    includes: "$2 in $1",
  };
  const [, helper = "", rest = ""] = /^\((eq|ne|or|and|includes) ([^()]*)\)$/.exec(text) ?? [];
  return helper ? rest.replace(/^("[^"]*"|\S+) +(.*)$/, forms[helper] as string) : text;
}

function spellOpening(name: string, argument: string): string {
  const condition = toCondition(argument);
  if (name === "each") return `{% for item in ${condition} %} … {% endfor %}`;
  if (name === "unless") return `{% if not ${condition.includes(" ") ? `(${condition})` : condition} %} … {% endif %}`;
  if (name === "default") return "{% else %}";
  if (name === "if") return `{% if ${condition} %} … {% endif %}`;
  if (/^["']/.test(argument)) return `{% elif … == ${argument} %}`;
  return `{% if ${condition} == "a" %} … {% elif ${condition} == "b" %} … {% endif %}`;
}

function spell([, sign, name = "", word = "", tail = ""]: RegExpExecArray): string {
  const argument = tail.replace(/~$/, "").trim();
  if (sign === "#") return spellOpening(name, argument);
  if (sign === "/") return name === "each" ? "{% endfor %}" : "{% endif %}";
  if (word === "else") return argument ? `{% elif ${toCondition(argument.replace(/^if\s+/, ""))} %}` : "{% else %}";
  if (word === "!") return "{# a comment #}";
  if (word === ">") return `{% include "${argument}" %}`;
  if (word === "this") return `{{ item${argument} }}`;
  return word === "../" ? `{{ ${argument} }}` : `{{ loop.${word === "@index" ? "index0" : word.slice(1)} }}`;
}

export interface ForeignTag {
  tag: string;
  /** Such as `#if`. */
  form: string;
  spelling: string;
}

/** One error for each form, at its first line. Closing tags go without saying. */
export function describeForeign(tags: readonly (ForeignTag & { line: number })[], file: string): Diagnostic[] {
  const opening = tags.filter(({ form }) => !form.startsWith("/"));
  return [...groupBy(opening.length > 0 ? opening : tags, ({ form }) => form).values()].map(
    ([{ tag, spelling, line }, ...rest]) => {
      const lines = unique(rest.map((each) => each.line))
        .filter((each) => each !== line)
        .map(String);
      const more = lines.length > 0 ? ` The same form is on line ${listSome(lines, 20)}.` : "";
      return error("handlebars", `\`${tag}\` is Handlebars syntax.${more}`, {
        file,
        line,
        fix: `In Nunjucks, write ${spelling}`,
      });
    },
  );
}

/** The Handlebars tag that starts at `offset`, if one does, and how Nunjucks says the same. */
export function matchHandlebars(source: string, offset: number): ForeignTag | undefined {
  TAG.lastIndex = offset;
  const match = TAG.exec(source);
  // `{{ elsewhere }}` and `{{ this_week }}` are variables.
  const isName = /^(?:else|this)$/.test(match?.[3] ?? "") && /^\w/.test(match?.[4] ?? "");
  return match && !isName
    ? { tag: match[0], form: match[3] ?? `${match[1]}${match[2]}`, spelling: spell(match) }
    : undefined;
}
