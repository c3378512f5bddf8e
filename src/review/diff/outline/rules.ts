// Compares where, and in what order, two versions of a composition render their fragments.
import { spellRules, spellShared } from "../../../analysis/outline/composition.js";
import { listSlots, openDiagram, type Slot, settle, spellFormula } from "../../../analysis/outline/selection.js";
import { textsOfFragment } from "../../../analysis/outline/texts.js";
import { startOf } from "../../../analysis/search/start.js";
import { findAxes } from "../../../analysis/space/axes.js";
import { Diagram, type Formula, NEVER } from "../../../analysis/space/diagram.js";
import { explore } from "../../../analysis/space/explore.js";
import { Presence } from "../../../analysis/space/presence.js";
import { reachOf } from "../../../analysis/space/reach.js";
import type { Composition, Fragment } from "../../../core/model/book.js";
import { groupBy, own, sameItems, unique } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { align } from "../../text/align.js";
import { diffLines, diffTexts, keepEnds, type Line, linesOf, plainRow, type Row } from "../../text/hunks.js";
import { suggestWhole } from "../evidence/suggest.js";
import type { Sides } from "../result.js";
import type { Change } from "./change.js";
import { isPlainText, listLines } from "./lines.js";

/** A fragment by its id on each side that has it, with the contexts in which each side renders it. */
interface Use {
  ids: Partial<Sides<string>>;
  where: Sides<Formula>;
}

const SIDES = ["before", "after"] as const;

const orderIn = (prompt: Composition, context: Context): string[] => reachOf(prompt).select(context);

/** A fragment that is a section is shown with its title, tools and summary. */
function linesOfFragment(prompt: Composition, id: string): Line[] {
  const fragment = prompt.fragments[id] as Fragment;
  const spelt = spellShared(fragment, "read", prompt);
  const lines = spelt.startsWith("«a section»")
    ? linesOf(spelt).map((text) => ({ text }))
    : listLines(textsOfFragment(id, fragment, prompt)[0]);
  return lines.map((line) => ({ file: fragment.file, ...line }));
}

/** Names a fragment that both sides have by its first line. If its text is edited too, that is shown elsewhere, and its id will do. */
function labelOf({ before, after }: Sides<Composition>, id: string): string {
  const lines = own(before.fragments, id)?.body === own(after.fragments, id)?.body ? linesOfFragment(after, id) : [];
  return lines.find(({ text }) => /[^\s«]/.test(text.replace(/«.*?»/g, "")))?.text ?? `«the fragment ${id}»`;
}

/** Contexts in which one side renders a fragment, and the other does not. */
function* suggestPartings(prompts: Sides<Composition>, { ids }: Use): Iterable<Context> {
  const diagram = new Diagram(findAxes([prompts.before, prompts.after]));
  const renders = (side: keyof Sides<unknown>): Formula =>
    new Presence(diagram, prompts[side]).renders(ids[side] ?? "");
  for (const [has, lacks] of [
    ["after", "before"],
    ["before", "after"],
  ] as const) {
    const [seed, id] = [diagram.ask(() => diagram.choose(renders(lacks), NEVER, renders(has))), ids[has] ?? ""];
    if (typeof seed === "object")
      yield* suggestWhole(
        prompts[has],
        textsOfFragment(id, prompts[has].fragments[id] as Fragment, prompts[has])[0],
        seed,
      );
  }
}

/** What all changes to where some fragments are rendered have in common. */
function describeUses(
  prompts: Sides<Composition>,
  uses: readonly Use[],
): Pick<Change, "causes" | "isPlain" | "isExact" | "suggest" | "matters"> {
  const fragments = uses.flatMap(({ ids }) =>
    SIDES.flatMap((side) => own(prompts[side].fragments, ids[side] ?? "") ?? []),
  );
  const isPlain = fragments.every(
    (fragment) => !fragment.summary && isPlainText(textsOfFragment(fragment.id, fragment)[0]),
  );
  return {
    causes: unique([...fragments.map(({ file }) => file), prompts.after.file]),
    isPlain,
    isExact: () => isPlain,
    *suggest() {
      for (const use of uses) yield* suggestPartings(prompts, use);
    },
    matters(context) {
      const [old, fresh] = [orderIn(prompts.before, context), orderIn(prompts.after, context)];
      return uses.some(({ ids }) => old.includes(ids.before ?? "") !== fresh.includes(ids.after ?? ""));
    },
  };
}

