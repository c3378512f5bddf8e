import type { Language } from "../language.js";
import { backslashes, cutLiteral } from "../literal.js";

const ESCAPES = backslashes({ letters: "abfnrtv", numbers: /[0-7]{3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/ });

/** The parts of a field's tag from which libraries make a schema. */
const DESCRIPTION = /\b(?:description|jsonschema(?:_description)?):"((?:[^"\\]|\\.)*)"/d;

export const language: Language = {
  grammarFor: () => "go",
  kinds: {
    string: "interpreted_string_literal raw_string_literal",
    name: "identifier field_identifier type_identifier package_identifier",
    member: "selector_expression qualified_type",
    index: "index_expression",
    call: "call_expression composite_literal type_conversion_expression",
    pair: "keyed_element",
    record: "literal_value",
    operation: "binary_expression unary_expression",
    if: "if_statement expression_switch_statement",
    arm: "expression_case default_case",
    loop: "for_statement",
    assign: "short_var_declaration assignment_statement var_spec const_spec field_declaration parameter_declaration",
    return: "return_statement",
    block: "block",
    function: "function_declaration method_declaration func_literal",
    parameters: "parameter_list",
    class: "type_spec",
    import: "import_declaration",
    group: "parenthesized_expression expression_statement expression_list literal_element",
    spliced: "argument_list statement_list var_declaration var_spec_list const_declaration type_declaration",
    comment: "comment",
  },
  refine: ({ type, parent }) =>
    type === "raw_string_literal" && parent?.type === "field_declaration" ? "doc" : undefined,
  capitalisesFunctions: true,
  readString(node) {
    const { kind, type, start, end } = node;
    if (kind !== "doc")
      return cutLiteral(node, {
        from: start + 1,
        to: end - 1,
        escapes: type === "raw_string_literal" ? undefined : ESCAPES,
      });
    const [from, to] = DESCRIPTION.exec(node.source)?.indices?.[1] ?? [0, 0];
    return cutLiteral(node, { from: start + from, to: start + to, escapes: ESCAPES });
  },
  readEmbedded: (comment) =>
    comment.startsWith("//go:embed ")
      ? (comment.slice(11).match(/"[^"]+"|\S+/g) ?? []).map((pattern) => pattern.replace(/^"|"$|^all:/g, ""))
      : [],
};
