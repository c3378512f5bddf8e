import { cutMessages } from "../../analysis/tokens/count.js";
import { isInferred } from "../../core/logic/inputs.js";
import type { Prompt } from "../../core/model/book.js";
import { findNew } from "../../core/model/diagnostic.js";
import { describeUnfresh } from "../../core/model/overrides.js";
import { isSampled } from "../../core/model/traits.js";
import { casesOf, tryCase } from "../../core/render/cases.js";
import { isUntouched } from "../../repo/reach/prompts.js";
import { compareLogic, isProvenByVariants } from "./compare-logic.js";
import { addCost } from "./cost.js";
import { compareCases } from "./evidence/cases.js";
import type { Comparison } from "./evidence/judge.js";
import { Judge } from "./evidence/judge.js";
import { Rewording } from "./evidence/reworded.js";
import { compareVariants } from "./evidence/variants.js";
import type { Subject } from "./reach.js";
import type { CaseChange, PromptChange, Sides, Status } from "./result.js";
import { findWeakenedInPrompt } from "./weakened.js";

function describeNew(prompts: Partial<Sides<Prompt>>, name: string, withTokens: boolean): PromptChange {
  const { before, after } = prompts;
  const prompt = (after ?? before) as Prompt;
  const [first] = casesOf(prompt);
  const messages = first && tryCase(prompt, first).rendered?.messages;
  const cut = withTokens && messages ? cutMessages(messages) : undefined;
  const tokens = cut && addCost(undefined, after ? [] : cut, after ? cut : []);
  const status = !after ? "removed" : before ? "fixed" : "added";
  return { name, status, preview: messages && { case: first.name, messages }, tokens };
}

interface Verdict extends Pick<PromptChange, "variants"> {
  status?: Status;
  changes: CaseChange[];
}

/** Of a prompt whose own files differ, and that has no error on either side. */
function compareBeyondCases(
  judge: Judge,
  name: string,
  prompts: Sides<Prompt>,
  showing: readonly Subject[],
  rewording?: Rewording,
): Verdict {
  const sides = [prompts.before, prompts.after];
  // Its samples are all that is known of a prompt in code.
  if (sides.some(isSampled)) return { changes: [] };
  const variants = !rewording && sides.some(isInferred) ? undefined : compareVariants(judge, name, prompts, rewording);
  const isProven = variants?.count.method === "all" && (rewording !== undefined || isProvenByVariants(prompts));
  const logic = isProven ? undefined : compareLogic(judge, prompts, [...showing, ...(variants?.showing ?? [])]);
  if (variants && logic?.isExact === false) for (const each of [variants.space, variants.count]) each.sampled = true;
  const { partial } = judge.shared.result;
  if (logic && !logic.status && partial.at(-1)?.prompt === name) partial.pop();
  return {
    status: variants?.count.changed ? "changed" : logic?.status,
    variants: variants?.count,
    changes: [...(variants?.changes ?? []), ...(logic?.changes ?? [])],
  };
}

/** Compares the written cases of one prompt, then its variants, and then its outlines. */
export function comparePrompt(shared: Comparison, name: string, prompts: Partial<Sides<Prompt>>): void {
  const { edited, result } = shared;
  const { before, after } = prompts;
  const judge = new Judge(shared);
  const sound = before?.errors.length === 0 && after?.errors.length === 0;
  const untouched = sound && isUntouched(before, after, edited);
  const rewording = sound && !untouched ? Rewording.find(judge, { before, after }) : undefined;
  const cases = compareCases(judge, name, prompts, untouched, rewording);
  const verdict =
    sound && !untouched ? compareBeyondCases(judge, name, { before, after }, cases.showing, rewording) : undefined;
  const changes = [...cases.changes, ...(verdict?.changes ?? [])];
  const [old = [], fresh = []] = [before, after].map((side) =>
    side?.tags?.flatMap((tag) => describeUnfresh(name, tag)),
  );
  const holes = [...judge.holes, ...findNew(old, fresh)];
  const renamedFrom = before && after && before.name !== name ? before.name : undefined;

  result.compared.prompts++;
  result.changes.push(...changes);
  result.warnings.push(...new Map(holes.map((hole) => [`${hole.line}${hole.file}${hole.message}`, hole])).values());
  result.weakened.push(...findWeakenedInPrompt(prompts));
  if (renamedFrom !== undefined) result.renamed.push({ from: renamedFrom, to: name });

  const status = verdict?.status === "changed" || changes.length > 0 ? "changed" : verdict?.status;
  if (changes.some((change) => change.status === "broken")) result.prompts.push({ name, status: "broken" });
  else if (!before || !after || (status && before.errors.length > 0))
    result.prompts.push(describeNew(prompts, name, shared.tokens));
  else if (status) result.prompts.push({ name, status, renamedFrom, variants: verdict?.variants, tokens: judge.cost });
}
