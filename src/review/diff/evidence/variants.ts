// Renders both versions of a prompt in each context of their joint space, as far as that is small enough.
import { dataOf } from "../../../analysis/outline/data.js";
import { explore } from "../../../analysis/space/explore.js";
import { identify, openVariants, toCase } from "../../../analysis/space/variants.js";
import type { Composition, Fragment, Prompt } from "../../../core/model/book.js";
import { remember } from "../../../core/model/collections.js";
import { packJson } from "../../../core/model/spelled.js";
import { fragmentsOf } from "../../../core/model/traits.js";
import type { Partly, Sides } from "../result.js";
import type { Example, Judge, Variant } from "./judge.js";

export interface VariantsCompared {
  space: Variant["space"];
  examples: Example[];
  partly?: Partly;
}

/** Whether all that a prompt can render is among its variants. */
export function isEnumerable(prompt: Prompt): prompt is Composition {
  const isPlain = ({ templates, summary }: Fragment): boolean => !templates && !summary?.templates;
  return (
    prompt.kind === "composition" &&
    !prompt.params?.length &&
    !prompt.tags?.length &&
    !prompt.steps &&
    fragmentsOf(prompt).every(isPlain)
  );
}

/** Whether two versions that are alike in all their variants are alike in every context. */
export function isProvenByVariants({ before, after }: Sides<Prompt>): boolean {
  return isEnumerable(before) && isEnumerable(after) && packJson(dataOf(before)) === packJson(dataOf(after));
}

export function compareVariants(judge: Judge, prompts: Sides<Prompt>): VariantsCompared {
  const { axes, size, method, contexts, points } = explore([prompts.before, prompts.after]);
  const space = { axes, method, changed: 0, total: 0 };
  const [examples, variants, statuses] = [[] as Example[], new Map<string, Variant>(), new Set<string>()];
  const [renderOld, renderFresh] = [openVariants(prompts.before), openVariants(prompts.after)];
  for (const [at, context] of contexts.entries()) {
    const [old, fresh] = [renderOld(context), renderFresh(context)];
    const variant = remember(variants, `${identify(old)} ${identify(fresh)}`, (): Variant => {
      const [item, first] = [toCase(context), { points: [], count: 1, space }];
      const [status, differs] = [judge.judgeErrors(old, fresh), judge.differs(old, fresh)];
      if (status || differs) space.changed++;
      if (differs) examples.push({ prompts, item, variant: first, fragments: fresh.rendered?.trace.finalOrder });
      // One variant stands for all that break, and one for all that are mended.
      if (status && !statuses.has(status) && statuses.add(status))
        judge.changes.push({ prompt: judge.name, case: item.name, context, status });
      return first;
    });
    if (points[at]) variant.points.push(points[at]);
  }
  space.total = variants.size;
  const partly = method === "all" ? undefined : { prompt: judge.name, method, contexts: size, tried: contexts.length };
  return { space, examples, partly };
}
