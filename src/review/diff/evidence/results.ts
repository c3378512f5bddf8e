// What a model is sent in one context, and whether a change makes a difference to it.
import type { Prompt } from "../../../core/model/book.js";
import { remember } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { partsSent, sameParts } from "../../../core/model/rendered.js";
import { type Outcome, tryCase } from "../../../core/render/cases.js";
import type { RenderOptions } from "../../../core/render/job.js";
import { diffTexts, type Row } from "../../text/hunks.js";
import type { Change } from "../outline/change.js";
import type { Sides } from "../result.js";

/** Whether a model is sent the same. All refusals are alike. */
export function isSameResult({ rendered: a }: Outcome, { rendered: b }: Outcome): boolean {
  return a && b ? sameParts(partsSent(a), partsSent(b)) : a === b;
}

export function tryContext(prompt: Prompt, context: Context, options: RenderOptions = {}): Outcome {
  return tryCase(prompt, { name: "", origin: "fixture", context, errors: [] }, { brief: true, ...options });
}

const isolated = new WeakMap<Change, Sides<Prompt> | undefined>();
/** The changes of one text are all set against the same new prompt. */
const outcomes = new WeakMap<Prompt, WeakMap<Context, Outcome>>();

/** The results without a change and with it. Undefined if the change cannot be taken back by itself. */
function renderApart(change: Change, context: Context): Sides<Outcome> | undefined {
  const prompts = remember(isolated, change, () => change.isolate?.());
  if (!prompts) return undefined;
  const render = (prompt: Prompt): Outcome => tryContext(prompt, context, { placeholders: true });
  const known = remember(outcomes, prompts.after, () => new WeakMap());
  return { before: render(prompts.before), after: remember(known, context, () => render(prompts.after)) };
}

const visits = new WeakMap<Prompt, WeakMap<Context, Set<object>>>();

function listVisited(prompt: Prompt, context: Context): Set<object> {
  return remember(
    remember(visits, prompt, () => new WeakMap()),
    context,
    () => {
      const visited = new Set<object>([prompt]);
      const { rendered } = tryContext(prompt, context, { placeholders: true, visit: (mark) => void visited.add(mark) });
      return rendered ? visited : new Set();
    },
  );
}

export function matters(change: Change, context: Context): boolean {
  const { route } = change;
  if (change.matters) return change.matters(context);
  if (route && [route.prompt, ...route.branches].every((mark) => listVisited(route.prompt, context).has(mark)))
    return true;
  const results = renderApart(change, context);
  return !results || !isSameResult(results.before, results.after);
}

/** What one change alone does to the rendered text. Empty if that cannot be told. */
export function showEffect(change: Change, context: Context): Row[] {
  const { before, after } = renderApart(change, context) ?? {};
  if (!before?.rendered || !after?.rendered || isSameResult(before, after)) return [];
  const [old = "", fresh = ""] = [before.rendered, after.rendered].map((rendered) =>
    partsSent(rendered)
      .map(({ role, content }) => `=== ${role} ===\n${content}`)
      .join("\n"),
  );
  return diffTexts(old, fresh);
}
