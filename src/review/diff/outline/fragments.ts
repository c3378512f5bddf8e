import { spellRules, spellShared } from "../../../analysis/outline/composition.js";
import { dataOfFragment } from "../../../analysis/outline/data.js";
import type { Slot } from "../../../analysis/outline/selection.js";
import { listSlots, openDiagram, settle, spellFormula } from "../../../analysis/outline/selection.js";
import { spellTemplates } from "../../../analysis/outline/templates.js";
import { textsOfFragment } from "../../../analysis/outline/texts.js";
import { selectText } from "../../../analysis/search/sites.js";
import { startOf } from "../../../analysis/search/start.js";
import { findAxes } from "../../../analysis/space/axes.js";
import type { Formula } from "../../../analysis/space/diagram.js";
import { Diagram, NEVER } from "../../../analysis/space/diagram.js";
import { explore } from "../../../analysis/space/explore.js";
import { Presence } from "../../../analysis/space/presence.js";
import { reachOf } from "../../../analysis/space/reach.js";
import type { Composition, Fragment } from "../../../core/model/book.js";
import { groupBy, own, sameItems } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import type { Sides } from "../result.js";

import type { LogicChange } from "./change.js";
import { compareData } from "./data.js";
import { compareTexts, isPlainText, suggestWhole } from "./texts.js";

// Compares two compositions: the fragments that both have, and where and in what order each is rendered.

const identifyFragment = (fragment: Fragment): string => `${fragment.role}\0${spellShared(fragment)}`;

/** For each new id, the old one. A fragment that only has another name is the same. */
function matchIds({ before, after }: Sides<Composition>): Map<string, string> {
  const gone = Object.keys(before.fragments).filter((id) => !own(after.fragments, id));
  const waiting = groupBy(gone, (id) => identifyFragment(before.fragments[id] as Fragment));
  return new Map(
    Object.entries(after.fragments).flatMap(([id, fragment]): [string, string][] => {
      const old = own(before.fragments, id) ? id : waiting.get(identifyFragment(fragment))?.shift();
      return old === undefined ? [] : [[id, old]];
    }),
  );
}

function compareFragment(prompts: Sides<Composition>, id: string, oldId: string): LogicChange[] {
  const holders = {
    before: prompts.before.fragments[oldId] as Fragment,
    after: prompts.after.fragments[id] as Fragment,
  };
  if (identifyFragment(holders.before) === identifyFragment(holders.after)) return [];
  const [old, fresh] = [textsOfFragment(oldId, holders.before), textsOfFragment(id, holders.after)];
  // A summary that comes or goes is compared as data.
  const dataOf = (fragment: Fragment, [, summary]: typeof old): Context => ({
    role: fragment.role,
    ...dataOfFragment(fragment),
    ...(summary && old.length !== fresh.length && { summary: spellTemplates(summary.templates) }),
  });
  const data = { before: dataOf(holders.before, old), after: dataOf(holders.after, fresh) };
  return [
    ...compareData(prompts, holders, data, ["fragments", id], () => selectText(prompts.after, fresh[0])),
    ...fresh.flatMap((after, at) => (after && old[at] ? compareTexts(prompts, { before: old[at], after }) : [])),
  ];
}

const orderIn = (prompt: Composition, context: Context): string[] => reachOf(prompt).select(context);

/** Contexts in which one side renders an id, and the other does not. */
function listPartings(prompts: Sides<Composition>, id: string, oldId: string): Context[] {
  const diagram = new Diagram(findAxes([prompts.before, prompts.after]));
  const [old, fresh] = [new Presence(diagram, prompts.before), new Presence(diagram, prompts.after)];
  const gained = diagram.ask(() => diagram.choose(old.renders(oldId), NEVER, fresh.renders(id)));
  const lost = diagram.ask(() => diagram.choose(fresh.renders(id), NEVER, old.renders(oldId)));
  return [gained, lost].filter((witness) => typeof witness === "object");
}

