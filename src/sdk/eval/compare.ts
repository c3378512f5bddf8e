import type { Sample } from "./sample.js";

export interface Score {
  passRate: number;
  samples: Sample[];
}

/** Worst first. `unknown` is where errors leave the direction open, and `new` where the other revision lacks the case. */
export const TRENDS = ["worse", "unknown", "new", "better", "same"] as const;

export interface Comparison {
  trend: (typeof TRENDS)[number];
  /** Of a difference: how often two equal prompts would differ as much or more. */
  pValue?: number;
  mayBeChance?: boolean;
}

export const countPassed = ({ samples }: Pick<Score, "samples">): number =>
  samples.filter(({ passed }) => passed).length;

export function toScore(samples: Sample[]): Score {
  return { passRate: samples.length === 0 ? 1 : countPassed({ samples }) / samples.length, samples };
}

/** Fisher's exact test, two-sided, of `a` against `b` passes in `size` samples each. */
export function testDifference(a: number, b: number, size: number): number {
  const logFactorials = [0];
  for (let n = 1; n <= 2 * size; n++) logFactorials.push((logFactorials[n - 1] as number) + Math.log(n));
  const logChoose = (n: number, k: number): number =>
    (logFactorials[n] as number) - (logFactorials[k] as number) - (logFactorials[n - k] as number);
  const total = a + b;
  let tail = 0;
  for (let k = Math.max(0, total - size); k <= Math.min(a, b); k++)
    tail += Math.exp(logChoose(size, k) + logChoose(size, total - k) - logChoose(2 * size, total));
  return Math.min(1, 2 * tail);
}

/** Both sides have as many samples. A difference counts only if it stands however the samples with errors would have gone. */
export function compareScores(before: Score | undefined, after: Score): Comparison {
  if (!before) return { trend: "new" };
  const [[oldLeast, oldMost], [least, most]] = [before, after].map((score) => {
    // One that failed an assertion as well has failed, whatever the judge would have said.
    const open = score.samples.filter(({ error, failures }) => error !== undefined && failures.length === 1);
    return [countPassed(score), countPassed(score) + open.length];
  }) as [[number, number], [number, number]];
  if (most >= oldLeast && least <= oldMost)
    return { trend: least === most && oldLeast === oldMost ? "same" : "unknown" };
  const isWorse = most < oldLeast;
  const pValue = testDifference(isWorse ? most : least, isWorse ? oldLeast : oldMost, after.samples.length);
  return { trend: isWorse ? "worse" : "better", pValue, mayBeChance: pValue >= 0.05 };
}
