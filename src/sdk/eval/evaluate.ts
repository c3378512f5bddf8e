import { setMaxListeners } from "node:events";
import pLimit from "p-limit";
import { countMessages } from "../../analysis/tokens/count.js";
import type { Book, Prompt } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { distinct, error, fail, isError, PromptbookError } from "../../core/model/diagnostic.js";
import type { Part } from "../../core/model/rendered.js";
import { count } from "../../core/model/wording.js";
import type { Endpoint } from "../run/models.js";
import { listRubrics } from "./assertions.js";
import type { ReplyCache } from "./cache.js";
import { type Comparison, compareScores, type Score, TRENDS, toScore } from "./compare.js";
import { listCalls, listUncached } from "./estimate.js";
import type { Gap } from "./gaps.js";
import type { SampleJob, SampleSettings } from "./sample.js";
import { type Sample, takeSample } from "./sample.js";
import { type Selected, type Selection, type Skipped, selectCases } from "./select.js";

export interface CaseScore extends Score, Partial<Comparison> {
  prompt: string;
  case: string;
  file?: string;
  /** It meets the threshold, and is not worse by more than chance. */
  passed: boolean;
  /** It has a rubric, so its result is a model's opinion. */
  modelJudged?: boolean;
  /** At the other revision, under today's context and assertions. */
  against?: Score;
}

export interface Evaluation {
  /** Against another revision, the regressions come first. */
  cases: CaseScore[];
  passRate: number;
  threshold: number;
  skipped: Skipped;
  /** Only against another revision. */
  notEvaluated?: Gap[];
  model: string;
  judge?: string;
  /** The requests that were sent, and with a cache those that it answered. */
  calls: number;
  cached?: number;
  warnings: Diagnostic[];
}

export interface Estimate {
  cases: number;
  /** If every first attempt passes. */
  calls: number;
  inputTokens: number;
  cached?: number;
  skipped: Skipped;
  notEvaluated?: Gap[];
}

export interface EvalRequest extends Selection, Omit<SampleSettings, "traffic" | "warnings"> {
  samples?: number;
  concurrency: number;
  /** The share of a case's samples that must pass. */
  threshold: number;
  cache?: ReplyCache;
  maxCalls?: number;
  onProgress?(done: number, total: number): void;
}

/** With no cache to look in, an estimate needs no model. */
type EstimateRequest = Omit<EvalRequest, "model"> & { model?: Endpoint };

function listJobs({ item, trial }: Selected, prompt: Prompt | undefined, samples = trial.samples ?? 1): SampleJob[] {
  return prompt ? Array.from({ length: samples }, (_, number) => ({ prompt, item, trial, number })) : [];
}

async function planCalls(
  cases: readonly Selected[],
  request: EstimateRequest,
): Promise<{ calls: Part[][]; cached?: number }> {
  const { model, cache, samples } = request;
  const jobs = cases.flatMap((each) => [each.prompt, each.old].flatMap((prompt) => listJobs(each, prompt, samples)));
  if (!cache || !model) return { calls: jobs.flatMap(listCalls) };
  const plan = { calls: [] as Part[][], cached: 0 };
  for (const job of jobs) {
    const { calls, cached } = await listUncached(job, { ...request, model, cache });
    plan.calls.push(...calls);
    plan.cached += cached;
  }
  return plan;
}

/** A fixture that does not parse, or names no prompt, belongs to no case, so its assertions would be missed in silence. */
function listBroken({ diagnostics }: Book): Diagnostic[] {
  return diagnostics.filter(isError).map((each) => ({ ...each, severity: "warning" }));
}

function select(book: Book, request: EstimateRequest): ReturnType<typeof selectCases> {
  const selection = selectCases(book, request);
  const { cases, skipped } = selection;
  // A check that finds nothing to check protects nobody.
  if (cases.length + skipped.unchanged === 0)
    throw new PromptbookError([
      error("no-assertions", "No fixture asserts anything.", {
        fix: "Add to one: assert: [{ type: contains, value: refund }]",
      }),
      ...listBroken(book),
    ]);
  const judged = cases.find(({ trial }) => listRubrics(trial.assert).length > 0);
  if (judged && request.model && !request.judge)
    fail("no-judge", "A rubric needs a model to judge it.", {
      file: judged.item.file,
      fix: "Pass --judge PROVIDER/NAME.",
    });
  return selection;
}

