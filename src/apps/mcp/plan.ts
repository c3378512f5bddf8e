import type { Book, Fragment, Prompt } from "../../core/model/book.js";
import { type Context, lookUpText } from "../../core/model/context.js";
import { fail, PromptbookError } from "../../core/model/diagnostic.js";
import { findPrompt } from "../../core/model/find-prompt.js";
import { SPECIAL } from "../../core/model/params.js";
import { didYouMean } from "../../core/model/wording.js";
import type { Gate } from "../../core/model/workflow.js";
import { listStages, type Stage } from "../../core/render/chain.js";
import { ENGINES } from "../../core/render/engines.js";
import { bindParams } from "../../core/render/params/bind.js";
import { toGate } from "../../formats/common/gates.js";
import { listArguments, readDefaults } from "./arguments.js";
import type { Command, Invocation } from "./command.js";
import { quote } from "./command.js";

export type GateRequest = string | { name: string; description?: string };

/** A command, resolved against the book. */
export interface Plan extends Pick<Command, "modifier" | "tools"> {
  name: string;
  stages: Stage[];
  methodology?: Fragment;
}

/** In the client's syntax, the failures end in a command that it can send. */
export function bindFor(prompt: Prompt, given: Context): Context {
  if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
  try {
    return bindParams(prompt, given, { defaults: readDefaults(prompt) }, ENGINES);
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError) || !thrown.details) throw thrown;
    const retry = thrown.details.retry as Context;
    const pairs = Object.keys(retry)
      .filter((key) => /^\w+$/.test(key))
      .map((key) => `${key}=${quote(lookUpText(retry, key) ?? "")}`);
    throw new PromptbookError(
      thrown.diagnostics.map((each) => ({
        ...each,
        fix: each.fix && `Retry with: >>${prompt.name} ${pairs.join(" ")}`,
      })),
    );
  }
}

function toStages(
  book: Book,
  { id, args, text, times }: Invocation,
  framework: string | undefined,
  isFirst: boolean,
): Stage[] {
  const prompt = findPrompt(book, id);
  const first = listArguments(prompt).find((name) => !Object.hasOwn(args, name)) ?? "input";
  const given = { ...(text && { [first]: text }), ...args, [SPECIAL.framework]: framework };
  // A later step may take a required value from an earlier one's result.
  const stages = listStages(prompt, isFirst || prompt.steps ? bindFor(prompt, given) : given);
  return Array.from({ length: times }, () => stages).flat();
}

function findGate({ gates = [] }: Book, request: GateRequest, at: number): Gate {
  if (typeof request !== "string") return toGate(request, `requested-${at + 1}`);
  const ids = gates.map(({ gate }) => gate.id);
  return (
    gates[ids.indexOf(request)]?.gate ??
    fail("unknown-gate", `There is no gate \`${request}\`.`, { fix: didYouMean(request, ids) })
  );
}

export function planCommand(book: Book, command: Command, requests: readonly GateRequest[]): Plan {
  const { steps, methodology: wanted, criteria, modifier, tools } = command;
  const methodology = book.fragments.find(({ id }) => id.toLowerCase() === wanted?.toLowerCase());
  if (wanted !== undefined && !methodology) {
    fail("unknown-methodology", `There is no fragment \`${wanted}\`.`, {
      fix:
        didYouMean(
          wanted,
          book.fragments.map(({ id }) => id),
        ) ?? "A methodology is a fragment of the book.",
    });
  }
  const added = [...requests, ...criteria.map((description) => ({ name: "Criterion", description }))].map(
    (request, at) => findGate(book, request, at),
  );
  const stages = steps
    .flatMap((step, at) => toStages(book, step, wanted, at === 0))
    .map((stage) => ({ ...stage, gates: [...stage.gates, ...added] }));
  return { name: findPrompt(book, steps[0]?.id ?? "").name, stages, methodology, modifier, tools };
}
