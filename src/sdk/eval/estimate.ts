import { partsCounted } from "../../analysis/tokens/count.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Part } from "../../core/model/rendered.js";
import { needsVerdict } from "../../core/model/workflow.js";
import { renderCase } from "../../core/render/cases.js";
import { addGates, addInput } from "../run/gates.js";
import { listRubrics } from "./assertions.js";
import type { ReplyCache } from "./cache.js";
import { askJudge } from "./judge.js";
import type { SampleJob, SampleSettings } from "./sample.js";
import { takeSample } from "./sample.js";

/** The input of each call that a sample makes if every first attempt passes. Replies that a later call quotes are not known. */
export function listCalls({ prompt, item, trial }: SampleJob): Part[][] {
  const rendered = renderCase(prompt, item);
  const stages = (rendered.steps ?? [rendered]).map(({ messages, tools, gates = [] }, at) => ({
    tools,
    messages: addGates(addInput(messages, at === 0 ? trial.input : undefined), gates.length > 0 ? gates : undefined),
    isReviewed: gates.some((gate) => needsVerdict(gate) && !gate.advisory),
  }));
  return [
    ...stages.flatMap((stage) => (stage.isReviewed ? [partsCounted(stage), stage.messages] : [partsCounted(stage)])),
    ...listRubrics(trial.assert).map((rubric) => askJudge(rubric, stages.at(-1)?.messages ?? [], "")),
  ];
}

/** The calls that the cache cannot answer, found by running the sample with no call allowed, and no script. */
export async function listUncached(
  job: SampleJob,
  { cache, ...settings }: Omit<SampleSettings, "traffic" | "warnings"> & { cache: ReplyCache },
): Promise<{ calls: Part[][]; cached: number }> {
  const traffic = { cache, maxCalls: 0, calls: 0, cached: 0 };
  try {
    await takeSample(job, { ...settings, traffic, scripts: undefined, warnings: [] });
    return { calls: [], cached: traffic.cached };
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError && ["too-many-calls", "scripts-not-allowed"].includes(thrown.code)))
      throw thrown;
    const calls = listCalls(job);
    return { calls: calls.slice(Math.min(traffic.cached, calls.length - 1)), cached: traffic.cached };
  }
}
