// Text that is sent although it looks as if it were not, and the other way round.
import type { Fragment } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { warning } from "../../core/model/diagnostic.js";
import { countNewlines } from "../../core/model/rendered.js";
import { walk } from "../../core/model/template.js";
import { isRoleHeading } from "../syntax/headings.js";
import type { Chunk } from "./body.js";

/** `omit` names the sections that the front matter gives. */
export function findUnsent(chunks: readonly Chunk[], omit: readonly string[]): Diagnostic[] {
  return chunks.flatMap(({ id = "", level, text, headed, file, line }, at) => {
    if (level !== 1 || !omit.includes(id) || !isRoleHeading({ level, title: id, start: 0, end: 0 })) return [];
    const isEmpty = ["", `{${id}}`].includes(text.slice(headed).trim()) && (chunks[at + 1]?.level ?? 1) === 1;
    const message = `This section is not sent, since the front matter gives \`${id}\` too.`;
    return isEmpty ? [] : warning("unsent-section", message, { file, line, fix: "Keep one of the two." });
  });
}

/** The first of each text. One in a code fence, or one that names a section, is meant to be there. */
export function findComments(parts: readonly Fragment[]): Diagnostic[] {
  return parts
    .flatMap(({ templates = [] }) => templates.filter(({ literal }) => !literal))
    .flatMap(({ nodes, file, dialect, flat }) => {
      let [isFenced, line] = [false, 0];
      walk(nodes, {
        node(node) {
          if (node.type !== "text" || line > 0) return;
          for (const { 1: fence, index } of node.text.matchAll(/^ {0,9}(```|~~~)|(?<!`)<!--(?! {0,9}section-id:)/gm)) {
            if (fence) isFenced = !isFenced;
            else if (!isFenced) line ||= node.line + (flat ? 0 : countNewlines(node.text, 0, index));
          }
        },
      });
      const fix = `To keep it from the model, write ${dialect.syntax ? "{{! … }}" : "{# … #}"}.`;
      return line > 0 ? warning("sent-comment", "This comment is sent to the model.", { file, line, fix }) : [];
    });
}