/** A fragment that both sides render, in different contexts. */
function changeCondition(d: Diagram, prompts: Sides<Composition>, use: Use): Change {
  const { after } = prompts;
  const id = use.ids.after as string;
  const [old, fresh] = SIDES.map((side) => spellFormula(d, use.where[side])).map((text) =>
    text ? `when ${text}` : "always",
  ) as [string, string];
  return {
    ...describeUses(prompts, [use]),
    kind: "condition",
    place: JSON.stringify([after.fragments[id]?.file, id, old, fresh]),
    file: after.file,
    line: own(after.mentions, id) ?? 1,
    when: [],
    getRows: () => [...diffTexts(old, fresh), plainRow("context", labelOf(prompts, id))],
    isLost: (context) => !orderIn(after, context).includes(id),
  };
}

/** Fragments that come or go together, at one place. Nothing has changed if those that come say what those that go said. */
function changeText(d: Diagram, prompts: Sides<Composition>, uses: readonly Use[]): Change[] {
  const idsOn = (side: keyof Sides<unknown>): string[] =>
    uses.flatMap(({ ids, where }) => (where[side] === NEVER ? [] : (ids[side] ?? [])));
  const fragments = SIDES.map((side) => idsOn(side).map((id) => prompts[side].fragments[id] as Fragment));
  const [old = "", fresh = ""] = fragments.map((some, at) =>
    some.map((each) => spellShared(each, "exact", prompts[SIDES[at] ?? "after"])).join("\n\n"),
  );
  if (old === fresh) return [];
  const linesOn = (side: keyof Sides<unknown>): Line[] =>
    idsOn(side).flatMap((id, at) => [...(at > 0 ? [{ text: "" }] : []), ...linesOfFragment(prompts[side], id)]);
  const { file, line } = fragments.flat().at(-1) as Fragment;
  const { where } = uses[0] as Use;
  const condition = spellFormula(d, d.or(where.before, where.after));
  return [
    {
      ...describeUses(prompts, uses),
      kind: "text",
      place: JSON.stringify([file, line, old, fresh]),
      file,
      line,
      when: condition ? [`when ${condition}`] : [],
      getRows: () => diffLines(linesOn("before"), linesOn("after")),
    },
  ];
}

/** `differs` tells the contexts that show it. */
function changeAsWhole(
  prompts: Sides<Composition>,
  getRows: () => Row[],
  differs: (old: string[], fresh: string[]) => boolean,
): Change {
  const { before, after } = prompts;
  const matters = (context: Context): boolean => differs(orderIn(before, context), orderIn(after, context));
  return {
    kind: "logic",
    place: after.file + after.name,
    file: after.file,
    line: 1,
    when: [],
    getRows,
    isPlain: false,
    isExact: () => true,
    suggest: () =>
      explore([before, after])
        .contexts.filter(matters)
        .map((context) => ({ ...startOf(after), ...context })),
    matters,
  };
}

/** The fragments that both sides render are put under their old ids, so that only their order can differ. */
function compareOrders(
  d: Diagram,
  prompts: Sides<Composition>,
  slots: Sides<Slot[]>,
  uses: readonly Use[],
  oldIds: ReadonlyMap<string, string>,
): Change[] {
  const shared = new Map(uses.map(({ ids, where }) => [ids.before, d.and(where.before, where.after)]));
  const [old = [], fresh = []] = SIDES.map((side) => {
    const kept = slots[side].flatMap(({ id: written, where }) => {
      const id = side === "before" ? written : (oldIds.get(written) ?? "");
      const both = d.and(where, shared.get(id) ?? NEVER);
      return both === NEVER ? [] : { id, where: both };
    });
    return settle(d, kept, String).map(({ id, where }) => ({
      id,
      when: where === shared.get(id) ? "" : ` «when ${spellFormula(d, where)}»`,
    }));
  });
  const runs = align(old, fresh, ({ id, when }) => id + when);
  if (runs.every(({ same }) => same)) return [];
  const toLines = (some: typeof old): string[] => some.map(({ id, when }) => labelOf(prompts, id) + when);
  const getRows = (): Row[] =>
    runs.flatMap((run, at) =>
      run.same
        ? keepEnds("context", toLines(run.items), Math.min(at, 1), Number(at < runs.length - 1))
        : toLines(run.added).map((text) => plainRow("moved", text)),
    );
  const isReordered = (earlier: string[], later: string[]): boolean => {
    const renamed = later.map((id) => oldIds.get(id) ?? "");
    return !sameItems(
      earlier.filter((id) => renamed.includes(id)),
      renamed.filter((id) => earlier.includes(id)),
    );
  };
  return [{ ...changeAsWhole(prompts, getRows, isReordered), kind: "moved", isPlain: true }];
}

