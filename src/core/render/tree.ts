import type { Composition, Fragment } from "../model/book.js";
import { own } from "../model/collections.js";
import { type Context, lookUpText } from "../model/context.js";
import type { Role } from "../model/rendered.js";
import { openKey, sectionPath } from "../model/sections.js";
import type { Selection, Slot } from "./cascade.js";
import { matches } from "./conditions.js";

/** A fragment that is rendered, in its place among the others. */
export interface Placed extends Slot {
  fragment: Fragment;
  path: string;
  role: Role;
  parent?: Placed;
  /** Its summary stands for its body, its children and its tools. */
  summarised: boolean;
}

export interface Tree {
  /** Depth first. */
  placed: Placed[];
  /** Ids that have no fragment. */
  missing: { id: string; parent?: Fragment }[];
}

export function isBlank(context: Context, variable: string): boolean {
  return /^(?:|null)$/.test(lookUpText(context, variable)?.trim() ?? "");
}

function isEnabled({ when, requires }: Fragment, context: Context): boolean {
  return (!when || matches(when, context)) && !requires?.some((variable) => isBlank(context, variable));
}

/** Puts the children below the ids that the rules chose. Repeats collapse to the first, here too. */
export function growTree(prompt: Composition, { slots, children, banned }: Selection, context: Context): Tree {
  const tree: Tree = { placed: [], missing: [] };
  const seen = prompt.childIds ? new Set<string>() : undefined;
  const place = ({ id, rule }: Slot, parent?: Placed): void => {
    if (seen?.has(id) || banned.has(id)) return;
    seen?.add(id);
    const fragment = own(prompt.fragments, id);
    if (!fragment) tree.missing.push({ id, parent: parent?.fragment });
    if (!fragment || !isEnabled(fragment, context)) return;
    const path = sectionPath(parent?.path, id);
    const summarised =
      fragment.visibility === "summary" && ![id, path].some((key) => lookUpText(context, openKey(key)) === "true");
    const role = parent && fragment.role === "system" ? parent.role : fragment.role;
    const node = { id, rule: rule ?? parent?.rule, fragment, path, role, parent, summarised };
    tree.placed.push(node);
    if (!summarised && fragment.children)
      for (const child of fragment.children) place(children.get(child) ?? { id: child }, node);
  };
  for (const slot of slots) place(slot);
  return tree;
}
