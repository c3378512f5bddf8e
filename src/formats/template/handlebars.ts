const TAG = /\{\{~?\s*(?:([#/])\s*([a-z]+)|(else|this|!|>|@[a-z]+|\.\.\/))([^{}]{0,500})\}\}/y;

function toCondition(text: string): string {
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
  if (name === "each") return `{% for item in ${argument} %}`;
  if (name === "unless") return `{% if not ${argument.startsWith("(") ? `(${toCondition(argument)})` : argument} %}`;
  if (name === "default") return "{% else %}";
  if (name === "if") return `{% if ${toCondition(argument)} %}`;
  return /^["']/.test(argument) ? `{% elif VALUE == ${argument} %}` : `{% if ${argument || "VALUE"} == … %}`;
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

/** The Handlebars tag that starts at `offset`, if one does, and how Nunjucks says the same. */
export function matchHandlebars(source: string, offset: number): { tag: string; spelling: string } | undefined {
  TAG.lastIndex = offset;
  const match = TAG.exec(source);
  // `{{ elsewhere }}` and `{{ this_week }}` are variables.
  const isName = /^(?:else|this)$/.test(match?.[3] ?? "") && /^\w/.test(match?.[4] ?? "");
  return match && !isName ? { tag: match[0], spelling: spell(match) } : undefined;
}
