import type { Language } from "../language.js";
import { backslashes, cutLiteral, findBlock, type Hole } from "../literal.js";
import type { Code } from "../tree.js";

const RULES = { letters: "efnrtv", numbers: /[0-7]{1,3}|x[\da-fA-F]{1,2}|u\{[\da-fA-F]+\}/ };
const SINGLE = backslashes({ letters: "", plain: "\\'", numbers: /(?!)/ });
const DOUBLE = backslashes({ ...RULES, plain: '\\$"' });
const HEREDOC = backslashes({ ...RULES, plain: "\\$" });

function findHoles({ children, module: { text } }: Code): Hole[] {
  return children.map((code) => {
    const braces = Number(text[code.start - 1] === "{" && text[code.end] === "}");
    return { at: code.start - braces, end: code.end + braces, source: code.source, code };
  });
}

export const language: Language = {
  grammarFor: () => "php",
  kinds: {
    string: "string encapsed_string heredoc nowdoc",
    name: "name variable_name relative_scope",
    member:
      "member_access_expression nullsafe_member_access_expression class_constant_access_expression scoped_property_access_expression qualified_name",
    index: "subscript_expression",
    call: "function_call_expression member_call_expression nullsafe_member_call_expression scoped_call_expression object_creation_expression",
    pair: "argument array_element_initializer",
    record: "array_creation_expression",
    operation: "binary_expression",
    choice: "conditional_expression",
    if: "if_statement switch_statement match_expression",
    arm: "else_clause else_if_clause case_statement default_statement match_conditional_expression match_default_expression catch_clause",
    loop: "for_statement foreach_statement while_statement do_statement",
    assign:
      "assignment_expression augmented_assignment_expression const_element property_element simple_parameter property_promotion_parameter",
    return: "return_statement",
    throw: "throw_expression",
    block: "compound_statement declaration_list",
    function: "function_definition method_declaration anonymous_function arrow_function",
    parameters: "formal_parameters",
    class: "class_declaration trait_declaration enum_declaration",
    decorator: "attribute",
    import: "namespace_use_declaration",
    markup: "echo_statement",
    group: "parenthesized_expression expression_statement",
    spliced: "arguments attribute_list attribute_group heredoc_body match_block switch_block const_declaration",
    comment: "comment",
    ignored:
      "string_content escape_sequence heredoc_start heredoc_end nowdoc_body visibility_modifier static_modifier namespace_name",
  },
  refine: ({ type, parent }) => (type === "name" && parent?.type === "variable_name" ? "ignored" : undefined),
  joiners: ["."],
  readString(node) {
    const { type, source, start, end } = node;
    const range = { from: start + source.search(/["']/) + 1, to: end - 1 };
    if (type === "string") return cutLiteral(node, { ...range, escapes: SINGLE });
    if (type === "encapsed_string") return cutLiteral(node, { ...range, holes: findHoles(node), escapes: DOUBLE });
    const last = source.slice(source.lastIndexOf("\n"));
    const { from, to } = findBlock(node, last.length);
    const block = { from, to, margin: last.search(/\S/) - 1 };
    return cutLiteral(node, type === "nowdoc" ? block : { ...block, holes: findHoles(node), escapes: HEREDOC });
  },
};
