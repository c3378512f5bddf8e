import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { onTestFinished } from "vitest";
import { BIN } from "./project.js";

/** Starts the server, with a client of version 1 of the SDK, which speaks revision 2025-11-25. */
export async function connect(project, ...flags) {
  const client = new Client({ name: "test", version: "1" });
  const options = {
    command: process.execPath,
    args: [BIN, "mcp", ...flags],
    cwd: project.dir,
    env: { ...process.env, ...project.env },
  };
  await client.connect(new StdioClientTransport({ ...options, stderr: "ignore" }));
  onTestFinished(() => client.close());
  const caller = (name) => async (input) => {
    const { content, structuredContent, isError }: any = await client.callTool({ name, arguments: input });
    return { ...structuredContent, isError, text: content.map(({ text }) => text).join("\n") };
  };
  const get = async (name, given = {}) =>
    (await client.getPrompt({ name, arguments: given })).messages.map(({ content }: any) => content.text);
  const next = (schema) => new Promise<any>((resolve) => client.setNotificationHandler(schema, resolve));
  return { client, get, next, engine: caller("prompt_engine"), manage: caller("resource_manager") };
}
