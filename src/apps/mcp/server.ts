import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { type McpRequestContext, McpServer } from "@modelcontextprotocol/server";
import { StdioServerTransport, serveStdio } from "@modelcontextprotocol/server/stdio";
import type { Project } from "../../repo/project.js";
import { foldersOf, watchAndRun } from "../../repo/watch.js";
import { engineInput } from "./engine.js";
import { managerInput } from "./manager-input.js";
import { describePrompt } from "./prompts.js";
import { type Rights, Service } from "./service.js";

export interface ServerOptions extends Rights {
  version: string;
}

function createServer(service: Service, { version, write }: ServerOptions, { era }: McpRequestContext): McpServer {
  const mcp = new McpServer({ name: "promptbook", version }, { capabilities: era === "legacy" ? { logging: {} } : {} });
  mcp.registerTool(
    "prompt_engine",
    { description: "Renders a prompt or the next step of a chain, for you to answer.", inputSchema: engineInput },
    (input, { mcpReq }) => service.callEngine(input, mcpReq.signal),
  );
  mcp.registerTool(
    "resource_manager",
    {
      description: "Lists, inspects, checks, changes and rolls back prompts, gates and fragments.",
      inputSchema: managerInput,
      annotations: { readOnlyHint: !write },
    },
    (input, { mcpReq }) => service.callManager(input, mcpReq.signal),
  );
  mcp.server.registerCapabilities({ prompts: { listChanged: true } });
  mcp.server.setRequestHandler("prompts/list", () => service.listPrompts());
  mcp.server.setRequestHandler("prompts/get", ({ params }) => service.getPrompt(params.name, params.arguments));
  return mcp;
}

/** Serves until the client goes, in the revision of the protocol that the client opens with. */
export async function serve(project: Project, options: ServerOptions): Promise<void> {
  const service = new Service(project, options);
  const { live } = service;
  let mcp: McpServer | undefined;

  let told: { list: string; errors: string } | undefined;
  const tell = async (): Promise<void> => {
    const listed = await live.listPrompts();
    const list = JSON.stringify(
      listed.map((prompt) => [describePrompt(prompt), prompt.files.map((file) => live.book.sources[file])]),
    );
    const { errors } = service;
    const client = mcp?.isConnected() ? mcp.server : undefined;
    if (told && told.list !== list) await client?.sendPromptListChanged();
    if (errors !== "" && errors !== told?.errors) {
      process.stderr.write(`${errors}\n`);
      // Revision 2026-07-28 has stderr in place of this, and the SDK then sends nothing.
      await client?.sendLoggingMessage({ level: "error", logger: "promptbook", data: errors });
    }
    told = { list, errors };
  };

  const leave = async (): Promise<void> => {
    // The last requests may not have reached the queue yet, nor their answers the pipe.
    await setImmediate();
    await service.stop();
    await setImmediate();
    process.stdout.write("", () => process.exit(0));
  };
  process.stdin.on("end", leave);
  process.on("SIGTERM", leave);
  // At the end of its input the SDK would cancel the requests that are under way, and a script that pipes them in would get no answer.
  const input = process.stdin.pipe(new PassThrough(), { end: false });
  serveStdio(
    (context) => {
      mcp = createServer(service, options, context);
      return mcp;
    },
    { transport: new StdioServerTransport(input) },
  );
  await watchAndRun(project, () => service.inTurn(tell).then(() => foldersOf(live.book)));
}
