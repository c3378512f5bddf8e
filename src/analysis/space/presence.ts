import type { Composition, Rule } from "../../core/model/book.js";
import { groupBy, own, remember, unique } from "../../core/model/collections.js";
import { openKey } from "../../core/model/sections.js";
import { bindLoosely } from "../../core/render/params/bind.js";
import { isBlank } from "../../core/render/tree.js";
import { ALWAYS, type Diagram, type Formula, NEVER } from "./diagram.js";

/** One id entering the list, in the place of `from` if there is one. */
interface Move {
  step: number;
  rule: Rule;
  from?: string;
  to: string;
}

/** An id that a rule relies on, and where it is not in the list by then. */
export interface Reliance {
  kind: "replace" | "after";
  id: string;
  rule: Rule;
  isMissed(): Formula;
}

/**
 * The cascade, for all contexts at once. Whether an id is rendered depends on how many copies of it the list holds, and
 * not on their order, so a question about one id looks only at the rules that can touch it.
 */
export class Presence {
  readonly #diagram: Diagram;
  readonly #prompt: Composition;
  readonly #moves: Move[];
  readonly #movesOf: Map<string, { move: Move }[]>;
  readonly #fired = new Map<Rule, Formula>();
  readonly #known = new Map<string, Formula>();

  constructor(diagram: Diagram, prompt: Composition) {
    this.#diagram = diagram;
    this.#prompt = prompt;
    this.#moves = prompt.rules
      .flatMap((rule): Omit<Move, "step">[] => {
        if (rule.action === "add") return rule.ids.map((to) => ({ rule, to }));
        return rule.action === "replace" ? rule.swaps.map((swap) => ({ rule, ...swap })) : [];
      })
      .map((move, step) => ({ ...move, step }));
    const touches = this.#moves
      .filter(({ from, to }) => from !== to)
      .flatMap((move) => unique([move.from ?? move.to, move.to]).map((id) => ({ id, move })));
    this.#movesOf = groupBy(touches, ({ id }) => id);
  }

  fires(rule: Rule): Formula {
    return remember(this.#fired, rule, () => this.#diagram.when(rule.when));
  }

  #happens({ rule, from, step }: Move): Formula {
    return this.#diagram.and(this.fires(rule), from === undefined ? ALWAYS : this.#holds(from, 1, step));
  }