function compareSlots(
  d: Diagram,
  prompts: Sides<Composition>,
  slots: Sides<Slot[]>,
  oldIds: ReadonlyMap<string, string>,
): Change[] {
  const whereIs = (side: keyof Sides<unknown>, id: string | undefined): Formula =>
    slots[side].reduce((any, slot) => (slot.id === id ? d.or(any, slot.where) : any), NEVER);
  const taken = new Set(oldIds.values());
  const uses = [
    ...unique(slots.before.map(({ id }) => id)).flatMap((id) => (taken.has(id) ? [] : { before: id })),
    ...unique([...slots.after.map(({ id }) => id), ...oldIds.keys()]).map((id) => ({
      before: oldIds.get(id),
      after: id,
    })),
  ].map(
    (ids: Use["ids"]): Use => ({
      ids,
      where: { before: whereIs("before", ids.before), after: whereIs("after", ids.after) },
    }),
  );
  const isOnBoth = ({ where }: Use): boolean => where.before !== NEVER && where.after !== NEVER;
  const kept = uses.filter(isOnBoth);
  /** Its role, its contexts, and the last fragment before it that both sides have. */
  const locate = ({ ids, where }: Use): string => {
    const side = where.after === NEVER ? "before" : "after";
    const earlier = slots[side].slice(
      0,
      slots[side].findIndex(({ id }) => id === ids[side]),
    );
    const neighbour = earlier.map(({ id }) => kept.findIndex((use) => use.ids[side] === id)).findLast((at) => at >= 0);
    return [prompts[side].fragments[ids[side] as string]?.role, where[side], neighbour].join();
  };
  const changed = uses.filter(({ where }) => where.before !== where.after);
  const texts = [
    ...groupBy(
      changed.filter((use) => !isOnBoth(use)),
      locate,
    ).values(),
  ].flatMap((group) =>
    group.every(({ where }) => where.before === NEVER) || group.every(({ where }) => where.after === NEVER)
      ? group.flatMap((use) => changeText(d, prompts, [use]))
      : changeText(d, prompts, group),
  );
  return [
    ...texts,
    ...changed.filter(isOnBoth).map((use) => changeCondition(d, prompts, use)),
    ...compareOrders(d, prompts, slots, uses, oldIds),
  ];
}

/** `oldIds` has the old id of each fragment that both sides have. */
export function compareRules(prompts: Sides<Composition>, oldIds: ReadonlyMap<string, string>): Change[] {
  const d = openDiagram([prompts.before, prompts.after]);
  const [before, after] = SIDES.map((side) => listSlots(d, prompts[side], String));
  const changes = before && after && d.attempt(() => compareSlots(d, prompts, { before, after }, oldIds));
  if (changes) return changes;
  // These rules have no short form, so they are shown as they are written.
  const known = { before: new Set(oldIds.values()), after: oldIds };
  const [old = [], fresh = []] = SIDES.map((side): Line[] => [
    ...spellRules(prompts[side]).map((text) => ({ text })),
    ...Object.keys(prompts[side].fragments).flatMap((id) =>
      known[side].has(id) ? [] : [{ text: `«${id}»` }, ...linesOfFragment(prompts[side], id)],
    ),
  ]);
  return [
    changeAsWhole(
      prompts,
      () => diffLines(old, fresh),
      (a, b) => !sameItems(a, b),
    ),
  ];
}

/** The condition under which the rules select a fragment. None if they always do, or if it has no short form. */
export function describeSelection(prompt: Composition, id: string): string[] {
  const d = openDiagram([prompt]);
  const slots = listSlots(d, prompt, String)?.filter((slot) => slot.id === id);
  const condition =
    slots &&
    d.attempt(() =>
      spellFormula(
        d,
        slots.reduce((any, { where }) => d.or(any, where), NEVER),
        true,
      ),
    );
  return condition ? [`when ${condition}`] : [];
}
