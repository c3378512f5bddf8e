import type { Prompt } from "../model/book.js";
import { own } from "../model/collections.js";
import { type Context, lookUp, lookUpText } from "../model/context.js";
import { SPECIAL } from "../model/params.js";
import type { Gate, Step } from "../model/workflow.js";

/** One step, ready to be rendered. */
export interface Stage extends Omit<Step, "prompt" | "line"> {
  /** As the chain names it. */
  id: string;
  prompt: Prompt;
  /** The chain's arguments. */
  context: Context;
  /** Those of the chain that hold here. */
  gates: Gate[];
}

export function activeGates({ gates = [] }: Prompt, context: Context): Gate[] {
  const framework = lookUpText(context, SPECIAL.framework)?.toLowerCase();
  return gates.filter(
    ({ frameworks }) =>
      !frameworks || (framework !== undefined && (frameworks.length === 0 || frameworks.includes(framework))),
  );
}

export function joinGates(...lists: readonly (readonly Gate[] | undefined)[]): Gate[] | undefined {
  const gates = [...new Map(lists.flatMap((list) => list ?? []).map((gate) => [gate.id, gate])).values()];
  return gates.length > 0 ? gates : undefined;
}

/** A prompt that is no chain is its own one stage. `context` has the parameters bound. */
export function listStages(prompt: Prompt, context: Context): Stage[] {
  const { steps, stepPrompts = [], name } = prompt;
  if (!steps) return [{ id: name, label: name, prompt, context, inputs: {}, outputs: [], gates: [] }];
  return steps.map(({ prompt: id, line, ...step }, at) => {
    const own = stepPrompts[at] as Prompt;
    const gates = activeGates(prompt, context).filter(
      ({ id: gate, scope }) =>
        (scope !== "execution" || at === steps.length - 1) && !own.gateChoice?.exclude.includes(gate),
    );
    return { ...step, id, prompt: own, context, gates };
  });
}

/** What the stage after these results sees. */
export function toStageContext(stages: readonly Stage[], results: readonly string[], chainId: string): Context {
  const { context, inputs } = stages[results.length] as Stage;
  if (stages.length === 1) return context;
  const previous = results.at(-1) ?? "";
  const known = {
    ...context,
    input: own(context, "input") ?? Object.fromEntries(Object.entries(context).filter(([key]) => !key.startsWith("@"))),
    ...Object.fromEntries(
      results.flatMap((result, at) =>
        [`step${at + 1}_result`, ...(stages[at]?.outputs ?? [])].map((name) => [name, result]),
      ),
    ),
    previous_step_result: previous,
    previous_step_output: previous,
    step_results: Object.fromEntries(results.map((result, at) => [at + 1, result])),
    chain_id: chainId,
  };
  const mapped = Object.entries(inputs).map(([name, from]) => {
    const [, id] = /^steps\.(.+)\.(?:result|output)$/.exec(from) ?? [];
    const at = stages.slice(0, results.length).findLastIndex((stage) => `/${stage.id}`.endsWith(`/${id}`));
    return [name, id === undefined ? lookUp(known, from) : results[at]];
  });
  return { ...known, ...Object.fromEntries(mapped) };
}
