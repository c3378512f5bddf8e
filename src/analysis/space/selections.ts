// Runs the rules for every point of a space at once. A list of ids is a string here, one character an id, and the points that have
// come to the same list share each further step. That is many times quicker than `runCascade` for each, to which a property test holds it.

import type { Composition, Condition, Rule } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import { isAmong } from "../../core/render/conditions.js";
import type { Axis, Point } from "./axes.js";
import { listPoints } from "./points.js";

/** The points at which the rules select the same fragments, in the same order. */
export interface Selected {
  ids: string[];
  points: Point[];
}

interface State {
  list: string;
  order: string;
  banned: string;
}

type Spell = (ids: readonly string[]) => string;

function compile(rule: Rule, spell: Spell): (state: State) => State {
  if (rule.action === "replace") {
    const swaps = rule.swaps.map(({ from, to }) => spell([from, to]));
    const swap = (list: string, pair: string): string => list.replace(pair.charAt(0), pair.charAt(1));
    return ({ list, order, banned }) => ({ list: swaps.reduce(swap, list), order, banned });
  }
  const ids = spell(rule.ids);
  if (rule.action === "order") return ({ list, banned }) => ({ list, order: ids, banned });
  if (rule.action !== "add") return ({ list, order, banned }) => ({ list, order, banned: banned + ids });
  const anchor = rule.after === undefined ? undefined : spell([rule.after]);
  return ({ list, order, banned }) => {
    const at = anchor === undefined ? Math.max(list.length - 1, 0) : list.indexOf(anchor) + 1 || list.length;
    return { list: list.slice(0, at) + ids + list.slice(at), order, banned };
  };
}

const WAITING = new Uint8Array(256);

function finish({ list, order, banned }: State, missing: string): number[] {
  const final: number[] = [];
  // 1 for an id that is in the list and not yet placed.
  WAITING.fill(0);
  for (let at = 0; at < list.length; at++) WAITING[list.charCodeAt(at)] = 1;
  for (const gone of [banned, missing]) for (let at = 0; at < gone.length; at++) WAITING[gone.charCodeAt(at)] = 0;
  for (const ids of [order, list]) {
    for (let at = 0; at < ids.length; at++) {
      const code = ids.charCodeAt(at);
      if (WAITING[code]) final.push(code);
      WAITING[code] = 0;
    }
  }
  return final;
}

const meeting = new WeakMap<readonly Point[], Map<string, number[]>>();

/** The places in `listPoints` of those that meet a condition. Prompts of one shape share the answer. */
function listMeeting(axes: readonly Axis[], points: readonly Point[], when: readonly Condition[]): number[] {
  const tests = when.map(({ key, values }): [number, boolean[]] => {
    const axis = axes.findIndex((each) => each.key === key);
    return [axis, axes[axis]?.choices.map(({ names }) => names.some((name) => isAmong(name, values))) ?? []];
  });
  return remember(
    remember(meeting, points, () => new Map()),
    String(tests),
    () => [...points.keys()].filter((at) => tests.every(([axis, passes]) => passes[points[at]?.[axis] as number])),
  );
}

/** Past `$`, which `replace` would read, and as far as a character takes one byte. */
const FIRST_CODE = 48;
const MAX_IDS = 200;

/** Every distinct list of fragments that a prompt without children can have, in the order of `listPoints`. Undefined if it has too many ids. */
export function listSelections(prompt: Composition, axes: readonly Axis[]): Selected[] | undefined {
  const codes = new Map<string, string>();
  const spell: Spell = (ids) =>
    ids.map((id) => remember(codes, id, () => String.fromCharCode(FIRST_CODE + codes.size))).join("");
  const states: State[] = [{ list: spell(prompt.base), order: spell(prompt.order ?? []), banned: "" }];
  const steps = prompt.rules.map((rule) => compile(rule, spell));
  if (codes.size > MAX_IDS) return undefined;

  const points = listPoints(axes);
  const stateOf = new Int32Array(points.length);
  for (const [index, { when }] of prompt.rules.entries()) {
    const next = new Int32Array(states.length);
    for (const at of listMeeting(axes, points, when)) {
      const from = stateOf[at] as number;
      next[from] ||= states.push((steps[index] as (state: State) => State)(states[from] as State)) - 1;
      stateOf[at] = next[from] as number;
    }
  }

  const names = [...codes.keys()];
  const missing = spell(names.filter((id) => !Object.hasOwn(prompt.fragments, id)));
  const byState = new Array<Selected | undefined>(states.length);
  const byList = new Map<string, Selected>();
  for (let at = 0; at < points.length; at++) {
    const state = stateOf[at] as number;
    let selected = byState[state];
    if (!selected) {
      const list = finish(states[state] as State, missing);
      selected = remember(byList, String.fromCharCode(...list), () => ({
        ids: list.map((code) => names[code - FIRST_CODE] as string),
        points: [],
      }));
      byState[state] = selected;
    }
    selected.points.push(points[at] as Point);
  }
  return [...byList.values()];
}
