import type { Language } from "../language.js";
import { backslashes, cutLiteral, doubled, findBlock, listHoles } from "../literal.js";

const ESCAPES = backslashes({ letters: "abefnrtv", numbers: /0|x[\da-fA-F]{1,4}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/ });

export const language: Language = {
  grammarFor: () => "csharp",
  kinds: {
    string: "string_literal verbatim_string_literal raw_string_literal interpolated_string_expression",
    name: "identifier",
    member: "member_access_expression qualified_name",
    index: "element_access_expression",
    call: "invocation_expression object_creation_expression implicit_object_creation_expression",
    pair: "argument attribute_argument",
    record: "initializer_expression",
    list: "collection_expression array_creation_expression implicit_array_creation_expression anonymous_object_creation_expression",
    operation: "binary_expression",
    choice: "conditional_expression",
    if: "if_statement switch_statement switch_expression",
    arm: "switch_section switch_expression_arm catch_clause",
    loop: "for_statement foreach_statement while_statement do_statement",
    assign: "variable_declarator assignment_expression property_declaration parameter",
    return: "return_statement yield_statement",
    throw: "throw_statement throw_expression",
    block: "block declaration_list",
    function: "method_declaration constructor_declaration local_function_statement lambda_expression",
    parameters: "parameter_list",
    class: "class_declaration struct_declaration record_declaration interface_declaration",
    decorator: "attribute",
    import: "using_directive",
    group:
      "parenthesized_expression expression_statement await_expression arrow_expression_clause collection_element expression_element global_statement",
    cast: "generic_name",
    spliced:
      "argument_list attribute_argument_list attribute_list bracketed_argument_list variable_declaration local_declaration_statement switch_body",
    comment: "comment",
    ignored: "modifier interpolation_brace implicit_type predefined_type",
  },
  refine({ type, parent }) {
    if (type === "predefined_type" && parent?.type === "member_access_expression") return "name";
    const isMember = parent?.type === "initializer_expression" || parent?.type === "attribute_argument";
    return type === "assignment_expression" && isMember ? "pair" : undefined;
  },
  formatsWithBraces: true,
  capitalisesFunctions: true,
  readString(node) {
    const { source, start } = node;
    const [opening = "", signs = "", quotes = ""] = /^([$@]*)((?<!@\$?)"{3,}|")/.exec(source) ?? [];
    const dollars = signs.replace("@", "").length;
    const holes = dollars > 0 ? listHoles(node, "interpolation", dollars, dollars) : [];
    const closing = source.length - source.lastIndexOf('"') - 1 + quotes.length;
    const range = { from: start + opening.length, to: node.end - closing, holes };
    if (quotes.length === 1) {
      const pairs = (dollars > 0 ? "{}" : "") + (signs.includes("@") ? '"' : "");
      const escapes = signs.includes("@") ? undefined : ESCAPES;
      return cutLiteral(node, { ...range, escapes: pairs === "" ? escapes : doubled(pairs, escapes) });
    }
    if (!source.includes("\n")) return cutLiteral(node, range);
    const { from, to, lines } = findBlock(node, closing);
    const margin = lines.at(-1)?.length ?? 0;
    return cutLiteral(node, { from, to: to - margin - 1, holes, margin });
  },
};
