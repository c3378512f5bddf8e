import type { Composition, Rule } from "../model/book.js";

/** A place in the working list. */
export interface Slot {
  id: string;
  /** The index of the rule that put it there; absent for `base`. */
  rule?: number;
}

/** An id that a rule which fired relied on, and that was not in the list. */
export interface Miss {
  kind: "replace" | "after" | "forbid";
  id: string;
  rule: Rule;
}

export interface Selection {
  slots: Slot[];
  /** What stands in the place of each child. */
  children: ReadonlyMap<string, Slot>;
  banned: ReadonlyMap<string, Rule>;
  forbidden: string[];
  misses: Miss[];
}

export type Cascade = Pick<Composition, "base" | "order" | "rules" | "childIds">;

function indexOf(list: readonly Slot[], id: string): number {
  return list.findIndex((slot) => slot.id === id);
}

function findChildren(children: ReadonlyMap<string, Slot>, id: string): string[] {
  return children.size === 0 ? [] : [...children].flatMap(([place, slot]) => (slot.id === id ? place : []));
}

function applyAdd(list: Slot[], rule: Rule & { action: "add" }, index: number, misses: Miss[]): void {
  // Without an anchor the last id stays last, since that is where output formats and footers go.
  let at = Math.max(list.length - 1, 0);
  if (rule.after !== undefined) {
    const anchor = indexOf(list, rule.after);
    if (anchor < 0) misses.push({ kind: "after", id: rule.after, rule });
    at = anchor < 0 ? list.length : anchor + 1;
  }
  for (const id of rule.ids) list.splice(at++, 0, { id, rule: index });
}

function applyReplace(
  list: Slot[],
  rule: Rule & { action: "replace" },
  index: number,
  misses: Miss[],
  children: Map<string, Slot>,
): void {
  for (const { from, to } of rule.swaps) {
    const at = indexOf(list, from);
    const places = findChildren(children, from);
    for (const place of places) children.set(place, { id: to, rule: index });
    if (at >= 0) list[at] = { id: to, rule: index };
    else if (places.length === 0) misses.push({ kind: "replace", id: from, rule });
  }
}

/** Listed ids first, the rest as they stood. Repeats collapse to the first. */
function applyOrder(list: readonly Slot[], order: readonly string[]): Map<string, Slot> {
  const firsts = new Map<string, Slot>();
  for (const slot of list) if (!firsts.has(slot.id)) firsts.set(slot.id, slot);
  if (order.length === 0) return firsts;
  const ordered = new Map<string, Slot>();
  for (const id of [...order, ...firsts.keys()]) {
    const slot = firsts.get(id);
    if (slot) ordered.set(id, slot);
  }
  return ordered;
}

/** Applies the rules that `fired` marks. `onStep` sees the working list after every rule, fired or not. */
export function runCascade(
  cascade: Cascade,
  fired: readonly boolean[],
  onStep?: (rule: Rule, index: number, list: readonly Slot[]) => void,
): Selection {
  const list: Slot[] = cascade.base.map((id) => ({ id }));
  const misses: Miss[] = [];
  const bans = new Map<string, Rule>();
  const children = new Map(cascade.childIds?.map((id): [string, Slot] => [id, { id }]));
  let order = cascade.order ?? [];

  cascade.rules.forEach((rule, index) => {
    if (fired[index]) {
      if (rule.action === "add") applyAdd(list, rule, index, misses);
      else if (rule.action === "replace") applyReplace(list, rule, index, misses, children);
      else if (rule.action === "order") order = rule.ids;
      else for (const id of rule.ids) bans.set(id, rule);
    }
    onStep?.(rule, index, list);
  });

  const slots = applyOrder(list, order);
  const forbidden: string[] = [];
  for (const [id, rule] of bans) {
    if (slots.delete(id) || findChildren(children, id).length > 0) forbidden.push(id);
    else misses.push({ kind: "forbid", id, rule });
  }
  return { slots: [...slots.values()], children, banned: bans, forbidden, misses };
}
