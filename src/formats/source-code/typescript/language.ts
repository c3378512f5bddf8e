// TypeScript and JavaScript, with JSX.
import type { Language } from "../language.js";
import { backslashes, cutLiteral, listHoles } from "../literal.js";

const ESCAPES = backslashes({
  letters: "bfnrtv",
  numbers: /[0-3][0-7]{0,2}|[4-7][0-7]?|x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{[\da-fA-F]+\}/,
  continuation: "newline",
});

export const language: Language = {
  // In a .ts file, `<T>x` is a cast. In all the others it opens an element.
  grammarFor: (path) => (/\.[cm]?ts$/.test(path) ? "typescript" : "tsx"),
  kinds: {
    string: "string template_string jsx_text",
    name: "identifier property_identifier private_property_identifier shorthand_property_identifier shorthand_property_identifier_pattern type_identifier this super",
    member: "member_expression",
    index: "subscript_expression",
    call: "call_expression new_expression",
    pair: "pair",
    record: "object",
    list: "array spread_element",
    operation: "binary_expression unary_expression",
    choice: "ternary_expression",
    if: "if_statement switch_statement",
    arm: "else_clause switch_case switch_default catch_clause",
    loop: "for_statement for_in_statement while_statement do_statement",
    assign:
      "variable_declarator assignment_expression augmented_assignment_expression public_field_definition required_parameter optional_parameter assignment_pattern object_assignment_pattern enum_assignment",
    return: "return_statement yield_expression",
    throw: "throw_statement",
    block: "statement_block class_body",
    function:
      "function_declaration function_expression generator_function_declaration generator_function arrow_function method_definition",
    parameters: "formal_parameters",
    class: "class_declaration abstract_class_declaration class enum_declaration",
    decorator: "decorator",
    import: "import_statement",
    markup: "jsx_element jsx_self_closing_element jsx_attribute",
    group: "parenthesized_expression expression_statement await_expression non_null_expression jsx_expression",
    cast: "as_expression satisfies_expression",
    spliced: "arguments lexical_declaration variable_declaration switch_body",
    comment: "comment",
    ignored:
      "type_arguments type_annotation type_parameters type_alias_declaration interface_declaration accessibility_modifier override_modifier optional_chain",
  },
  dedentTrims: true,
  readString(node) {
    const { type, start, end, parent, module } = node;
    if (type === "jsx_text") return [{ at: start, text: node.source.replace(/\s+/g, " ").trim() }];
    const isRaw = parent?.type === "jsx_attribute" || module.text.endsWith("String.raw", start);
    return cutLiteral(node, {
      from: start + 1,
      to: end - 1,
      holes: type === "template_string" ? listHoles(node, "template_substitution", 2) : [],
      escapes: isRaw ? undefined : ESCAPES,
    });
  },
};
