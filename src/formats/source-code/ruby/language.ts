import type { Language } from "../language.js";
import { backslashes, cutLiteral, listHoles, measureMargin, type Part } from "../literal.js";
import type { Code } from "../tree.js";

const DOUBLE = backslashes({
  letters: "abefnrstv",
  numbers: /[0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|u\{[\da-fA-F]+\}/,
  continuation: "newline",
});

/** The node is only the `<<~END`. Its text starts on the next line, after that of any earlier one on the same line. */
function readHeredoc(node: Code): Part[] {
  const { text } = node.module;
  const openings = text.slice(text.lastIndexOf("\n", node.start) + 1, node.end).matchAll(/<<[~-]?["']?(\w+)/g);
  let [from, to, next] = [0, 0, text.indexOf("\n", node.end) + 1];
  for (const [, name] of openings) {
    const closing = new RegExp(`^[ \\t]*${name}$\\n?`, "gm");
    closing.lastIndex = next;
    [from, to, next] = [next, closing.exec(text)?.index ?? next, closing.lastIndex];
  }
  const body = text.slice(from, to);
  const margin = node.source[2] === "~" ? measureMargin(body.split("\n").filter((line) => line.trim() !== "")) : 0;
  if (node.source.endsWith("'")) return cutLiteral(node, { from, to, margin });
  const holes = [...body.matchAll(/\\.|#\{((?:[^{}]|\{[^{}]*\})*)\}/g)].flatMap(({ 0: whole, 1: source, index }) =>
    source === undefined ? [] : { at: from + index, end: from + index + whole.length, source },
  );
  return cutLiteral(node, { from, to, margin, holes, escapes: DOUBLE });
}

export const language: Language = {
  grammarFor: () => "ruby",
  kinds: {
    string: "string heredoc_beginning",
    name: "identifier constant instance_variable class_variable self hash_key_symbol simple_symbol",
    member: "scope_resolution",
    index: "element_reference",
    call: "call",
    pair: "pair",
    record: "hash",
    list: "array",
    operation: "binary chained_string",
    choice: "conditional",
    if: "if unless if_modifier unless_modifier case",
    arm: "elsif else when rescue",
    loop: "for while until",
    assign: "assignment operator_assignment optional_parameter keyword_parameter",
    return: "return",
    block: "body_statement then block_body",
    function: "method singleton_method lambda do_block block",
    parameters: "method_parameters",
    class: "class module",
    group: "parenthesized_statements",
    spliced: "argument_list",
    comment: "comment",
    ignored: "heredoc_body",
  },
  returnsLast: true,
  readString(node) {
    if (node.type === "heredoc_beginning") return readHeredoc(node);
    const [opening = ""] = /^(?:%[qQ]?)?./s.exec(node.source) ?? [];
    const range = { from: node.start + opening.length, to: node.end - 1 };
    if (!/^(?:'|%q)/.test(opening))
      return cutLiteral(node, { ...range, holes: listHoles(node, "interpolation", 2), escapes: DOUBLE });
    const plain = `\\${opening.at(-1)}${node.source.at(-1)}`;
    return cutLiteral(node, { ...range, escapes: backslashes({ letters: "", plain, numbers: /(?!)/ }) });
  },
};
