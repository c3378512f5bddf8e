import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import {
  type CallToolResult,
  ErrorCode,
  GetPromptRequestSchema,
  ListPromptsRequestSchema,
  McpError,
} from "@modelcontextprotocol/sdk/types.js";
import pLimit from "p-limit";
import * as z from "zod";
import { conditionsOf, type Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { formatDiagnostic, PromptbookError } from "../../core/model/diagnostic.js";
import { findPrompt } from "../../core/model/find-prompt.js";
import { render } from "../../core/render/engines.js";
import { variablesOf } from "../../core/render/usage.js";
import type { Project } from "../../repo/project.js";
import { foldersOf, watchAndRun } from "../../repo/watch.js";
import type { ScriptOptions } from "../../sdk/run/scripts.js";
import { type Answer, Engine, engineInput } from "./engine.js";
import { manage } from "./manager.js";
import { managerInput } from "./manager-input.js";
import { Shelf } from "./shelf.js";

export interface ServerOptions {
  version: string;
  write: boolean;
  scripts: boolean;
}

function describePrompt(prompt: Prompt): object {
  const names = unique([...variablesOf(prompt), ...conditionsOf(prompt).map(({ key }) => key)]);
  const args = names.flatMap((name) => {
    const param = prompt.params?.find((each) => each.name === name);
    return param?.fromRun
      ? []
      : { name, description: param?.description, required: param?.required === true && param.default === undefined };
  });
  return { name: prompt.name, description: prompt.description, arguments: args };
}

/** Serves until the client goes. */
export async function serve(project: Project, options: ServerOptions): Promise<void> {
  const mcp = new McpServer(
    { name: "promptbook", version: options.version },
    { capabilities: { prompts: { listChanged: true }, logging: {} } },
  );
  const shelf = new Shelf(project);
  const halt = new AbortController();
  // One request at a time, so that none sees another's half-made commit.
  const queue = pLimit(1);
  const fresh = <T>(work: () => T | Promise<T>): Promise<T> => queue(() => shelf.reload().then(work));
  const describeErrors = (): string => shelf.errors.map(formatDiagnostic).join("\n");

  const toResult = async (work: () => Promise<Answer>): Promise<CallToolResult> => {
    try {
      const { text, data } = await work();
      const kept =
        shelf.errors.length > 0
          ? [`Some files are broken. Where there is a last good version, it is in use:\n${describeErrors()}`]
          : [];
      return {
        content: [text, ...kept].map((each) => ({ type: "text", text: each })),
        structuredContent: data && { ...data, text },
      };
    } catch (thrown) {
      return {
        isError: true,
        content: [
          { type: "text", text: thrown instanceof z.ZodError ? z.prettifyError(thrown) : (thrown as Error).message },
        ],
      };
    }
  };
  const autoExecute: ScriptOptions["autoExecute"] = async (tool, params) => {
    if (tool !== "resource_manager") return { isError: true, text: `There is no tool ${tool}.` };
    const { isError, content } = await toResult(() =>
      manage(shelf, z.object(managerInput).parse(params), options.write),
    );
    return { isError: isError === true, text: content[0]?.type === "text" ? content[0].text : "" };
  };
  const engine = new Engine(shelf, options.scripts ? { project, autoExecute, signal: halt.signal } : undefined);

  mcp.registerTool(
    "prompt_engine",
    { description: "Renders a prompt or the next step of a chain, for you to answer.", inputSchema: engineInput },
    (input) => fresh(() => toResult(() => engine.call(input))),
  );
  mcp.registerTool(
    "resource_manager",
    {
      description: "Lists, inspects, checks, changes and rolls back prompts, gates and fragments.",
      inputSchema: managerInput,
      annotations: { readOnlyHint: !options.write },
    },
    (input) => fresh(() => toResult(() => manage(shelf, input, options.write))),
  );
  mcp.server.setRequestHandler(ListPromptsRequestSchema, () =>
    fresh(async () => ({ prompts: (await shelf.listOffered()).map(describePrompt) })),
  );
  mcp.server.setRequestHandler(GetPromptRequestSchema, ({ params: { name, arguments: given = {} } }) =>
    fresh(() => {
      try {
        // Clients send an empty string for a field that was left blank.
        const context = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ""));
        const prompt = findPrompt(shelf.book, name);
        const { messages } = render(prompt, context);
        const start = `Call prompt_engine with this command:\n>>${prompt.name} ${JSON.stringify(context)}`;
        // MCP has no system role.
        const turns = prompt.steps ? [{ role: "user", content: start }] : messages;
        return {
          description: prompt.description,
          messages: turns.map(({ role, content: text }) => ({
            role: role === "assistant" ? role : "user",
            content: { type: "text", text },
          })),
        };
      } catch (thrown) {
        throw thrown instanceof PromptbookError ? new McpError(ErrorCode.InvalidParams, thrown.message) : thrown;
      }
    }),
  );

  let told: { list: string; errors: string } | undefined;
  const tell = async (): Promise<void> => {
    const now = {
      list: JSON.stringify(
        (await shelf.listOffered()).map((prompt) => [
          describePrompt(prompt),
          prompt.files.map((file) => shelf.book.sources[file]),
        ]),
      ),
      errors: describeErrors(),
    };
    if (told && told.list !== now.list) await mcp.server.sendPromptListChanged();
    if (now.errors !== "" && now.errors !== told?.errors) {
      process.stderr.write(`${now.errors}\n`);
      await mcp.server.sendLoggingMessage({ level: "error", logger: "promptbook", data: now.errors });
    }
    told = now;
  };
  const leave = (): void => {
    halt.abort();
    void queue(() => process.exit(0));
  };
  process.stdin.on("end", leave);
  process.on("SIGTERM", leave);
  await mcp.connect(new StdioServerTransport());
  await watchAndRun(project, () => fresh(tell).then(() => foldersOf(shelf.book)));
}
