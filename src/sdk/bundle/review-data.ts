// The parsers record things that only a review reads. A bundle leaves them out, so that its bytes depend on rendering alone.
import { type Rebuilder, rebuild, rebuildInside } from "../../core/logic/rebuild.js";
import { isRecord } from "../../core/model/context.js";
import type { Template } from "../../core/model/template.js";

const bare: Rebuilder = {
  expression: (each) => ({ ...rebuildInside(each, bare), range: undefined }),
  nodes: (nodes) =>
    nodes.flatMap((node) =>
      node.type === "unread" ? [] : { ...rebuild(node, bare), range: undefined, itemName: undefined },
    ),
};

function isTemplate(value: unknown): value is Template {
  return isRecord(value) && Array.isArray(value.nodes) && isRecord(value.dialect) && isRecord(value.links);
}

/** Templates stand in many places: in parts, summaries and the patches of tags. What holds none is returned as it is. */
export function withoutReviewData(value: unknown): unknown {
  if (isTemplate(value)) return { ...value, nodes: bare.nodes(value.nodes) };
  if (!Array.isArray(value) && !isRecord(value)) return value;
  const changed = Object.entries(value).flatMap(([key, item]) => {
    const fresh = withoutReviewData(item);
    return Object.is(fresh, item) ? [] : [[key, fresh]];
  });
  if (changed.length === 0) return value;
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, Object.fromEntries(changed));
}
