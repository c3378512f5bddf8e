import type { ModelMessage, ToolResultPart } from "ai";
import * as z from "zod";
import { own } from "../../core/model/collections.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Message, Rendered } from "../../core/model/rendered.js";
import { OPEN_SECTIONS, READ_SECTION } from "../../core/model/sections.js";
import type { Generation } from "../../formats/common/model-settings.js";
import type { Resources, ToolContext } from "../code/resources.js";
import { callModel, type Line, type ToolCall, type Turn } from "./call.js";
import { race, stop, stopFor } from "./errors.js";
import { describeIssues, toZod } from "./structured.js";

const MAX_TURNS = 25;
const MAX_OPENINGS = 10;

export interface Handler {
  /** By default, the tool's JSON Schema checks the input. */
  parameters?: z.ZodType;
  execute(input: never, context: ToolContext): unknown;
}

export interface Conversation {
  line: Line;
  generation: Generation;
  handlers: Readonly<Record<string, Handler>>;
  resources: Resources;
  /** With these sections opened. */
  render(open: readonly string[]): Rendered;
  /** The messages to send for a render. */
  frame(rendered: Rendered): Message[];
  maxTurns?: number;
  onText?(text: string): void;
}

/** Answers the model's tool calls until it replies with text, or calls a tool that nobody handles. */
class Loop {
  readonly #talk: Conversation;
  readonly #open: string[] = [];
  #openings = 0;
  rendered: Rendered;

  constructor(talk: Conversation) {
    this.#talk = talk;
    this.rendered = talk.render([]);
  }

  #findSection(key: string): { path: string; summarised: boolean } {
    const sections = this.rendered.trace.sections ?? [];
    const found = sections.find(({ path }) => path === key) ?? sections.find(({ id }) => id === key);
    if (found) return found;
    throw new Error(
      `There is no section "${key}". The abridged ones are: ${sections.flatMap(({ path, summarised }) => (summarised ? path : [])).join(", ")}.`,
    );
  }

  #openSections(keys: readonly string[]): string {
    const closed = keys
      .map((key) => this.#findSection(key))
      .filter(({ summarised }) => summarised)
      .map(({ path }) => path);
    if (closed.length === 0) throw new Error("Name at least one section that is abridged.");
    if (++this.#openings > MAX_OPENINGS)
      stop("too-many-turns", `The model opened sections more than ${MAX_OPENINGS} times.`);
    this.#open.push(...closed);
    this.rendered = this.#talk.render(this.#open);
    return `Now in full, above: ${closed.join(", ")}.`;
  }

  #readSection(key: string): { content: string } {
    const { path, summarised } = this.#findSection(key);
    if (!summarised) throw new Error(`"${key}" is in full already.`);
    const { text, spans, trace } = this.#talk.render([...this.#open, path]);
    const ids = trace.sections?.filter((each) => `${each.path}/`.startsWith(`${path}/`)).map(({ id }) => id);
    const inside = spans.filter(({ fragment = "" }) => ids?.includes(fragment));
    return { content: text.slice(inside[0]?.start ?? 0, inside.at(-1)?.end ?? 0) };
  }

  async #execute({ name, input }: ToolCall): Promise<unknown> {
    const { handlers, resources, line } = this.#talk;
    const offer = this.rendered.tools?.find((tool) => tool.name === name);
    if (!offer) throw new Error(`There is no tool "${name}".`);
    if (name === OPEN_SECTIONS)
      return this.#openSections(z.object({ section_keys: z.array(z.string()) }).parse(input).section_keys);
    if (name === READ_SECTION) return this.#readSection(z.object({ section_key: z.string() }).parse(input).section_key);
    const { parameters = toZod(offer.parameters, `\`${name}\``), execute } = own(handlers, name) as Handler;
    const checked = parameters.parse(input) as never;
    return resources.transact((get) =>
      race((async () => execute(checked, { signal: line.signal, get }))(), line.signal),
    );
  }

  /** A tool's failure goes to the model, which may try another way. */
  async #answer(call: ToolCall): Promise<ToolResultPart> {
    const part = { type: "tool-result", toolCallId: call.id, toolName: call.name } as const;
    try {
      const result = await this.#execute(call);
      return {
        ...part,
        output: { type: "text", value: typeof result === "string" ? result : JSON.stringify(result ?? null) },
      };
    } catch (thrown) {
      if (this.#talk.line.signal.aborted) stopFor(this.#talk.line.signal);
      if (thrown instanceof PromptbookError) throw thrown;
      return {
        ...part,
        output: { type: "error-text", value: thrown instanceof z.ZodError ? describeIssues(thrown) : String(thrown) },
      };
    }
  }

  async run(): Promise<Turn> {
    const { line, generation, handlers, frame, onText, maxTurns = MAX_TURNS } = this.#talk;
    const later: ModelMessage[] = [];
    const isUnhandled = ({ name }: ToolCall): boolean =>
      ![OPEN_SECTIONS, READ_SECTION].includes(name) &&
      !own(handlers, name) &&
      this.rendered.tools?.some((tool) => tool.name === name) === true;
    for (let turns = 0; turns < maxTurns; turns++) {
      const { tools, output, settings } = this.rendered;
      const sent = { messages: frame(this.rendered), tools, output, settings: { ...generation, ...settings } };
      const turn = await callModel(line, sent, { later, onText, timeoutMs: generation.timeout_ms });
      if (turn.withheld || turn.toolCalls.length === 0 || turn.toolCalls.some(isUnhandled)) return turn;
      const content: ToolResultPart[] = [];
      for (const call of turn.toolCalls) content.push(await this.#answer(call));
      later.push(...turn.messages, { role: "tool", content });
    }
    return stop("too-many-turns", `The model was still calling tools after ${maxTurns} turns.`);
  }
}

export async function converse(talk: Conversation): Promise<Turn & { rendered: Rendered }> {
  const loop = new Loop(talk);
  return { ...(await loop.run()), rendered: loop.rendered };
}
