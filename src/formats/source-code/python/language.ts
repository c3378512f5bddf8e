import { findCharacter } from "../../grammars.js";
import type { Language } from "../language.js";
import { backslashes, cutLiteral, doubled, type Escapes, listHoles } from "../literal.js";

const RULES = { letters: "abfnrtv", plain: "\\'\"", continuation: "newline" } as const;
const BYTES = backslashes({ ...RULES, numbers: /[0-7]{1,3}|x[\da-fA-F]{2}/ });
const NUMBERED = backslashes({ ...RULES, numbers: /[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}/ });

/** A backslash before a brace is text, and leaves the brace to be doubled. */
const TEXT: Escapes = {
  pattern: String.raw`\\N\{[^}\n]{1,100}\}|\\(?=[{}])|${NUMBERED.pattern}`,
  read(written) {
    if (written.startsWith("\\N{")) return findCharacter(written.slice(3, -1)) ?? written;
    return written === "\\" ? written : NUMBERED.read(written);
  },
};

export const language: Language = {
  grammarFor: () => "python",
  kinds: {
    string: "string",
    name: "identifier",
    member: "attribute",
    index: "subscript",
    call: "call",
    pair: "pair keyword_argument",
    record: "dictionary",
    list: "list tuple set list_comprehension generator_expression list_splat dictionary_splat",
    operation: "binary_operator boolean_operator comparison_operator not_operator concatenated_string",
    choice: "conditional_expression",
    if: "if_statement match_statement",
    arm: "elif_clause else_clause case_clause except_clause",
    loop: "for_statement while_statement",
    assign:
      "assignment augmented_assignment named_expression default_parameter typed_default_parameter typed_parameter",
    return: "return_statement yield",
    throw: "raise_statement assert_statement",
    block: "block",
    function: "function_definition lambda",
    parameters: "parameters lambda_parameters",
    class: "class_definition",
    decorator: "decorator",
    import: "import_statement import_from_statement",
    group: "parenthesized_expression expression_statement await expression_list type",
    spliced: "argument_list decorated_definition",
    comment: "comment",
    ignored: "line_continuation",
  },
  refine: ({ type, parent }) => (type === "string" && parent?.type === "expression_statement" ? "doc" : undefined),
  formatsWithBraces: true,
  readString(node) {
    const [opening = "", prefix = "", quote = ""] = /^([a-z]*)("""|'''|"|')/i.exec(node.source) ?? [];
    const escapes = /r/i.test(prefix) ? undefined : /b/i.test(prefix) ? BYTES : TEXT;
    return cutLiteral(node, {
      from: node.start + opening.length,
      to: node.end - quote.length,
      holes: /[ft]/i.test(prefix) ? listHoles(node, "interpolation") : [],
      escapes: /[ft]/i.test(prefix) ? doubled("{}", escapes) : escapes,
    });
  },
};
