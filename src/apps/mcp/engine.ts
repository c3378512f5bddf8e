import * as z from "zod";
import type { Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { fail, formatDiagnostic } from "../../core/model/diagnostic.js";
import { type Message, SEPARATOR } from "../../core/model/rendered.js";
import { type Gate, needsVerdict } from "../../core/model/workflow.js";
import { joinGates, type Stage, toStageContext } from "../../core/render/chain.js";
import { ENGINES, render } from "../../core/render/engines.js";
import { fill } from "../../core/render/fill.js";
import { startJob } from "../../core/render/job.js";
import { nameInPlaceholder } from "../../core/render/template.js";
import { addGates, checkGates, countAttempts, parseVerdict, VERDICT_FORM } from "../../sdk/run/gates.js";
import { runScripts, type ScriptOptions } from "../../sdk/run/scripts.js";
import { readArguments, readDefaults } from "./arguments.js";
import { parseCommand } from "./command.js";
import type { LiveBook } from "./live-book.js";
import { bindFor, type Plan, planCommand } from "./plan.js";

const MAX_CHAINS = 200;
/** The client's model has the conversation, and the server has not. */
const NO_MESSAGE = "[the user's previous message in this conversation]";

export const engineInput = z.object({
  command: z.string().optional().describe('Such as >>review code="…", or >>a --> >>b. Leave it out to resume.'),
  gates: z
    .array(z.union([z.string(), z.object({ name: z.string(), description: z.string().optional() })]))
    .optional()
    .describe("Further gates, by id or as criteria."),
  chain_id: z.string().optional().describe("The chain to resume."),
  user_response: z.string().optional().describe("Your answer to the last step."),
  gate_verdict: z
    .union([z.string(), z.looseObject({})])
    .optional()
    .describe(`Your review of that answer: ${VERDICT_FORM}.`),
  gate_action: z.enum(["retry", "skip", "abort"]).optional().describe("What to do once a step's attempts are spent."),
  force_restart: z.boolean().optional().describe("Start the chain again from its first step."),
});

type Input = z.output<typeof engineInput>;

export interface Answer {
  text: string;
  data?: Record<string, unknown>;
}

interface Chain extends Plan {
  id: string;
  results: string[];
  /** Its `previous_message`, which is never the command that started it. */
  previous: string;
  /** Of the step that is out: its gates, its failed attempts, and an answer that waits for a verdict or an action. */
  gates: Gate[];
  failures: number;
  pending?: string;
}

function spellMessages(messages: readonly Message[]): string {
  const isPlain = messages.every(({ role }) => role !== "assistant");
  return messages.map(({ role, content }) => (isPlain ? content : `[${role}]\n${content}`)).join(SEPARATOR);
}

/** The client's model does the work. This hands it one step at a time, and checks its answers. */
export class Engine {
  readonly #live: LiveBook;
  /** Of the request in hand, which can be cancelled. */
  #scripts?: ScriptOptions;
  readonly #chains = new Map<string, Chain>();
  #started = 0;
  /** The last words from the client that were no template: a command's free text, or an answer to a step. */
  previousMessage = NO_MESSAGE;

  constructor(live: LiveBook) {
    this.#live = live;
  }

  async #render(chain: Chain, prompt: Prompt, seen: Context, notes: string[]): Promise<Message[]> {
    // Binding the arguments has left a placeholder, unless the client gave a value.
    const previous = nameInPlaceholder(seen.previous_message) ? undefined : seen.previous_message;
    const given = { ...readArguments(prompt, seen), previous_message: previous ?? chain.previous };
    const options = { defaults: readDefaults(prompt) };
    bindFor(prompt, given);
    const onHeld: ScriptOptions["onHeld"] = ({ id, execution }) =>
      notes.push(
        `${execution?.confirmMessage ?? `The script ${id} waits for approval.`} To run it, repeat the command with tool:${id}.`,
      );
    const context = this.#scripts
      ? await runScripts(prompt, given, { ...this.#scripts, named: chain.tools, onHeld }, options)
      : given;
    const { messages, gates, trace } = render(prompt, context, options);
    notes.push(...trace.warnings.filter(({ hole }) => hole).map(formatDiagnostic));
    const all = joinGates(chain.stages[chain.results.length]?.gates, gates) ?? [];
    chain.gates = all.filter(
      ({ type, advisory }) =>
        chain.modifier !== "clean" && (chain.modifier !== "lean" || (type === "validation" && !advisory)),
    );
    const method =
      chain.methodology && !chain.modifier
        ? fill(chain.methodology, startJob(ENGINES, context))
            .map(({ text }) => text)
            .join("")
        : "";
    return addGates(
      [...(method ? [{ role: "system" as const, content: method }] : []), ...messages],
      joinGates(chain.gates),
    );
  }

  async #present(chain: Chain, notes: string[] = []): Promise<Answer> {
    const { id, stages, results } = chain;
    const stage = stages[results.length] as Stage;
    // An edit takes effect on the next step of a chain that is under way.
    const prompt =
      this.#live.book.prompts.find(({ name, errors }) => name === stage.prompt.name && errors.length === 0) ??
      stage.prompt;
    const text = spellMessages(await this.#render(chain, prompt, toStageContext(stages, results, id), notes));
    const checks = chain.gates.some(({ type }) => type === "validation");
    if (stages.length === 1 && !checks) {
      this.#chains.delete(id);
      return { text: [text, ...notes].join(SEPARATOR) };
    }
    const verdict = this.#wantsVerdict(chain) ? `, and gate_verdict as ${VERDICT_FORM}` : "";
    const footer = `---\nStep ${results.length + 1} of ${stages.length}: ${stage.label}. Answer it, then call prompt_engine with chain_id "${id}" and your answer as user_response${verdict}.`;
    return {
      text: [...notes, text, footer].join(SEPARATOR),
      data: { chain_id: id, status: "step", step: results.length + 1, steps: stages.length },
    };
  }

  #wantsVerdict({ gates }: Chain): boolean {
    return gates.some((gate) => needsVerdict(gate) && !gate.advisory);
  }

  async #advance(chain: Chain, response: string, notes: string[]): Promise<Answer> {
    const next = { ...chain, results: [...chain.results, response], failures: 0, pending: undefined };
    if (next.results.length === chain.stages.length) return this.#end(next, "complete", notes);
    // If the next step cannot be rendered, the chain stays where it was.
    const answer = await this.#present(next, notes);
    this.#chains.set(chain.id, next);
    return answer;
  }

  #end({ id, stages, results }: Chain, status: string, notes: string[] = []): Answer {
    this.#chains.delete(id);
    const finished = results.map((_, at) => stages[at]?.label);
    return {
      text: [...notes, `${id} is ${status}. Finished: ${finished.join(", ") || "no step"}.`].join(SEPARATOR),
      data: { chain_id: id, status, results },
    };
  }

  async #resume(
    chain: Chain,
    { user_response: given, gate_verdict: review, gate_action: action }: Input,
  ): Promise<Answer> {
    const ask = (status: string, text: string): Answer => ({
      text: `${text} Call prompt_engine with chain_id "${chain.id}".`,
      data: { chain_id: chain.id, status },
    });
    const limit = countAttempts(chain.stages[chain.results.length]?.retries, chain.gates);
    const choose = 'Its attempts are spent. Send gate_action: "retry", "skip" or "abort".';
    if (action === "abort") return this.#end(chain, "aborted");
    if (chain.failures >= limit) {
      if (!action) return ask("action", choose);
      if (action === "skip") return this.#advance(chain, given ?? chain.pending ?? "", ["The gates were skipped."]);
      return this.#present(Object.assign(chain, { failures: 0, pending: undefined }));
    }
    const response = given ?? chain.pending;
    if (response === undefined)
      return review === undefined
        ? this.#present(chain)
        : fail("bad-command", "A verdict needs the answer that it is about.", { fix: "Send user_response too." });
    chain.pending = chain.previous = this.previousMessage = response;

    const { failures, notes } = await checkGates(chain.gates, response, this.#scripts);
    // A command that was ended by a cancellation has failed no gate.
    this.#scripts?.signal?.throwIfAborted();
    const verdict =
      review === undefined
        ? undefined
        : (parseVerdict(review) ??
          fail("bad-verdict", "That is no verdict, or it gives no reason.", { fix: `Send ${VERDICT_FORM}.` }));
    if (failures.length === 0 && !verdict && this.#wantsVerdict(chain))
      return ask("verdict", `Review your answer against the criteria, and send gate_verdict as ${VERDICT_FORM}.`);
    if (failures.length === 0 && verdict?.passed !== false) return this.#advance(chain, response, notes);
    const refusal = `The gates failed, on attempt ${++chain.failures} of ${limit}. ${failures.join(" ") || verdict?.reason}`;
    if (chain.failures >= limit) return ask("action", `${refusal}\n\n${choose}`);
    chain.pending = undefined;
    return this.#present(chain, [refusal]);
  }

  async call(input: Input, scripts?: ScriptOptions): Promise<Answer> {
    this.#scripts = scripts;
    const { command, chain_id: id, gates = [], force_restart: restart } = input;
    if (id !== undefined && !(restart && command)) {
      const chain =
        this.#chains.get(id) ??
        fail("unknown-chain", `There is no chain \`${id}\` under way.`, { fix: "Start it again with `command`." });
      return restart
        ? this.#present(Object.assign(chain, { results: [], failures: 0, pending: undefined }))
        : this.#resume(chain, input);
    }
    const parsed = parseCommand(command ?? "");
    const plan = planCommand(this.#live.book, parsed, gates);
    const chain: Chain = {
      ...plan,
      id: `chain-${plan.name}#${++this.#started}`,
      results: [],
      previous: this.previousMessage,
      gates: [],
      failures: 0,
    };
    this.previousMessage = parsed.steps.findLast(({ text }) => text)?.text ?? chain.previous;
    this.#chains.set(chain.id, chain);
    for (const oldest of [...this.#chains.keys()].slice(0, -MAX_CHAINS)) this.#chains.delete(oldest);
    return this.#present(chain);
  }
}
