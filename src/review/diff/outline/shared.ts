// An edit to a partial has the same changes in all prompts that differ only in their own words. So those are found once.
import type { PromptText } from "../../../analysis/outline/texts.js";
import { skeletonOf } from "../../../core/logic/skeleton.js";
import type { Document } from "../../../core/model/book.js";
import { remember } from "../../../core/model/collections.js";
import type { Node } from "../../../core/model/template.js";
import type { Sides } from "../result.js";
import type { Change } from "./change.js";
import { compareTexts } from "./texts.js";

/** By the new partial, the old one, and the skeletons of the texts that include it. */
const found = new WeakMap<readonly Node[], WeakMap<readonly Node[], Map<string, Change[]>>>();

/** The same as `compareTexts`. */
export function compareSharing(prompts: Sides<Document>, texts: Sides<PromptText>): Change[] {
  const [old = [], fresh = []] = [texts.before.wording.templates, texts.after.wording.templates];
  const [at = 0, second] = [...fresh.keys()].filter((each) => fresh[each]?.nodes !== old[each]?.nodes);
  const [before, after] = [old[at], fresh[at]];
  const isPlain = prompts.after.origin !== undefined && !prompts.before.turns && !prompts.after.turns;
  if (at === 0 || second !== undefined || !before || !after || !isPlain) return compareTexts(prompts, texts);

  const byOld = remember(found, after.nodes, () => new WeakMap<readonly Node[], Map<string, Change[]>>());
  const known = remember(byOld, before.nodes, () => new Map<string, Change[]>());
  const key = [at, before.file, after.file, skeletonOf(old), skeletonOf(fresh)].join("\n");
  const changes = known.get(key);
  if (!changes?.length || changes.some(({ file }) => file !== after.file))
    return known.set(key, compareTexts(prompts, texts)).get(key) as Change[];
  // An example must come from this prompt, so its own comparison is made if one is looked for.
  let own: Change[] | undefined;
  return changes.map((change, place): Change => {
    const open = (): Change => {
      own ??= compareTexts(prompts, texts);
      return own[place] ?? change;
    };
    return {
      ...change,
      route: undefined,
      isExact: () => open().isExact(),
      suggest: () => open().suggest(),
      isolate: () => open().isolate?.() ?? prompts,
    };
  });
}
