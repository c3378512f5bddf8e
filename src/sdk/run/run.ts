import type { LanguageModel } from "ai";
import type { Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { type Diagnostic, distinct, PromptbookError, warning } from "../../core/model/diagnostic.js";
import { listStages, toStageContext } from "../../core/render/chain.js";
import { ENGINES, hashContent, render } from "../../core/render/engines.js";
import { bindParams } from "../../core/render/params/bind.js";
import { type Provider, Resources } from "../code/resources.js";
import type { Usage } from "./call.js";
import { openLine } from "./call.js";
import { limitTime, race, stopFor } from "./errors.js";
import type { Structured } from "./request/plan.js";
import type { ScriptOptions } from "./scripts.js";
import { nameRun, requireSettings } from "./settings.js";
import { type Outcome, runStage, type Session } from "./stage.js";

export interface StepResult extends Outcome {
  label: string;
  prompt: string;
}

export interface RunResult<Output = unknown> extends Outcome<Output> {
  prompt: string;
  hash: string;
  /** Of a chain, those that ran. The rest of the result is that of the last. */
  steps?: StepResult[];
  /** Requests to the model, with those for tools and reviews. */
  calls: number;
  usage: Usage;
  milliseconds: number;
  warnings: Diagnostic[];
}

export interface RunSettings extends Pick<Session, "defaults" | "strict" | "maxTurns" | "onText"> {
  model: LanguageModel;
  /** How the output schema reaches the model. By default `native`: in the API's own field too, unless the server refuses that. */
  structured?: Structured;
  /** A further user message, after the prompt's. */
  input?: string;
  signal?: AbortSignal;
  /** For each request. */
  timeoutMs?: number;
  /** For the whole run, with its tools and scripts. */
  deadlineMs?: number;
  onStep?(step: StepResult): void;
}

export interface Wiring extends Partial<Pick<Session, "handlers" | "output">> {
  providers?: readonly Provider[];
  scripts?: ScriptOptions;
}

async function runStages(
  session: Session,
  prompt: Prompt,
  context: Context,
  settings: RunSettings,
  done: StepResult[],
): Promise<void> {
  // Whatever is wrong with the call should show before anything is paid for.
  render(prompt, context, { defaults: settings.defaults, brief: true });
  requireSettings(prompt, context);
  const stages = listStages(
    prompt,
    prompt.steps ? bindParams(prompt, context, { defaults: settings.defaults }, ENGINES) : context,
  );
  for (const [at, stage] of stages.entries()) {
    const seen = toStageContext(
      stages,
      done.map(({ text }) => text),
      nameRun(prompt),
    );
    const outcome = await runStage(session, { ...stage, context: seen, input: at === 0 ? settings.input : undefined });
    done.push({ label: stage.label, prompt: stage.prompt.name, ...outcome });
    if (prompt.steps) settings.onStep?.(done[at] as StepResult);
    if (!outcome.accepted) return;
  }
}

/** Sends what `render` gives, and nothing else but the text of its gates. */
export async function runPrompt(
  prompt: Prompt,
  context: Context,
  settings: RunSettings,
  wiring: Wiring = {},
): Promise<RunResult> {
  const { signal, release } = limitTime(settings.signal, settings.deadlineMs);
  const line = openLine({ ...settings, signal });
  const resources = new Resources(wiring.providers ?? []);
  const session: Session = {
    ...settings,
    handlers: {},
    ...wiring,
    scripts: wiring.scripts && { ...wiring.scripts, signal },
    line,
    resources,
    warnings: line.warnings,
  };
  const [start, steps] = [performance.now(), [] as StepResult[]];
  try {
    await race(resources.open(), signal);
    await runStages(session, prompt, context, settings, steps);
  } catch (thrown) {
    try {
      if (signal.aborted) stopFor(signal);
      throw thrown;
    } catch (failure) {
      if (failure instanceof PromptbookError && prompt.steps) failure.details = { ...failure.details, steps };
      throw failure;
    }
  } finally {
    release();
    await resources.close();
  }
  const { label, ...last } = steps.at(-1) as StepResult;
  const warnings = distinct([...session.warnings, ...resources.faults.map((fault) => warning("close-failed", fault))]);
  const { calls, usage } = line;
  return {
    ...last,
    prompt: prompt.name,
    hash: hashContent(prompt),
    steps: prompt.steps && steps,
    calls,
    usage,
    milliseconds: Math.round(performance.now() - start),
    warnings,
  };
}
