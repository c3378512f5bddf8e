import type { Language } from "../language.js";
import { backslashes, cutLiteral } from "../literal.js";

const ESCAPES = backslashes({ letters: "nrt", numbers: /0|x[\da-fA-F]{2}|u\{[\da-fA-F_]+\}/, continuation: "blanks" });

export const language: Language = {
  grammarFor: () => "rust",
  kinds: {
    string: "string_literal raw_string_literal",
    name: "identifier field_identifier type_identifier self",
    member: "field_expression scoped_identifier scoped_type_identifier",
    index: "index_expression",
    call: "call_expression macro_invocation struct_expression attribute",
    pair: "field_initializer",
    record: "field_initializer_list",
    list: "array_expression tuple_expression",
    operation: "binary_expression",
    if: "if_expression match_expression",
    arm: "else_clause match_arm",
    loop: "for_expression while_expression loop_expression",
    assign:
      "let_declaration const_item static_item assignment_expression compound_assignment_expr field_declaration parameter",
    return: "return_expression",
    block: "block",
    function: "function_item closure_expression",
    parameters: "parameters",
    class: "impl_item struct_item enum_item trait_item mod_item",
    decorator: "attribute_item",
    import: "use_declaration",
    group:
      "parenthesized_expression expression_statement reference_expression try_expression await_expression shorthand_field_initializer async_block",
    cast: "generic_function",
    spliced: "arguments token_tree match_block",
    comment: "line_comment block_comment",
    ignored: "mutable_specifier visibility_modifier empty_statement",
  },
  refine(node) {
    // Macros make the descriptions of tools and of their fields from these comments.
    if (node.type === "line_comment" && /^\/\/\/(?!\/)/.test(node.source)) return "doc";
    if (node.type === "token_tree" && node.parent?.type === "token_tree") return "list";
    return undefined;
  },
  returnsLast: true,
  testsStart: /^#\[cfg\(test\)\]\s*mod \w+ \{/m,
  formatsWithBraces: true,
  readString(node) {
    const { kind, source, start, end } = node;
    if (kind === "doc") return [{ at: start, text: source.replace(/^\/\/\/ ?/, "").trimEnd() }];
    const [opening = "", raw, hashes = ""] = /^[bc]?(r)?(#*)"/.exec(source) ?? [];
    return cutLiteral(node, {
      from: start + opening.length,
      to: end - 1 - hashes.length,
      escapes: raw ? undefined : ESCAPES,
    });
  },
};
