// The helpers that shape messages. They print no text to be searched for later, so no value can pose as one.
import type { Expression } from "../../model/template.js";
import { shorten } from "../../model/wording.js";
import type { Mark } from "../../render/join.js";
import { standFor } from "../../render/join.js";
import { nameInPlaceholder } from "../../render/template.js";
import type { HandlebarsValues } from "./values.js";

/** The engine writes its marks as words with spaces between them. */
function readWords(m: HandlebarsValues, values: readonly string[]): string[] {
  const words = values.flatMap((value) => (nameInPlaceholder(value) ? value : value.split(" ", 3)));
  if (words.length > values.length)
    m.trap(
      `\`${shorten(values.join(" "), 60)}\` is cut short at its first space.`,
      "Leave out the space, or write %20.",
    );
  return words;
}

export function toMark(
  m: HandlebarsValues,
  { op, name, args }: Expression,
  evaluate: (argument: Expression) => unknown,
): Mark | undefined {
  if (op !== "function" || !/^(?:role|history|media|section)$/.test(name)) return undefined;
  const [first, second] = args.map(evaluate);
  if (name === "history") return { text: "", turn: { history: first } };
  const text = first === undefined || first === null ? String(first) : m.text(first);
  if (first === undefined)
    m.warn("missing-variable", `\`${name}\` is given no value, so it gets \`undefined\`.`, "Set it in the fixture.");
  if (name === "section") return standFor({ type: "section", name: readWords(m, [text])[0] as string });
  if (name === "media") {
    const [url = "", contentType] = readWords(m, second ? [text, m.text(second)] : [text]);
    return standFor({ type: "media", url, ...(contentType && { contentType }) });
  }
  if (/^[a-z]+$/.test(text) || nameInPlaceholder(text)) return { text: "", turn: { role: text } };
  m.trap(
    `The role \`${shorten(text, 60)}\` starts no message, and its mark is sent as text.`,
    "Use one lower-case word.",
  );
  return { text: `<<<dotprompt:role:${text}>>>` };
}
