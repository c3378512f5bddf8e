import { setMaxListeners } from "node:events";
import pLimit from "p-limit";
import type { Book, Case, Prompt } from "../../core/model/book.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { partsSent, sameParts } from "../../core/model/rendered.js";
import { renderCase, tryCase } from "../../core/render/cases.js";
import { type RunSettings, runPrompt, type Wiring } from "../run/run.js";
import { listFailures } from "./assertions.js";
import type { Trial } from "./trial.js";
import { readTrial } from "./trial.js";

interface Sample {
  passed: boolean;
  text: string;
  failures: string[];
}

export interface Score {
  passRate: number;
  samples: Sample[];
}

export interface CaseScore extends Score {
  prompt: string;
  case: string;
  file?: string;
  passed: boolean;
  /** At the other revision, under today's context and assertions. */
  against?: Score;
}

export interface Evaluation {
  cases: CaseScore[];
  passRate: number;
  threshold: number;
  /** Fixtures that assert nothing, and those that render as they did at the other revision. */
  skipped: { unasserted: number; unchanged: number };
}

export interface EvalRequest extends RunSettings, Pick<Wiring, "scripts"> {
  prompts: readonly Prompt[];
  against?: Book;
  samples?: number;
  concurrency: number;
  /** The share of a case's samples that must pass. */
  threshold: number;
  onProgress?(done: number, total: number): void;
}

/** No further sample could do better. */
const FATAL = ["model-auth", "model-unreachable", "interrupted", "deadline", "bad-settings", "scripts-not-allowed"];

const rateOf = (samples: readonly Sample[]): number =>
  samples.length === 0 ? 1 : samples.filter(({ passed }) => passed).length / samples.length;

async function takeSample(
  prompt: Prompt,
  item: Case,
  { input, assert = [] }: Trial,
  request: EvalRequest,
): Promise<Sample> {
  try {
    const result = await runPrompt(prompt, item.context, { ...request, input }, { scripts: request.scripts });
    const { text, reason, toolCalls, truncated } = result;
    const isExpected = toolCalls && assert.some(({ type }) => type === "tool-called");
    const failures = [
      ...(truncated ? ["The reply stopped at the limit of tokens."] : []),
      ...(reason === undefined || isExpected ? [] : [reason]),
      ...listFailures(assert, text, result),
    ];
    return { passed: failures.length === 0, text, failures };
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError) || FATAL.includes(thrown.code)) throw thrown;
    return {
      passed: false,
      text: String(thrown.details?.raw ?? ""),
      failures: thrown.diagnostics.map(({ message }) => message),
    };
  }
}

export async function evaluate(book: Book, request: EvalRequest): Promise<Evaluation> {
  const { against, threshold } = request;
  const fixtures = request.prompts.flatMap((prompt) =>
    prompt.fixtures.map((item) => {
      const parts = partsSent(renderCase(prompt, item));
      const old = against?.prompts.find(({ name }) => name === prompt.name);
      const earlier = old && tryCase(old, item).rendered;
      return {
        prompt,
        item,
        trial: readTrial(book, item),
        old: earlier && old,
        isUnchanged: earlier !== undefined && sameParts(partsSent(earlier), parts),
      };
    }),
  );
  const asserted = fixtures.filter(({ trial }) => trial.assert?.length);
  const wanted = asserted.filter(({ isUnchanged }) => !isUnchanged);

  const [limit, halt] = [pLimit(request.concurrency), new AbortController()];
  const signal = AbortSignal.any([halt.signal, request.signal ?? []].flat());
  setMaxListeners(0, signal);
  const progress = { done: 0, total: 0 };
  const score = async (prompt: Prompt, item: Case, trial: Trial): Promise<Score> => {
    const length = request.samples ?? trial.samples ?? 1;
    progress.total += length;
    const take = async (): Promise<Sample> => {
      const sample = await takeSample(prompt, item, trial, { ...request, signal });
      request.onProgress?.(++progress.done, progress.total);
      return sample;
    };
    const samples = await Promise.all(Array.from({ length }, () => limit(take)));
    return { passRate: rateOf(samples), samples };
  };
  const pending = wanted.map(async ({ prompt, item, trial, old }): Promise<CaseScore> => {
    const [now, then] = await Promise.all([score(prompt, item, trial), old && score(old, item, trial)]);
    return {
      prompt: prompt.name,
      case: item.name,
      file: item.file,
      passed: now.passRate >= threshold,
      ...now,
      against: then,
    };
  });
  const cases = await Promise.all(pending).finally(() => {
    limit.clearQueue();
    halt.abort();
  });
  const skipped = { unasserted: fixtures.length - asserted.length, unchanged: asserted.length - wanted.length };
  return { cases, passRate: rateOf(cases.flatMap(({ samples }) => samples)), threshold, skipped };
}
