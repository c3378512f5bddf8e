import type { Composition, Condition, Fragment } from "../../core/model/book.js";
import { groupBy, own, sortBy, unique } from "../../core/model/collections.js";
import { toComparable } from "../../core/render/conditions.js";
import type { Formula } from "../space/diagram.js";
import { ALWAYS, Diagram, NEVER } from "../space/diagram.js";

// Runs the cascade for all contexts at once, so that rules which come to the same have one form.

/** A place in the list, and the contexts in which an id has it. */
export interface Slot {
  id: string;
  where: Formula;
}

/** Beyond these, the rules as they are written are easier to read. */
const MAX_SLOTS = 400;
const MAX_CONDITION = 400;

const isSet = (variable: string): Condition => ({ key: `${variable} is set`, values: [""] });
const gatesOf = ({ when = [], requires = [] }: Fragment): Condition[] => [...when, ...requires.map(isSet)];

/** A diagram whose order of keys and values depends on nothing but their names. */
export function openDiagram(prompts: readonly Composition[]): Diagram {
  const conditions = prompts.flatMap(({ rules, fragments }) => [
    ...rules.flatMap(({ when }) => when),
    ...Object.values(fragments).flatMap(gatesOf),
  ]);
  const axes = sortBy(
    groupBy(conditions, ({ key }) => key),
    ([key]) => key,
  ).map(([key, tests]) => ({
    key,
    choices: [
      { names: [] },
      ...unique(tests.flatMap(({ values }) => values.map(toComparable)))
        .sort()
        .map((value) => ({ names: [value], value })),
    ],
  }));
  return new Diagram(axes);
}

class Cascade {
  slots: Slot[];

  constructor(
    readonly d: Diagram,
    base: readonly string[],
  ) {
    this.slots = base.map((id) => ({ id, where: ALWAYS }));
  }

  #update(slots: Slot[]): void {
    this.slots = slots.filter(({ where }) => where !== NEVER);
    if (this.slots.length > MAX_SLOTS) throw new RangeError("Too many slots");
  }

  /** Visits the slots with where each is the first to pass the test. Returns them, and where none does. */
  #atFirst(
    slots: readonly Slot[],
    within: Formula,
    test: (id: string) => boolean,
    visit: (slot: Slot, first: Formula) => Slot[],
  ): [Slot[], Formula] {
    let left = within;
    const visited = slots.flatMap((slot) => {
      if (left === NEVER || !test(slot.id)) return [slot];
      const first = this.d.and(left, slot.where);
      left = this.d.choose(slot.where, NEVER, left);
      return visit(slot, first);
    });
    return [visited, left];
  }

  add(ids: readonly string[], after: string | undefined, fires: Formula): void {
    const place = (where: Formula): Slot[] => ids.map((id) => ({ id, where }));
    const [slots, none] =
      after === undefined
        ? this.#atFirst(
            this.slots.toReversed(),
            fires,
            () => true,
            (slot, last) => [slot, ...place(last).reverse()],
          )
        : this.#atFirst(
            this.slots,
            fires,
            (id) => id === after,
            (slot, first) => [slot, ...place(first)],
          );
    this.#update([...(after === undefined ? slots.reverse() : slots), ...place(none)]);
  }

  replace(from: string, to: string, fires: Formula): void {
    const split = ({ id, where }: Slot, first: Formula): Slot[] => [
      { id, where: this.d.choose(first, NEVER, where) },
      { id: to, where: first },
    ];
    this.#update(this.#atFirst(this.slots, fires, (id) => id === from, split)[0]);
  }

  /** Returns where each id is in the list. */
  dropRepeats(): Map<string, Formula> {
    const seen = new Map<string, Formula>();
    this.#update(
      this.slots.map(({ id, where }) => {
        const earlier = seen.get(id) ?? NEVER;
        seen.set(id, this.d.or(earlier, where));
        return { id, where: this.d.choose(earlier, NEVER, where) };
      }),
    );
    return seen;
  }

  order(ids: readonly string[], fires: Formula): void {
    const present = this.dropRepeats();
    this.#update([...ids.map((id) => ({ id, where: this.d.and(fires, present.get(id) ?? NEVER) })), ...this.slots]);
    this.dropRepeats();
  }

  restrict(allowed: (id: string) => Formula): void {
    this.#update(this.slots.map(({ id, where }) => ({ id, where: this.d.and(where, allowed(id)) })));
  }
}