  /** Where `id` stands in the place of the child `place`, before the move numbered `step`. */
  #standsFor(place: string, id: string, step: number): Formula {
    const move = this.#movesOf
      .get(id)
      ?.findLast((touch) => touch.move.step < step && touch.move.from !== undefined)?.move;
    if (!move) return place === id ? ALWAYS : NEVER;
    return remember(this.#known, `child ${move.step},${id}\0${place}`, () => {
      this.#diagram.spend(1);
      const before = this.#standsFor(place, id, move.step);
      const after =
        move.to === id ? this.#diagram.or(before, this.#standsFor(place, move.from as string, move.step)) : NEVER;
      return this.#diagram.choose(this.fires(move.rule), after, before);
    });
  }

  /** Where there is something for a `replace` to swap, in the list or among the children. */
  #offers(id: string, step: number): Formula {
    const places = this.#prompt.childIds ?? [];
    return places.reduce(
      (any, place) => this.#diagram.or(any, this.#standsFor(place, id, step)),
      this.#holds(id, 1, step),
    );
  }

  /** Where a parent that is rendered in full has `id` for a child. `trail` holds the ids that are being asked about. */
  #descends(id: string, trail: readonly string[]): Formula {
    const diagram = this.#diagram;
    return Object.entries(this.#prompt.childIds ? this.#prompt.fragments : {}).reduce(
      (any, [parent, { children = [], visibility }]) => {
        diagram.spend(children.length);
        const isChild = children.reduce(
          (some, place) => diagram.or(some, this.#standsFor(place, id, this.#moves.length)),
          NEVER,
        );
        if (isChild === NEVER || trail.includes(parent)) return any;
        const isOpen = visibility
          ? (diagram.where(openKey(parent), (value) => String(value) === "true") ?? NEVER)
          : ALWAYS;
        return diagram.or(any, diagram.and(diagram.and(isChild, isOpen), this.renders(parent, [...trail, id])));
      },
      NEVER,
    );
  }

  #isSet(variable: string): Formula {
    const always = isBlank(bindLoosely(this.#prompt, {}), variable) ? NEVER : ALWAYS;
    return this.#diagram.where(variable, (value) => !isBlank({ value }, "value")) ?? always;
  }

  /** Where the list holds at least `copies` of `id` before the move numbered `step`. */
  #holds(id: string, copies: number, step: number): Formula {
    if (copies <= 0) return ALWAYS;
    const move = this.#movesOf.get(id)?.findLast((touch) => touch.move.step < step)?.move;
    if (!move) return this.#prompt.base.filter((each) => each === id).length >= copies ? ALWAYS : NEVER;
    return remember(this.#known, `${move.step},${copies},${id}`, () => {
      this.#diagram.spend(1);
      const [test, needed] = move.to === id ? [this.#happens(move), copies - 1] : [this.fires(move.rule), copies + 1];
      return this.#diagram.choose(test, this.#holds(id, needed, move.step), this.#holds(id, copies, move.step));
    });
  }

  #anyFires(rules: readonly Rule[]): Formula {
    return rules.reduceRight((any, rule) => this.#diagram.or(this.fires(rule), any), NEVER);
  }

  /** Where `id` is in the final list, whether or not it has a fragment. */
  selects(id: string, trail: readonly string[] = []): Formula {
    const bans = this.#prompt.rules.filter((rule) => rule.action === "forbid" && rule.ids.includes(id));
    return this.#diagram.choose(
      this.#anyFires(bans),
      NEVER,
      this.#diagram.or(this.#holds(id, 1, this.#moves.length), this.#descends(id, trail)),
    );
  }

  renders(id: string, trail: readonly string[] = []): Formula {
    const fragment = own(this.#prompt.fragments, id);
    if (!fragment) return NEVER;
    const gates = [
      this.#diagram.when(fragment.when ?? []),
      ...(fragment.requires ?? []).map((variable) => this.#isSet(variable)),
    ];
    return gates.reduce((all, gate) => this.#diagram.and(all, gate), this.selects(id, trail));
  }

  /** Where a rule does something to the list. Elsewhere it can have no effect. */
  acts(rule: Rule): Formula {
    const { rules } = this.#prompt;
    if (rule.action === "forbid") return this.fires(rule);
    if (rule.action === "order") {
      const later = rules.slice(rules.indexOf(rule) + 1).filter(({ action }) => action === "order");
      return this.#diagram.choose(this.#anyFires(later), NEVER, this.fires(rule));
    }
    const moves = this.#moves.filter((move) => move.rule === rule && move.from !== move.to);
    const finds = moves.reduce(
      (any, { from, step }) => this.#diagram.or(any, from === undefined ? ALWAYS : this.#offers(from, step)),
      NEVER,
    );
    return this.#diagram.and(this.fires(rule), finds);
  }

  listReliances(): Reliance[] {
    return this.#moves.flatMap(({ rule, from, step }): Reliance[] => {
      const id = rule.action === "add" && this.#moves[step - 1]?.rule !== rule ? rule.after : from;
      if (id === undefined) return [];
      const isMissed = (): Formula =>
        this.#diagram.choose(
          rule.action === "add" ? this.#holds(id, 1, step) : this.#offers(id, step),
          NEVER,
          this.fires(rule),
        );
      return [{ kind: rule.action === "add" ? "after" : "replace", id, rule, isMissed }];
    });
  }

  /** Where one of the two prompts renders `id`, and the other does not. */
  differs(other: Presence, id: string): Formula {
    const theirs = other.renders(id);
    return this.#diagram.choose(this.renders(id), this.#diagram.not(theirs), theirs);
  }
}
