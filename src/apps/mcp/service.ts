import {
  type CallToolResult,
  type GetPromptResult,
  type ListPromptsResult,
  ProtocolError,
  ProtocolErrorCode,
} from "@modelcontextprotocol/server";
import pLimit from "p-limit";
import * as z from "zod";
import { formatDiagnostic, PromptbookError } from "../../core/model/diagnostic.js";
import { findPrompt } from "../../core/model/find-prompt.js";
import type { Project } from "../../repo/project.js";
import type { ScriptOptions } from "../../sdk/run/scripts.js";
import { type Answer, Engine } from "./engine.js";
import { LiveBook } from "./live-book.js";
import { manage } from "./manager.js";
import { type Input, managerInput } from "./manager-input.js";
import { describePrompt, getPrompt } from "./prompts.js";

export interface Rights {
  write: boolean;
  scripts: boolean;
}

/** Answers requests one at a time, so that none sees another's half-made commit, each from the book as it then is. */
export class Service {
  readonly live: LiveBook;
  readonly #rights: Rights;
  readonly #engine: Engine;
  readonly #queue = pLimit(1);
  readonly #halt = new AbortController();

  constructor(project: Project, rights: Rights) {
    this.live = new LiveBook(project);
    this.#rights = rights;
    this.#engine = new Engine(this.live);
  }

  get errors(): string {
    return this.live.errors.map(formatDiagnostic).join("\n");
  }

  /** A request that the client cancels while it waits is not carried out. */
  inTurn<T>(work: () => T | Promise<T>, cancelled?: AbortSignal): Promise<T> {
    return this.#queue(async () => {
      await this.live.reload();
      cancelled?.throwIfAborted();
      return work();
    });
  }

  /** Ends the scripts that are running, and waits for the requests that have come. */
  async stop(): Promise<void> {
    this.#halt.abort();
    await this.#queue(() => {});
  }

  async #toResult(work: () => Promise<Answer>): Promise<CallToolResult> {
    try {
      const { text, data } = await work();
      const kept =
        this.errors && `Some files are broken. Where there is a last good version, it is in use:\n${this.errors}`;
      return {
        content: (kept ? [text, kept] : [text]).map((each) => ({ type: "text", text: each })),
        structuredContent: data && { ...data, text },
      };
    } catch (thrown) {
      const text = thrown instanceof z.ZodError ? z.prettifyError(thrown) : (thrown as Error).message;
      return { isError: true, content: [{ type: "text", text }] };
    }
  }

  #manage(input: unknown, cancelled: AbortSignal): Promise<CallToolResult> {
    return this.#toResult(() => manage(this.live, managerInput.parse(input), this.#rights.write, cancelled));
  }

  callManager(input: Input, cancelled: AbortSignal): Promise<CallToolResult> {
    return this.inTurn(() => this.#manage(input, cancelled), cancelled);
  }

  callEngine(input: Parameters<Engine["call"]>[0], cancelled: AbortSignal): Promise<CallToolResult> {
    const autoExecute: ScriptOptions["autoExecute"] = async (tool, params) => {
      if (tool !== "resource_manager") return { isError: true, text: `There is no tool ${tool}.` };
      const { isError, content } = await this.#manage(params, cancelled);
      return { isError: isError === true, text: content[0]?.type === "text" ? content[0].text : "" };
    };
    const scripts = this.#rights.scripts
      ? { project: this.live.project, autoExecute, signal: AbortSignal.any([this.#halt.signal, cancelled]) }
      : undefined;
    return this.inTurn(() => this.#toResult(() => this.#engine.call(input, scripts)), cancelled);
  }

  listPrompts(): Promise<ListPromptsResult> {
    return this.inTurn(async () => ({ prompts: (await this.live.listPrompts()).map(describePrompt) }));
  }

  getPrompt(name: string, given: Record<string, string> = {}): Promise<GetPromptResult> {
    return this.inTurn(() => getPrompt(findPrompt(this.live.book, name), given, this.#engine.previousMessage)).catch(
      (thrown) => {
        throw thrown instanceof PromptbookError
          ? new ProtocolError(ProtocolErrorCode.InvalidParams, thrown.message)
          : thrown;
      },
    );
  }
}