/** What `evaluate` would cost. It calls nothing. */
export async function estimate(book: Book, request: EstimateRequest): Promise<Estimate> {
  const { cases, ...leftOut } = select(book, request);
  const { calls, cached } = await planCalls(cases, request);
  return { cases: cases.length, calls: calls.length, inputTokens: countMessages(calls.flat()), cached, ...leftOut };
}

function toCaseScore(
  { prompt, item, trial }: Selected,
  now: Score,
  against: Score | undefined,
  request: EvalRequest,
): CaseScore {
  const comparison = request.against && compareScores(against, now);
  const hasRegressed = comparison?.trend === "worse" && !comparison.mayBeChance;
  return {
    prompt: prompt.name,
    case: item.name,
    file: item.file,
    passed: now.passRate >= request.threshold && !hasRegressed,
    modelJudged: listRubrics(trial.assert).length > 0 || undefined,
    ...comparison,
    ...now,
    against,
  };
}

export async function evaluate(book: Book, request: EvalRequest): Promise<Evaluation> {
  const { cache, maxCalls, samples, threshold } = request;
  const { cases: wanted, ...leftOut } = select(book, request);
  const needed = maxCalls === undefined ? 0 : (await planCalls(wanted, request)).calls.length;
  if (needed > (maxCalls ?? 0))
    fail("too-many-calls", `This needs ${count(needed, "call")}, and --max-calls allows ${maxCalls}. None was made.`, {
      fix: "Raise it, or ask for fewer prompts or samples.",
    });

  const [limit, halt] = [pLimit(request.concurrency), new AbortController()];
  const signal = AbortSignal.any([halt.signal, request.signal]);
  setMaxListeners(0, signal);
  const traffic = { cache, maxCalls: maxCalls ?? Infinity, calls: 0, cached: 0 };
  const settings: SampleSettings = { ...request, signal, traffic, warnings: [] };
  const progress = { done: 0, total: 0 };
  const take = async (job: SampleJob): Promise<Sample> => {
    const sample = await takeSample(job, settings);
    request.onProgress?.(++progress.done, progress.total);
    return sample;
  };
  const score = async (jobs: readonly SampleJob[]): Promise<Score> => {
    progress.total += jobs.length;
    return toScore(await Promise.all(jobs.map((job) => limit(take, job))));
  };
  const pending = wanted.map(async (each) => {
    const [now, then] = await Promise.all([
      score(listJobs(each, each.prompt, samples)),
      each.old && score(listJobs(each, each.old, samples)),
    ]);
    return toCaseScore(each, now, then, request);
  });
  const cases = await Promise.all(pending).finally(() => {
    limit.clearQueue();
    halt.abort();
  });

  const rank = ({ trend, passed }: CaseScore): number =>
    trend ? (trend === "worse" ? 0 : 10 + 10 * Number(passed) + TRENDS.indexOf(trend)) : 0;
  const fall = ({ against, passRate }: CaseScore): number => (against?.passRate ?? passRate) - passRate;
  const nameOf = ({ provider, name }: Endpoint): string => `${provider}/${name}`;
  return {
    cases: cases.sort((a, b) => rank(a) - rank(b) || fall(b) - fall(a)),
    passRate: toScore(cases.flatMap((each) => each.samples)).passRate,
    threshold,
    ...leftOut,
    model: nameOf(request.model),
    judge: request.judge && cases.some(({ modelJudged }) => modelJudged) ? nameOf(request.judge) : undefined,
    calls: traffic.calls,
    cached: cache && traffic.cached,
    warnings: distinct([...listBroken(book), ...settings.warnings, ...(cache?.warnings ?? [])]),
  };
}
