import { existsSync } from "node:fs";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../support/mcp.js";
import { BIN, BOOK, makeRepo } from "../support/project.js";
import { CHAIN } from "../support/workflow.js";

test("a client of revision 2026-07-28 lists, renders, calls tools and hears of an edit", async () => {
  const project = makeRepo(CHAIN);
  const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode: { pin: "2026-07-28" } } });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [BIN, "mcp"], cwd: project.dir, env: process.env }),
  );
  onTestFinished(() => client.close());
  expect(client.getNegotiatedProtocolVersion()).toBe("2026-07-28");
  expect((await client.listPrompts()).prompts).toHaveLength(3);
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(["prompt_engine", "resource_manager"]);
  await expect(client.getPrompt({ name: "facts" })).rejects.toMatchObject({ code: -32602 });
  expect(await client.callTool({ name: "prompt_engine", arguments: { command: ">>story topic=x" } })).toMatchObject({
    structuredContent: { step: 1, steps: 3 },
  });

  const changed = new Promise((resolve) =>
    client.setNotificationHandler("notifications/prompts/list_changed", resolve),
  );
  await client.listen({ promptsListChanged: true });
  project.edit("prompts/news/facts.yaml", "List facts", "Name facts");
  await changed;
  expect((await client.getPrompt({ name: "facts", arguments: { topic: "x" } })).messages[1].content).toMatchObject({
    text: "Name facts on x.",
  });
});

test.each(["2024-11-05", "2025-03-26", "2025-06-18"])(
  "requests of revision %s that are piped in are answered",
  (protocolVersion) => {
    const clientInfo = { name: "test", version: "1" };
    const input = [
      { id: 1, method: "initialize", params: { protocolVersion, capabilities: {}, clientInfo } },
      { method: "notifications/initialized" },
      { id: 2, method: "tools/call", params: { name: "prompt_engine", arguments: { command: ">>triage company=A" } } },
    ].map((message) => `${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`);
    const { code, stdout } = makeRepo().run("mcp", { input: input.join("") });
    expect([
      code,
      ...stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).result),
    ]).toMatchObject([0, { protocolVersion }, { content: [{ text: expect.stringContaining("You work for A.") }] }]);
  },
);

test("a cancelled request is not carried out if it waits, and its script is ended if it runs", async () => {
  const project = makeRepo({
    ...BOOK,
    ".gitignore": "started",
    "prompts/c/slow/prompt.yaml": 'id: slow\nname: S\ndescription: D\nuserMessageTemplate: "{{script:wait}}"',
    "prompts/c/slow/tools/wait/tool.yaml": "script: s.cjs\ntimeout: 300000",
    "prompts/c/slow/tools/wait/s.cjs":
      'require("fs").writeFileSync(__dirname + "/started", ""); setInterval(() => {}, 1000);',
  });
  const head = project.git("rev-parse", "HEAD");
  const { client, manage } = await connect(project, "--allow-write", "--allow-scripts");
  const start = (name, input) => {
    const controller = new AbortController();
    client.callTool({ name, arguments: input }, undefined, { signal: controller.signal }).catch(() => {});
    return controller;
  };
  const running = start("prompt_engine", { command: ">>slow" });
  await expect
    .poll(() => existsSync(project.path("prompts/c/slow/tools/wait/started")), { timeout: 60_000 })
    .toBe(true);
  const waiting = [
    start("resource_manager", { action: "delete", id: "triage", confirm: true }),
    start("resource_manager", { action: "create", id: "made", description: "D", user_message_template: "Made." }),
  ];
  await client.ping();
  for (const controller of [...waiting, running]) controller.abort();
  expect((await manage({ action: "list" })).resources.map(({ id }) => id)).toEqual(["c/slow", "reply", "triage"]);
  expect([project.git("rev-parse", "HEAD"), project.git("status", "--porcelain")]).toEqual([head, ""]);
});

test("a variable that the text needs is required, and every hole shows", async () => {
  const { client, get } = await connect(
    makeRepo({
      ...BOOK,
      "prompts/fragments/terse.md": "At most ${limit} words.",
      "prompts/rules/gap.yaml": "base: [warm, gone]",
    }),
  );
  expect((await client.listPrompts()).prompts.find(({ name }) => name === "reply").arguments).toEqual([
    { name: "company", required: true },
    { name: "limit", required: false },
    { name: "tone", required: false },
  ]);
  expect((await get("reply", { company: "" }))[0]).toContain("You work for «company».");
  expect((await get("reply", { company: "A", tone: "terse" }))[0]).toContain("At most «limit» words.");
  expect(await get("gap")).toEqual(["Be warm.", expect.stringContaining("no fragment `gone`")]);
});
