import {
  LoggingMessageNotificationSchema,
  PromptListChangedNotificationSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { expect, test } from "vitest";
import { parseCommand } from "../../src/apps/mcp/command.js";
import { connect } from "../support/mcp.js";
import { BOOK, makeRepo } from "../support/project.js";
import { CHAIN } from "../support/workflow.js";

const holding = (text) => expect.stringContaining(text);

test.each([
  ['>>a k="x \\"y\\" --> z" n=3', { steps: [{ id: "a", args: { k: 'x "y" --> z', n: "3" } }] }],
  ['>>a {"k": {"n": 1}} --> >>b * 2', { steps: [{ args: { k: { n: 1 } } }, { id: "b", times: 2 }] }],
  [String.raw`>>q path="C:\new\table"`, { steps: [{ args: { path: "C:\\new\\table" } }] }],
  [
    String.raw`>>q a='\\host\new' b="C:\\new" c="\d+\"x"`,
    { steps: [{ args: { a: "\\\\host\\new", b: "C:\\new", c: '\\d+"x' } }] },
  ],
  [String.raw`>>q a="C:\my dir\" b="1"`, { steps: [{ args: { a: "C:\\my dir\\", b: "1" }, text: "" }] }],
  ["a some  free k=v text", { steps: [{ id: "a", args: {}, text: "some  free k=v text" }] }],
  [
    '@calm %lean >>a :: "be brief" tool:t',
    { methodology: "calm", modifier: "lean", criteria: ["be brief"], tools: ["t"] },
  ],
])("the command %s", (source, command) => expect(parseCommand(source)).toMatchObject(command));

test.each(["", ">>a -->", ">>a >>b", ">>a ==> >>b"])("%j is no command", (source) =>
  expect(() => parseCommand(source)).toThrow(),
);

test("it lists and renders prompts", async () => {
  const { client, get } = await connect(makeRepo(CHAIN));
  const { prompts } = await client.listPrompts();
  expect(prompts.map(({ name }) => name)).toEqual(["news/facts", "news/story", "news/title"]);
  expect(prompts[1].arguments).toEqual([{ name: "topic", description: "What it is about", required: true }]);
  expect(await get("news/facts", { topic: "tides" })).toEqual(["You check facts.", "List facts on tides."]);
  await expect(get("news/facts")).rejects.toThrow("topic");
  await expect(get("fcts")).rejects.toThrow("facts");
});

test("a three-step chain, with a gate that fails and then passes", async () => {
  const { engine } = await connect(makeRepo(CHAIN));
  expect(await engine({ command: ">>story" })).toMatchObject({ isError: true, text: holding(">>news/story topic=") });
  const first = await engine({ command: '>>story topic="spring tides"' });
  expect(first).toMatchObject({ step: 1, steps: 3, text: holding("List facts on spring tides.") });
  const send = (input) => engine({ chain_id: first.chain_id, ...input });
  expect(await send({ user_response: "F" })).toMatchObject({ step: 2, text: holding('contain "Source:"') });
  // A verdict cannot overrule what we can check.
  expect(await send({ user_response: "D", gate_verdict: "GATE_REVIEW: PASS - fine" })).toMatchObject({
    step: 2,
    text: holding("lacks"),
  });
  expect(await send({ user_response: "D Source: F" })).toMatchObject({
    step: 3,
    text: holding("Title D Source: F (F)"),
  });
  expect(await send({ user_response: "Sea you" })).toMatchObject({ status: "verdict" });
  expect(await send({ gate_verdict: "Looks good" })).toMatchObject({ isError: true });
  expect(await send({ gate_verdict: "GATE_REVIEW: FAIL - a pun" })).toMatchObject({ step: 3, text: holding("a pun") });
  expect(await send({ user_response: "Tides", gate_verdict: "GATE_REVIEW: PASS - plain" })).toMatchObject({
    status: "complete",
    results: ["F", "D Source: F", "Tides"],
  });
  expect(await send({})).toMatchObject({ isError: true });
});

test("a chain made with -->, whose attempts run out", async () => {
  const { engine } = await connect(makeRepo(CHAIN));
  const { chain_id } = await engine({ command: ">>facts topic=a --> >>draft topic=b notes=c --> >>title" });
  await engine({ chain_id, user_response: "F" });
  await engine({ chain_id, user_response: "No." });
  expect(await engine({ chain_id, user_response: "Still no." })).toMatchObject({ status: "action" });
  expect(await engine({ chain_id, gate_action: "skip" })).toMatchObject({
    step: 3,
    text: holding("Title Still no. (F)"),
  });
  expect(await engine({ chain_id, gate_action: "abort" })).toMatchObject({
    status: "aborted",
    text: holding("Finished: "),
  });
});

test("an edit is announced, and a broken save keeps the last good version", async () => {
  const project = makeRepo(CHAIN);
  const { client, get, next, engine } = await connect(project);
  await client.listPrompts();
  const changed = next(PromptListChangedNotificationSchema);
  project.edit("prompts/news/facts.yaml", "List facts", "Name facts");
  await changed;
  expect((await get("facts", { topic: "x" }))[1]).toBe("Name facts on x.");

  const logged = next(LoggingMessageNotificationSchema);
  project.edit("prompts/news/facts.yaml", "name: Facts", "name: [Facts");
  expect((await logged).params.data).toContain("prompts/news/facts.yaml:");
  expect((await engine({ command: ">>facts topic=x" })).text).toMatch(/Name facts on x\..*broken/s);
  expect((await engine({ command: ">>story topic=x" })).text).toContain("Name facts on x.");
});

test("update, diff, lint, history, compare and rollback are git's", async () => {
  const project = makeRepo(CHAIN);
  const { manage, get } = await connect(project, "--allow-write");
  const update = { action: "update", id: "facts", user_message_template: "Give three facts on {{ topic }}." };
  expect((await manage({ ...update, reason: "Ask for three $(x)" })).commits).toEqual([
    project.git("rev-parse", "HEAD"),
  ]);
  expect(project.git("log", "-1", "--format=%s")).toBe("Ask for three $(x)");
  expect(project.git("status", "--porcelain")).toBe("");
  expect(await manage({ ...update, user_message_template: "{% if %}" })).toMatchObject({ isError: true });
  expect(project.git("status", "--porcelain")).toBe("");

  const { versions } = await manage({ action: "history", id: "facts" });
  expect(versions.map(({ reason }) => reason)).toEqual(["Ask for three $(x)", "Start"]);
  expect((await manage({ action: "compare", id: "facts", version: versions[1].version })).changes).toEqual([
    { field: "user_message_template", before: "List facts on {{ topic }}.", after: update.user_message_template },
  ]);
  expect(await manage({ action: "rollback", id: "facts", version: 1, mode: "shared" })).toMatchObject({
    commit: expect.any(String),
  });
  expect((await get("facts", { topic: "x" }))[1]).toBe("List facts on x.");

  await manage({ ...update, user_message_template: "On {{ topc }}.", skip_version: true });
  expect((await manage({ action: "diff" })).text).toContain("topc");
  expect((await manage({ action: "lint", id: "facts" })).text).toContain("topc");
});

test("it creates, inspects and deletes", async () => {
  const project = makeRepo(CHAIN);
  const { manage, get } = await connect(project, "--allow-write");
  const gate = { resource_type: "gate", id: "short" };
  expect(await manage({ ...gate, action: "create", guidance: "Be short." })).toMatchObject({
    commits: [expect.any(String)],
  });
  const prompt = {
    id: "quip",
    category: "fun",
    description: "Quips.",
    user_message_template: "Quip.",
    gate_configuration: { include: ["short"] },
  };
  expect(await manage({ ...prompt, action: "create", id: "../quip" })).toMatchObject({ isError: true });
  await manage({ ...prompt, action: "create" });
  expect(await get("quip")).toEqual(["Quip."]);
  expect(await manage({ action: "analyze_gates", id: "quip" })).toMatchObject({ gates: [{ guidance: "Be short." }] });
  expect(await manage({ action: "analyze_type", id: "story" })).toMatchObject({ type: "chain" });
  expect(await manage({ ...gate, action: "delete", confirm: true })).toMatchObject({
    isError: true,
    text: holding("no gate"),
  });
  expect(await manage({ action: "delete", id: "quip" })).toMatchObject({ isError: true, text: holding("confirm") });
  await manage({ action: "delete", id: "quip", confirm: true });
  expect(project.git("ls-files")).not.toContain("quip");
  expect(project.git("status", "--porcelain")).toBe("");
});

test("without --allow-write nothing is written, not even for a script that asks", async () => {
  const params = { action: "create", id: "made", description: "D", user_message_template: "Made." };
  const project = makeRepo({
    ...BOOK,
    "prompts/c/p/prompt.yaml":
      'id: p\nname: P\ndescription: D\ntools: [make]\nuserMessageTemplate: "{{ tool_make_result.text }}"',
    "prompts/c/p/tools/make/tool.yaml": "script: s.cjs\nexecution: { trigger: always, autoApproveOnValid: true }",
    "prompts/c/p/tools/make/s.cjs": `console.log('${JSON.stringify({ valid: true, auto_execute: { tool: "resource_manager", params } })}')`,
  });
  const reader = await connect(project, "--allow-scripts");
  expect(await reader.manage(params)).toMatchObject({ isError: true, text: holding("--allow-write") });
  expect((await reader.engine({ command: ">>p" })).text).toContain("--allow-write");
  expect((await reader.manage({ action: "list" })).resources.map(({ id }) => id)).toEqual(["c/p", "reply", "triage"]);
  expect(project.git("status", "--porcelain")).toBe("");

  const writer = await connect(project, "--allow-scripts", "--allow-write");
  await writer.engine({ command: ">>p" });
  expect(await writer.get("made")).toEqual(["Made."]);
});
