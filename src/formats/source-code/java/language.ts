import type { Language } from "../language.js";
import { backslashes, cutLiteral, findBlock, measureMargin } from "../literal.js";

const ESCAPES = backslashes({
  letters: "bfnrst",
  numbers: /[0-3][0-7]{0,2}|[4-7][0-7]?|u+[\da-fA-F]{4}/,
  continuation: "newline",
});

export const language: Language = {
  grammarFor: () => "java",
  kinds: {
    string: "string_literal",
    name: "identifier type_identifier this super",
    member: "field_access scoped_identifier scoped_type_identifier",
    index: "array_access",
    call: "method_invocation object_creation_expression explicit_constructor_invocation",
    pair: "element_value_pair",
    list: "array_initializer array_creation_expression element_value_array_initializer",
    operation: "binary_expression",
    choice: "ternary_expression",
    if: "if_statement switch_expression",
    arm: "switch_rule switch_block_statement_group catch_clause",
    loop: "for_statement enhanced_for_statement while_statement do_statement",
    assign: "variable_declarator assignment_expression formal_parameter",
    return: "return_statement",
    throw: "throw_statement assert_statement",
    block: "block class_body constructor_body",
    function: "method_declaration constructor_declaration lambda_expression",
    parameters: "formal_parameters",
    class: "class_declaration interface_declaration enum_declaration record_declaration",
    decorator: "annotation marker_annotation",
    import: "import_declaration",
    group: "parenthesized_expression expression_statement yield_statement",
    spliced: "argument_list annotation_argument_list modifiers switch_block local_variable_declaration",
    comment: "line_comment block_comment",
    ignored: "type_arguments",
  },
  joinsOnAppend: true,
  readString(node) {
    if (!node.source.startsWith('"""'))
      return cutLiteral(node, { from: node.start + 1, to: node.end - 1, escapes: ESCAPES });
    const { from, to, lines } = findBlock(node, 3);
    // The line of the closing quotes counts, even if it is blank.
    const margin = measureMargin(lines.filter((line, at) => line.trim() !== "" || at === lines.length - 1));
    const blanks = /[ \t]*$/.exec(lines.at(-1) ?? "")?.[0].length ?? 0;
    return cutLiteral(node, { from, to: to - blanks, escapes: ESCAPES, margin, trimsEnds: true });
  },
};
