import type { Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { type Diagnostic, error, warning } from "../../core/model/diagnostic.js";
import { matchNearest } from "../../core/model/find-prompt.js";
import { isSampled } from "../../core/model/traits.js";
import { didYouMean, listSome } from "../../core/model/wording.js";
import type { Gate, SharedGate } from "../../core/model/workflow.js";
import { isWithin } from "./paths.js";

/** A gate that did not load. It stops the prompts that may get it. */
export interface BrokenGate extends Omit<SharedGate, "gate"> {
  id: string;
  errors: Diagnostic[];
}

function toMissingGate(id: string): Gate {
  return { id, name: id, type: "guidance", scope: "chain", guidance: "", criteria: [], attempts: 1, isMissing: true };
}

function pickGates(prompt: Prompt, shared: readonly (SharedGate | BrokenGate)[]): Diagnostic[] {
  const { gateChoice, category, file } = prompt;
  // A prompt of a book gets no gate unasked.
  if (!gateChoice && category === undefined) return [];
  const { include = [], exclude = [], framework = true, inline = [], line = 1 } = gateChoice ?? {};
  const idOf = (each: SharedGate | BrokenGate): string => ("gate" in each ? each.gate.id : each.id);
  const near = new Map(
    shared
      .filter(({ home }) => isWithin(home, file))
      .sort((a, b) => a.home.length - b.home.length)
      .map((each) => [idOf(each), each]),
  );
  const isAutomatic = (each: SharedGate | BrokenGate): boolean =>
    !each.explicit &&
    category !== undefined &&
    (each.categories?.includes(category.toLowerCase()) ?? true) &&
    (framework || !("gate" in each && each.gate.frameworks));
  const picked = [...near].filter(([id, each]) => include.includes(id) || (!exclude.includes(id) && isAutomatic(each)));

  const gates = picked.flatMap(([id, each]) =>
    "gate" in each
      ? include.includes(id)
        ? { ...each.gate, scope: "chain" as const, frameworks: undefined }
        : each.gate
      : [],
  );
  const unknown = unique(include.filter((id) => !near.has(id)));
  const all = [...gates, ...unknown.map(toMissingGate), ...inline];
  if (all.length > 0) prompt.gates = all;
  if (unknown.length > 0)
    prompt.gateHoles = unknown.map((id) => {
      const fix = didYouMean(id, near.keys()) ?? `Create gates/${id}/gate.yaml, beside the prompts folder.`;
      return warning("unknown-gate", `There is no gate \`${id}\`, so no reply is checked against it.`, {
        file,
        line,
        fix,
      });
    });
  prompt.files = unique([...prompt.files, ...picked.flatMap(([, each]) => each.files)]);
  return picked.flatMap(([, each]) => ("errors" in each ? each.errors : []));
}

function linkSteps(chain: Prompt, prompts: readonly Prompt[]): Diagnostic[] {
  const errors: Diagnostic[] = [];
  chain.stepPrompts = (chain.steps ?? []).flatMap(({ prompt: id, line }) => {
    const found = matchNearest(prompts, id, chain.file);
    const [step] = found;
    if (step && found.length === 1 && !step.steps && !isSampled(step)) return step;
    const [problem, fix] = !step
      ? [
          "does not exist",
          didYouMean(
            id,
            prompts.map(({ name }) => name.split("/").at(-1) ?? name),
          ) ?? "`promptbook ls` lists the prompts.",
        ]
      : found.length > 1
        ? [`could be ${listSome(found.map(({ name }) => name))}`, "Give the full name."]
        : ["cannot be a step", "List its steps here instead."];
    errors.push(error("bad-step", `The prompt \`${id}\` ${problem}.`, { file: chain.file, line, fix }));
    return [];
  });
  chain.files = unique([...chain.files, ...chain.stepPrompts.flatMap(({ files }) => files)]);
  return [...errors, ...chain.stepPrompts.flatMap((step) => step.errors)];
}

/** Gives prompts their gates, and chains their steps. Returns the errors, which it also gives to the prompts that they stop. */
export function linkWorkflows(prompts: readonly Prompt[], gates: readonly (SharedGate | BrokenGate)[]): Diagnostic[] {
  const stop = (prompt: Prompt, errors: Diagnostic[]): Diagnostic[] => {
    prompt.errors.push(...errors);
    return errors;
  };
  return [
    ...gates.flatMap((each) => ("errors" in each ? each.errors : [])),
    ...prompts.flatMap((prompt) => stop(prompt, pickGates(prompt, gates))),
    ...prompts.flatMap((prompt) => (prompt.steps ? stop(prompt, linkSteps(prompt, prompts)) : [])),
  ];
}
