import { explore } from "../../analysis/space/explore.js";
import { identify, openVariants, toCase } from "../../analysis/space/variants.js";
import type { Prompt } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import type { Judge } from "./judge.js";
import type { Subject, Variant } from "./reach.js";
import type { CaseChange, Sides, VariantCount } from "./result.js";

export interface VariantsCompared {
  count: VariantCount;
  space: Variant["space"];
  /** One for each way in which a variant can break or be mended. */
  changes: CaseChange[];
  showing: Subject[];
}

/** Renders both versions of a prompt in each context of their joint space, as far as that is small enough. */
export function compareVariants(judge: Judge, name: string, { before, after }: Sides<Prompt>): VariantsCompared {
  const { axes, size, method, contexts, points } = explore([before, after]);
  const space = { axes, method, changed: 0, total: 0 };
  const [changes, showing] = [[] as CaseChange[], [] as Subject[]];
  const variants = new Map<string, Variant>();
  const [renderOld, renderFresh] = [openVariants(before), openVariants(after)];
  for (const [at, context] of contexts.entries()) {
    const [old, fresh] = [renderOld(context), renderFresh(context)];
    const variant = remember(variants, `${identify(old)} ${identify(fresh)}`, (): Variant => {
      const [item, first] = [toCase(context), { context, points: [], space }];
      const subject = { prompt: name, case: item.name, variant: first, shown: { prompts: { before, after }, item } };
      const status = judge.judgeErrors(subject, old, fresh);
      const differs = judge.collect(
        subject,
        { prompt: before, item, outcome: old },
        { prompt: after, item, outcome: fresh },
      );
      if (status || differs) space.changed++;
      if (differs) showing.push(subject);
      if (status && !changes.some((change) => change.status === status))
        changes.push({ prompt: name, case: item.name, context, status });
      return first;
    });
    if (points[at]) variant.points.push(points[at]);
  }
  space.total = variants.size;
  const { compared, partial } = judge.shared.result;
  compared.variants += space.total;
  if (method !== "all") partial.push({ prompt: name, method, contexts: size, tried: contexts.length });
  return { count: { changed: space.changed, total: space.total, method }, space, changes, showing };
}
