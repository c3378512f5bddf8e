import type { Language } from "../language.js";
import { backslashes, cutLiteral, type Hole, listHoles } from "../literal.js";
import type { Code } from "../tree.js";

const ESCAPES = backslashes({ letters: "bnrt", numbers: /u[\da-fA-F]{4}/ });

/** The grammar finds `${a.b}`, and does not always find `$a`. */
function findHoles(node: Code, isRaw: boolean): Hole[] {
  const long = listHoles(node, "interpolation", 2).filter(({ at }) => node.module.text[at + 1] === "{");
  const short = [...node.source.matchAll(isRaw ? /\$([\p{L}_][\p{L}\d_]*)/gu : /\\.|\$([\p{L}_][\p{L}\d_]*)/gu)]
    .map(({ 0: whole, 1: source = "", index }) => ({
      at: node.start + index,
      end: node.start + index + whole.length,
      source,
    }))
    .filter(({ at, source }) => source !== "" && !long.some((hole) => hole.at <= at && at < hole.end));
  return [...long, ...short].sort((a, b) => a.at - b.at);
}

export const language: Language = {
  grammarFor: () => "kotlin",
  kinds: {
    string: "string_literal multiline_string_literal",
    name: "identifier this_expression",
    member: "navigation_expression user_type",
    index: "index_expression",
    call: "call_expression constructor_invocation",
    pair: "value_argument",
    list: "collection_literal",
    operation: "binary_expression infix_expression",
    if: "if_expression when_expression",
    arm: "when_entry catch_block",
    loop: "for_statement while_statement",
    assign: "property_declaration assignment class_parameter parameter",
    return: "return_expression",
    throw: "throw_expression",
    block: "block class_body",
    function: "function_declaration anonymous_function lambda_literal",
    parameters: "function_value_parameters class_parameters",
    class: "class_declaration object_declaration",
    decorator: "annotation",
    import: "import",
    group: "parenthesized_expression function_body getter annotated_lambda property_delegate",
    cast: "variable_declaration as_expression",
    spliced: "value_arguments modifiers parameter_modifiers",
    comment: "line_comment block_comment",
    ignored:
      "type_arguments property_modifier member_modifier visibility_modifier function_modifier inheritance_modifier class_modifier",
  },
  refine(node) {
    if (node.type === "infix_expression" && node.children[1]?.source === "to") return "pair";
    return undefined;
  },
  returnsLast: true,
  joinsOnAppend: true,
  readString(node) {
    const isRaw = node.type === "multiline_string_literal";
    const quotes = isRaw ? 3 : 1;
    return cutLiteral(node, {
      from: node.start + quotes,
      to: node.end - quotes,
      holes: findHoles(node, isRaw),
      escapes: isRaw ? undefined : ESCAPES,
    });
  },
};
