import type { Prompt } from "../../core/model/book.js";
import { toSortedJson } from "../../core/model/context.js";
import { traitsOf } from "../../core/model/traits.js";
import { hashContent } from "../../core/render/engines.js";
import { hashText } from "./target.js";
import { isOverridable, listTexts } from "./targets.js";

export interface Descriptor {
  name: string;
  /** The one that `log` shows, and that every render carries. */
  hash: string;
  sections: { path: string; contentHash: string; summaryHash?: string; overridable: boolean }[];
  tools: { name: string; section: string; contractHash: string }[];
}

export function describePrompt(prompt: Prompt): Descriptor {
  const texts = listTexts(prompt);
  const bodies = texts.filter(({ kind }) => kind === "body");
  const sections = bodies.map((body) => {
    const summary = texts.find(({ kind, id }) => kind === "summary" && id === body.id);
    return {
      path: body.name,
      contentHash: hashText(body.text),
      summaryHash: summary && hashText(summary.text),
      overridable: isOverridable(prompt, body),
    };
  });
  const tools = bodies.flatMap(({ id, name: section }) =>
    (traitsOf(prompt).choices[id]?.tools ?? []).map(({ name, description, parameters }) => {
      return { name, section, contractHash: hashText(toSortedJson({ description, parameters })) };
    }),
  );
  return { name: prompt.name, hash: hashContent(prompt), sections, tools };
}
