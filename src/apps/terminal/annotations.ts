import { formatPlace } from "../../core/model/diagnostic.js";
import { reveal } from "../../core/model/wording.js";
import type { Located } from "../../review/annotations/queue.js";
import type { Style } from "./style.js";

export function showAnnotations(annotations: readonly Located[], style: Style): string {
  const indent = (text: string, lead: string): string[] => text.split("\n").map((line) => lead + reveal(line));
  const blocks = annotations.map((each) => {
    const notes = [
      `in ${each.prompt}`,
      each.status === "resolved" ? "resolved" : [],
      each.outdated ? "the line has changed since" : [],
    ];
    const heading = `${style.bold(reveal(each.id))}  ${reveal(formatPlace(each))}  ${style.dim(reveal(notes.flat().join("; ")))}`;
    return [heading, ...indent(each.quote, "  > ").map(style.dim), ...indent(each.comment, "  ")].join("\n");
  });
  return blocks.join("\n\n") || "No open comments.";
}
