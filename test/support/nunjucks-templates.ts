// Random Nunjucks, in which a prompt's two sections and their includes all set and read the same few names.
import { openRandom } from "./random.js";

const CONTEXT = { s: "given", yes: true, no: false, n: 2, xs: ["a", "b"], empty: [] };

export function writeNunjucks(seed) {
  const { pick, any, some } = openRandom(seed);
  const name = () => pick("v", "w", "s", "own");
  let count = 0;
  const value = () =>
    pick(count++, `" x${count++} "`, `${name()} ~ "+"`, `${name()} | d("unset")`, `${name()} | default("none") | e`);
  const test = () =>
    pick("yes", "no", "empty", name(), `not ${name()}`, `1 < ${name()}`, `not (${name()} == 1)`, "n and (s and yes)");
  function body(depth, links, isMacro = false) {
    const inner = (inMacro = isMacro) => body(depth - 1, links, inMacro);
    const flat = [
      () => pick(`t${count++}`, " ", "\n", "{# note #}"),
      () => `{{ ${name()} }}`,
      () => `{{ ${value()} }}`,
      () => `{% set ${name()} = ${value()} %}`,
      () => `{% set ${name()} = ${value()} %}`,
      () => pick("", "{{ loop.index }}", isMacro ? "" : "{{ m(1) }}", '{% include "./_gone.md" ignore missing %}'),
      ...links.flatMap((link) => [() => `{% include "./${link}" %}`, () => `{% include "./${link}" %}`]),
    ];
    const nested = [
      () => `{% if ${test()} %}${inner()}${pick("", `{% else %}${inner()}`)}{% endif %}`,
      () =>
        `{% for ${name()} in ${pick("xs", "xs", "empty")} %}${inner()}${pick("", `{% else %}${inner()}`)}{% endfor %}`,
      () => `{% set ${name()} %}${inner()}{% endset %}`,
      () => `{% filter upper %}${inner()}{% endfilter %}`,
      () => `{% macro m(${name()}) %}${inner(true)}{% endmacro %}`,
    ];
    return some(3, () => any(...flat, ...(depth > 0 ? nested : []))).join("");
  }
  const section = () => `{% macro m(x) %}{{ x }}{{ ${name()} }}{% endmacro %}${body(2, ["_part.md", "_leaf.md"])}.`;
  const files = {
    "prompts/main.yaml": JSON.stringify({ systemMessage: section(), userMessageTemplate: section() }, null, 1).replace(
      /^ /gm,
      "",
    ),
    "prompts/_part.md": body(2, ["_leaf.md"]),
    "prompts/_leaf.md": body(1, []),
  };
  return { context: CONTEXT, files };
}
