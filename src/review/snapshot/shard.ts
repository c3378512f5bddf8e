import type { Book } from "../../core/model/book.js";
import type { Source } from "../../repo/files/source.js";
import { type PlanOptions, planSnapshots, type SnapshotPlan } from "./plan.js";

/** `index` is from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** Deals the prompts out in the order of their names. The first shard also takes what belongs to no prompt. */
export async function planShard(
  source: Source,
  book: Book,
  { index, count }: Shard,
  options: PlanOptions,
): Promise<SnapshotPlan> {
  const all = options.prompts ?? book.prompts;
  const isMine = (at: number): boolean => at % count === index - 1;
  const prompts = all.filter((_, at) => isMine(at));
  const others = index === 1 && !options.prompts ? all.filter((_, at) => !isMine(at)) : undefined;
  return planSnapshots(source, book, { ...options, prompts, others });
}