function changeRules(
  prompts: Sides<Composition>,
  spell: (prompt: Composition) => string[],
  isPlain: boolean,
): LogicChange {
  const { before, after } = prompts;
  const listOwn = (prompt: Composition, context: Context): string[] =>
    orderIn(prompt, context).map((id) => identifyFragment(prompt.fragments[id] as Fragment));
  const isReordered = (context: Context): boolean => {
    const [old, fresh] = [listOwn(before, context), listOwn(after, context)];
    return !sameItems(
      old.filter((each) => fresh.includes(each)),
      fresh.filter((each) => old.includes(each)),
    );
  };
  return {
    file: after.file,
    line: 1,
    before: spell(before).join("\n"),
    after: spell(after).join("\n"),
    isPlain,
    isExact: true,
    suggest: () =>
      explore([before, after])
        .contexts.filter(
          isPlain ? isReordered : (context) => !sameItems(orderIn(before, context), orderIn(after, context)),
        )
        .map((context) => ({ ...startOf(after), ...context })),
    matters: (context) =>
      isPlain ? isReordered(context) : !sameItems(orderIn(before, context), orderIn(after, context)),
  };
}

/** Undefined if the rules have no canonical form. */
function compareSelections(
  prompts: Sides<Composition>,
  matched: ReadonlyMap<string, string>,
): LogicChange[] | undefined {
  const { before, after } = prompts;
  const d = openDiagram([before, after]);
  const [old, fresh] = [listSlots(d, before, String), listSlots(d, after, String)];
  const whereIs = (slots: readonly Slot[], id: string | undefined): Formula =>
    slots.reduce((any, slot) => (slot.id === id ? d.or(any, slot.where) : any), NEVER);
  const taken = new Set(matched.values());
  const pairs = [
    ...Object.keys(after.fragments).map((id) => [id, matched.get(id)] as const),
    ...Object.keys(before.fragments)
      .filter((id) => !taken.has(id))
      .map((id) => [undefined, id] as const),
  ];
  return (
    old &&
    fresh &&
    d.attempt(() => {
      const moved = pairs.filter(([id, oldId]) => whereIs(fresh, id) !== whereIs(old, oldId));
      const changes = moved.map(([id, oldId]): LogicChange => {
        const [prompt, ownId] = id === undefined ? [before, oldId] : [after, id];
        const fragment = prompt.fragments[ownId] as Fragment;
        const texts = textsOfFragment(ownId, fragment);
        const spell = (where: Formula): string =>
          where === NEVER ? "" : `«when ${spellFormula(d, where) || "always"}»\n${spellShared(fragment)}`;
        const isPlain = texts.length === 1 && isPlainText(texts[0]);
        return {
          file: after.file,
          line: own(after.mentions, ownId) ?? 1,
          before: spell(whereIs(old, oldId)),
          after: spell(whereIs(fresh, id)),
          isPlain,
          isExact: isPlain,
          *suggest() {
            for (const seed of listPartings(prompts, id ?? "", oldId ?? ""))
              yield* suggestWhole(prompt, texts[0], seed);
          },
          matters: (context) =>
            orderIn(after, context).includes(id ?? "") !== orderIn(before, context).includes(oldId ?? ""),
        };
      });
      // Those that both sides have are put under their old ids, so that only their order can differ.
      const shared = new Map(
        [...matched].map(([id, oldId]) => [oldId, d.and(whereIs(fresh, id), whereIs(old, oldId))]),
      );
      const spellOrder = (prompt: Composition): string[] => {
        const slots = (prompt === before ? old : fresh).flatMap(({ id, where }) => {
          const oldId = prompt === before ? id : (matched.get(id) ?? "");
          const both = d.and(where, shared.get(oldId) ?? NEVER);
          return both === NEVER ? [] : { id: oldId, where: both };
        });
        return settle(d, slots, String).map(
          ({ id, where }) =>
            `${JSON.stringify(id)}${where === shared.get(id) ? "" : ` when ${spellFormula(d, where)}`}`,
        );
      };
      return sameItems(spellOrder(before), spellOrder(after))
        ? changes
        : [...changes, changeRules(prompts, spellOrder, true)];
    })
  );
}

export function compareCompositions(prompts: Sides<Composition>): LogicChange[] {
  const { before, after } = prompts;
  const matched = matchIds(prompts);
  const changes = [...matched].flatMap(([id, oldId]) => compareFragment(prompts, id, oldId));
  const ids = (prompt: Composition): string[] => Object.keys(prompt.fragments).sort();
  if (sameItems(spellRules(before), spellRules(after)) && sameItems(ids(before), ids(after))) return changes;
  const taken = new Set(matched.values());
  const spell = (prompt: Composition): string[] => [
    ...spellRules(prompt),
    ...Object.entries(prompt.fragments).flatMap(([id, fragment]) =>
      (prompt === before ? taken : matched).has(id) ? [] : `«${id}»\n${spellShared(fragment)}`,
    ),
  ];
  return [...changes, ...(compareSelections(prompts, matched) ?? [changeRules(prompts, spell, false)])];
}