/** Slots that are never rendered together can stand in either order. This picks one, and joins those of one id that come to touch. */
export function settle(d: Diagram, slots: readonly Slot[], rankOf: (id: string) => string): Slot[] {
  const waiting = slots.map((slot, at) => ({
    slot,
    after: new Set(slots.slice(0, at).filter((other) => d.and(other.where, slot.where) !== NEVER)),
  }));
  const settled: Slot[] = [];
  while (waiting.length > 0) {
    const ready = waiting.filter(({ after }) => after.size === 0);
    const isWhole = (id: string): boolean => waiting.every(({ slot, after }) => slot.id !== id || after.size === 0);
    const [id] = sortBy(unique(ready.map(({ slot }) => slot.id)), (each) =>
      ready.length === 1 ? "" : `${Number(!isWhole(each))}${rankOf(each)}`,
    );
    const taken = ready.filter(({ slot }) => slot.id === id);
    settled.push({ id: id as string, where: taken.reduce((any, { slot }) => d.or(any, slot.where), NEVER) });
    for (const each of taken) {
      waiting.splice(waiting.indexOf(each), 1);
      for (const { after } of waiting) after.delete(each.slot);
    }
  }
  return settled;
}

/**
 * The fragments in order, each with where it is rendered. Undefined if that is too much work, or if there are children. `rankOf`
 * orders fragments without their ids.
 */
export function listSlots(d: Diagram, prompt: Composition, rankOf: (id: string) => string): Slot[] | undefined {
  const { base, order = [], rules, fragments, childIds } = prompt;
  if (childIds || rules.length > MAX_SLOTS) return undefined;
  return d.attempt(() => {
    const cascade = new Cascade(d, base);
    const bans = new Map<string, Formula>();
    for (const rule of rules) {
      const fires = d.when(rule.when);
      if (rule.action === "add") cascade.add(rule.ids, rule.after, fires);
      if (rule.action === "replace") for (const { from, to } of rule.swaps) cascade.replace(from, to, fires);
      if (rule.action === "forbid") for (const id of rule.ids) bans.set(id, d.or(bans.get(id) ?? NEVER, fires));
    }
    let open = ALWAYS;
    for (const rule of rules.toReversed()) {
      if (rule.action !== "order") continue;
      cascade.order(rule.ids, d.and(open, d.when(rule.when)));
      open = d.choose(d.when(rule.when), NEVER, open);
    }
    cascade.order(order, open);
    cascade.restrict((id) => {
      const fragment = own(fragments, id);
      return fragment ? d.choose(bans.get(id) ?? NEVER, NEVER, d.when(gatesOf(fragment))) : NEVER;
    });
    return settle(d, cascade.slots, rankOf);
  });
}

const spellWord = (word: string): string =>
  /^[\p{L}\p{N}_.@-]+$/u.test(word) ? word : JSON.stringify(word).replaceAll("«", "\\u00ab");

function spellTest(key: string, values: readonly string[], holds = true): string {
  if (key.endsWith(" is set")) return `${spellWord(key.slice(0, -" is set".length))} is ${holds ? "set" : "unset"}`;
  return `${spellWord(key)} ${holds ? "=" : "≠"} ${values.map(spellWord).join("|")}`;
}

export function spellGatesOf(fragment: Fragment): string {
  return spellWhen(gatesOf(fragment));
}

export function spellWhen(when: readonly Condition[]): string {
  return when
    .map(({ key, values }) => spellTest(key, unique(values.map(toComparable)).sort()))
    .sort()
    .join(" and ");
}

/** Empty for every context. Throws a RangeError if it is too long to read. */
export function spellFormula(d: Diagram, formula: Formula, inAnd = false): string {
  if (formula === ALWAYS || formula === NEVER) return formula === ALWAYS ? "" : "never";
  const { axis, branches } = d.open(formula);
  const ways = [...groupBy(branches.keys(), (at) => branches[at] as Formula)].filter(([next]) => next !== NEVER);
  const namesOf = (test: (at: number) => boolean): string[] =>
    axis.choices.flatMap(({ names }, at) => (test(at) ? names : []));
  const isEither = ways.length === 2 && !branches.includes(NEVER) && branches.includes(ALWAYS);
  const terms = ways.map(([next, choices]) => {
    const holds = !choices.includes(0);
    const test = spellTest(
      axis.key,
      namesOf((at) => choices.includes(at) === holds),
      holds,
    );
    if (next === ALWAYS) return test;
    return isEither ? spellFormula(d, next) : `${test} and ${spellFormula(d, next, true)}`;
  });
  const text = terms.sort().join(" or ");
  if (text.length > MAX_CONDITION) throw new RangeError("Too long a condition");
  return inAnd && terms.length > 1 ? `(${text})` : text;
}
