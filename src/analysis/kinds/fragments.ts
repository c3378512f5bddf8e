// What the two kinds that are made of fragments have in common.

import type { Fragment, Prompt } from "../../core/model/book.js";
import type { Wording } from "../../core/model/sections.js";
import { walk } from "../../core/model/template.js";
import { fragmentsOf } from "../../core/model/traits.js";
import { withTag } from "../../core/render/tags.js";
import { usageOf } from "../../core/render/usage.js";
import type { Mark, Written } from "./kind.js";

export function listWritten(prompt: Prompt): Written[] {
  const fragments = [prompt, ...(prompt.tags ?? []).map((tag) => withTag(prompt, tag))].flatMap(fragmentsOf);
  return fragments
    .flatMap(
      (each) =>
        [
          each.override ?? each,
          each.summary ?? [],
          (each.tools ?? []).map(({ description, file, line }) => ({ body: description, file, line })),
        ].flat() as Wording[],
    )
    .flatMap((fragment) => {
      const found: Written[] = fragment.templates ? [] : [fragment];
      for (const { nodes, file, flat } of fragment.templates ?? []) {
        walk(nodes, {
          node: (node) => void (node.type === "text" && found.push({ body: node.text, file, line: node.line, flat })),
        });
      }
      return found;
    });
}

export function listBranches(prompt: Prompt): Mark[] {
  return usageOf(prompt).branches.map(({ mark, file, line }) => [mark, `${file}:${line}`]);
}

export function weighFragments(prompt: Prompt): number {
  const weigh = ({ body, templates }: Fragment): number =>
    templates?.reduce((sum, { source }) => sum + source.length, 0) ?? body.length;
  return fragmentsOf(prompt).reduce((sum, fragment) => sum + weigh(fragment), 1);
}
