import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { KEY, startModel } from "../../support/model-server.js";
import { BIN, makeFolder } from "../../support/project.js";

const parameters = { type: "object", properties: { id: { type: "string" } }, required: ["id"] };
const BOOK = {
  "prompts/fragments/desk.md": `---\ntitle: Desk\ntools:\n  - { name: find_order, description: Finds an order., parameters: ${JSON.stringify(parameters)} }\n---\nYou work for \${company}.`,
  "prompts/fragments/ask.md": "---\nrole: user\n---\n${question}",
  "prompts/rules/p.yaml": "base: [desk, ask]\ngeneration: { temperature: 0.2, max_tokens: 99 }",
  "prompts/fixtures/one.yaml": "prompt: p\ncontext: { company: Café, question: Where is it? }",
};
const RUN = "run p --fixture one";
const textOf = (content) => (typeof content === "string" ? content : content.map(({ text }) => text).join(""));

describe.each(["openai", "anthropic"])("%s", (provider) => {
  test.each(["", " --stream"])("the request is what was snapshotted%s", async (flag) => {
    const project = makeFolder(BOOK);
    project.run("snapshot");
    const parts = project.read("__snapshots__/p/one.txt").split(/^=== (\w+) ===\n/m);
    const part = (name) => parts[parts.indexOf(name) + 1].trim();
    const model = await startModel("On its way.");
    expect(await model.json(project, RUN + flag, provider)).toMatchObject({
      code: 0,
      text: "On its way.",
      accepted: true,
      attempts: 1,
      usage: { inputTokens: 7, outputTokens: 3 },
      hash: project.json("descriptor p").hash,
    });

    const [{ url, headers, body }] = model.requests;
    const messages = [...(body.system ? [{ role: "system", content: body.system }] : []), ...body.messages];
    expect(messages.map(({ role, content }) => [role, textOf(content)])).toEqual([
      ["system", part("system")],
      ["user", part("user")],
    ]);
    const tools = body.tools.map(
      (tool) => tool.function ?? { name: tool.name, description: tool.description, parameters: tool.input_schema },
    );
    expect(tools).toEqual(JSON.parse(part("tools")));
    expect(body).toMatchObject({ model: "m", ...JSON.parse(part("settings")) });
    expect([url, headers.authorization ?? headers["x-api-key"]]).toEqual(
      provider === "openai" ? ["/v1/chat/completions", `Bearer ${KEY}`] : ["/v1/messages", KEY],
    );
  });

  test("a stream is printed once, and a call to a tool with no handler ends the run", async () => {
    const project = makeFolder(BOOK);
    const model = await startModel("On its way.", { calls: [["find_order", { id: "7" }]] });
    const args = [...RUN.split(" "), "--stream", "--model", `${provider}/m`];
    expect(await project.runAsync(args, model)).toEqual({ code: 0, stdout: "On its way.\n", stderr: "" });
    expect(await model.json(project, `${RUN} --stream`, provider)).toMatchObject({
      code: 1,
      toolCalls: [{ name: "find_order", input: { id: "7" } }],
    });
  });

  const now = { "retry-after": "0" };
  test.each([
    ["401", { status: 401, message: `Bad key ${KEY}` }, "", "model-auth", 1],
    ["429", { status: 429, message: "Slow down", headers: now }, "", "model-rate-limit", 3],
    ["500", { status: 500, message: "Oops", headers: now }, " --stream", "model-error", 3],
    ["a redirect", { status: 307, headers: { location: "/elsewhere" } }, "", "model-error", 1],
    ["an empty body", { status: 200, body: "" }, "", "bad-reply", 1],
    ["HTML", { status: 200, body: "<h1>Sign in</h1>" }, "", "bad-reply", 1],
    ["a stream that closes", { text: "Half", cut: "close" }, " --stream", "cut-stream", 1],
    ["a stream that is reset", { text: "Half", cut: "reset" }, " --stream", "cut-stream", 1],
  ])("%s ends with its cause, and without the key", async (_, reply, flags, code, requests) => {
    const model = await startModel(reply);
    const result = await model.json(makeFolder(BOOK), RUN + flags, provider);
    expect(result).toMatchObject({ code: 2, error: { code } });
    expect(JSON.stringify(result)).not.toContain(KEY);
    expect(model.requests).toHaveLength(requests);
  });
});

test("Retry-After is heeded", async () => {
  const model = await startModel({ status: 429, message: "Wait", headers: { "retry-after": "1" } }, "Done.");
  expect(await model.json(makeFolder(BOOK), RUN)).toMatchObject({ code: 0, text: "Done." });
  expect(model.requests[1].at - model.requests[0].at).toBeGreaterThanOrEqual(990);
});

test.each([
  ["--timeout", "model-timeout"],
  ["--deadline", "deadline"],
])("%s ends a request that hangs", async (flag, code) => {
  const model = await startModel({ hang: true });
  // A timer that only a signal holds can be collected.
  const project = makeFolder({
    ...BOOK,
    "gc.cjs":
      'require("v8").setFlagsFromString("--expose-gc"); setInterval(require("vm").runInNewContext("gc"), 50).unref();',
  });
  Object.assign(model.env, { NODE_OPTIONS: "--require ./gc.cjs" });
  expect(await model.json(project, `${RUN} ${flag} 0.5`)).toMatchObject({ code: 2, error: { code } });
});

test("an empty reply is not accepted, and a server that is down is named", async () => {
  const [project, model] = [makeFolder(BOOK), await startModel("")];
  expect(await model.json(project, RUN)).toMatchObject({ code: 1, accepted: false, reason: "The reply is empty." });
  await model.close();
  expect(await model.json(project, RUN)).toMatchObject({ code: 2, error: { code: "model-unreachable" } });
});

test.skipIf(process.platform === "win32")("Ctrl-C ends a run", async () => {
  const model = await startModel({ hang: true });
  const child = spawn(process.execPath, [BIN, ...RUN.split(" "), "--model", "openai/m"], {
    cwd: makeFolder(BOOK).dir,
    env: { ...process.env, ...model.env },
  });
  await model.asked;
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
});

test("it says how to set a model and a key, and a prompt file chooses neither", () => {
  const project = makeFolder(BOOK).edit("prompts/rules/p.yaml", "temperature", "model: openai/m, temperature");
  expect(project.run(RUN)).toMatchObject({ code: 2, stderr: expect.stringContaining("PROMPTBOOK_MODEL") });
  expect(project.json(`${RUN} --model openai/m`).error.code).toBe("no-key");
});
