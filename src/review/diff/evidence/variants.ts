import { explore } from "../../../analysis/space/explore.js";
import { identify, openVariants, toCase } from "../../../analysis/space/variants.js";
import type { Prompt } from "../../../core/model/book.js";
import { remember } from "../../../core/model/collections.js";
import type { Subject, Variant } from "../reach.js";
import type { CaseChange, Sides, VariantCount } from "../result.js";
import type { Judge } from "./judge.js";
import type { Rewording } from "./reworded.js";

export interface VariantsCompared {
  count: VariantCount;
  space: Variant["space"];
  /** One for each way in which a variant can break or be mended. */
  changes: CaseChange[];
  showing: Subject[];
}

function renderEach(judge: Judge, name: string, { before, after }: Sides<Prompt>): Omit<VariantsCompared, "count"> {
  const { axes, size, method, contexts, points } = explore([before, after]);
  const space = { axes, method, changed: 0, total: 0 };
  const [changes, showing] = [[] as CaseChange[], [] as Subject[]];
  const variants = new Map<string, Variant>();
  const [renderOld, renderFresh] = [openVariants(before), openVariants(after)];
  for (const [at, context] of contexts.entries()) {
    const [old, fresh] = [renderOld(context), renderFresh(context)];
    const variant = remember(variants, `${identify(old)} ${identify(fresh)}`, (): Variant => {
      const [item, first] = [toCase(context), { context, points: [], count: 1, space }];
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
  if (method !== "all")
    judge.shared.result.partial.push({ prompt: name, method, contexts: size, tried: contexts.length });
  return { space, changes, showing };
}

/** Compares both versions of a prompt in each context of their joint space, as far as that is small enough. */
export function compareVariants(
  judge: Judge,
  name: string,
  prompts: Sides<Prompt>,
  rewording?: Rewording,
): VariantsCompared {
  const compared = rewording?.compareVariants() ?? renderEach(judge, name, prompts);
  const { changed, total, method } = compared.space;
  judge.shared.result.compared.variants += total;
  return { ...compared, count: { changed, total, method } };
}
