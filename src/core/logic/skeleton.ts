// A template's skeleton is all of it but the words of its text. Templates with one skeleton read the same inputs and raise the same errors.
import { remember } from "../model/collections.js";
import type { Node, Template } from "../model/template.js";

const skeletons = new WeakMap<readonly Node[] | readonly Template[], string>();

function dropWords(key: string, value: unknown): unknown {
  if (key === "line" || key === "range") return undefined;
  return key === "nodes"
    ? (value as Node[] | undefined)?.map((node) => (node.type === "text" ? node.text === "" : node))
    : value;
}

/** The skeleton of one text as it was parsed, with the templates that it includes. */
export function skeletonOf(templates: readonly Template[]): string {
  return remember(skeletons, templates, () =>
    templates
      .map(({ nodes, dialect, links, computed }) => {
        const own = remember(skeletons, nodes, () => JSON.stringify({ nodes }, dropWords));
        return own + JSON.stringify([dialect, links, computed?.faults, computed?.isComplete]);
      })
      .join(),
  );
}
