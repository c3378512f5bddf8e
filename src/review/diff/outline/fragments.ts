// Compares two compositions: the fragments that both have, and then the rules that select them.
import { spellRules, spellShared } from "../../../analysis/outline/composition.js";
import { dataOfFragment } from "../../../analysis/outline/data.js";
import { spellTemplates } from "../../../analysis/outline/templates.js";
import { textsOfFragment } from "../../../analysis/outline/texts.js";
import { selectText } from "../../../analysis/search/sites.js";
import type { Composition, Fragment } from "../../../core/model/book.js";
import { groupBy, own, sameItems } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { isPlainFragment } from "../../../core/model/traits.js";
import type { Sides } from "../result.js";
import type { Change } from "./change.js";
import { compareData } from "./data.js";
import { compareRules } from "./rules.js";
import { compareTexts } from "./texts.js";

const identify = (prompt: Composition, id: string): string =>
  `${prompt.fragments[id]?.role}\0${spellShared(prompt.fragments[id] as Fragment, "exact", prompt)}`;

/** For each new id, the old one. A fragment that only has another name is the same. */
function matchIds({ before, after }: Sides<Composition>): Map<string, string> {
  const gone = Object.keys(before.fragments).filter((id) => !own(after.fragments, id));
  const waiting = groupBy(gone, (id) => identify(before, id));
  return new Map(
    Object.keys(after.fragments).flatMap((id): [string, string][] => {
      const old = own(before.fragments, id) ? id : waiting.get(identify(after, id))?.shift();
      return old === undefined ? [] : [[id, old]];
    }),
  );
}

export function compareFragment(prompts: Sides<Composition>, id: string, oldId: string): Change[] {
  const holders = {
    before: prompts.before.fragments[oldId] as Fragment,
    after: prompts.after.fragments[id] as Fragment,
  };
  const [old, fresh] = [
    textsOfFragment(oldId, holders.before, prompts.before),
    textsOfFragment(id, holders.after, prompts.after),
  ];
  const texts = fresh.flatMap((after, at) =>
    after && old[at] ? compareTexts(prompts, { before: old[at], after }) : [],
  );
  const isPlain = isPlainFragment(holders.before) && isPlainFragment(holders.after) && !prompts.after.childIds;
  for (const change of texts) Object.assign(change, { holder: id, fragment: isPlain ? id : undefined });
  if (isPlain && holders.before.role === holders.after.role) return texts;
  // A summary that comes or goes is compared as data.
  const dataOf = (fragment: Fragment, [, summary]: typeof old): Context => ({
    role: fragment.role,
    ...dataOfFragment(fragment),
    ...(summary && old.length !== fresh.length && { summary: spellTemplates(summary.templates) }),
  });
  const data = { before: dataOf(holders.before, old), after: dataOf(holders.after, fresh) };
  return [
    ...compareData(prompts, holders, data, ["fragments", id], () => selectText(prompts.after, fresh[0])),
    ...texts,
  ];
}

export function compareCompositions(prompts: Sides<Composition>): Change[] {
  const { before, after } = prompts;
  const matched = matchIds(prompts);
  const changes = [...matched].flatMap(([id, oldId]) =>
    identify(before, oldId) === identify(after, id) ? [] : compareFragment(prompts, id, oldId),
  );
  const idsOf = (prompt: Composition): string[] => Object.keys(prompt.fragments).sort();
  const hasSameRules = sameItems(spellRules(before), spellRules(after));
  if (hasSameRules && sameItems(idsOf(before), idsOf(after))) return changes;
  return [...changes, ...compareRules(prompts, matched)];
}
