import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { definePrompt } from "../../../src/sdk/code/index.js";
import { loadBook, resolve } from "../../../src/sdk/index.js";
import { OutputParseError, parseStructuredOutput, run } from "../../../src/sdk/run/index.js";
import { openModel } from "../../../src/sdk/run/models.js";
import { previewRequest } from "../../../src/sdk/run/request/preview.js";
import { startModel } from "../../support/model-server.js";
import { makeFolder } from "../../support/project.js";

const [system, user, assistant] = ["system", "user", "assistant"].map((role) => (content) => ({ role, content }));
const OUTPUT = { type: "object", properties: { n: { type: "integer" } }, required: ["n"] };

/** The request is kept, and never sent. */
async function preview(sent, flags) {
  const rendered = { messages: [user("Hi")], ...sent };
  const { body, warnings } = await previewRequest({ prompt: {}, context: {}, rendered, options: {} } as any, flags, {});
  const said = warnings.map(({ message }) => message).join("\n");
  return { body: JSON.parse(JSON.stringify(body)), codes: warnings.map(({ code }) => code), said };
}

async function runOn(provider, rest, replies, options = {}) {
  const server = await startModel(...replies);
  const book = await loadBook(
    makeFolder({ "fragments/a.md": "---\nrole: user\n---\nHi", "rules/p.yaml": `base: [a]\n${rest}` }).dir,
  );
  const model = await openModel({ provider, name: "m", baseURL: server.url });
  const result = await run(book, "p", {}, { model, ...options });
  return { ...result, bodies: server.requests.map(({ body }) => body), codes: result.warnings.map(({ code }) => code) };
}

describe("settings", () => {
  const settings = { max_tokens: 9, top_k: 5, repeat_penalty: 1.1, temperature: 1.5, top_p: 0.5 };

  test("OpenAI's own API gets only its own fields, and its imitations keep theirs", async () => {
    const own = await preview({ settings }, { model: "openai/gpt-5" });
    expect(own.body).toEqual({
      model: "gpt-5",
      messages: [user("Hi")],
      max_completion_tokens: 9,
      temperature: 1.5,
      top_p: 0.5,
    });
    expect(own.said).toMatch(/`top_k` is not sent.*\n.*`repeat_penalty` is not sent/);
    for (const flags of [{ as: "openai" }, { as: "openai", model: "m", "base-url": "http://127.0.0.1:1/v1" }])
      expect(await preview({ settings }, flags)).toMatchObject({ body: settings, codes: [] });
  });

  test("what is changed for Anthropic is said", async () => {
    const { body, said } = await preview({ settings }, { model: "anthropic/claude-sonnet-4-5" });
    expect([body.temperature, body.top_p]).toEqual([1, undefined]);
    expect(said).toMatch(/repeat_penalty.*\n.*1\.5 exceeds.*\n.*top_p is ignored/);
    expect((await preview({ settings }, { as: "anthropic" })).codes).toEqual([
      "setting-not-sent",
      "setting-refused",
      "setting-refused",
    ]);
  });

  test("other formats' spellings are read, and a declared model is not", async () => {
    const written = {
      model: "other",
      connection: { endpoint: "x" },
      maxOutputTokens: 7,
      stopSequences: ["X"],
      odd: 1,
      topP: "high",
    };
    const { body, said } = await preview({ settings: written }, { model: "anthropic/m" });
    expect({ ...body, messages: undefined }).toEqual({ model: "m", max_tokens: 7, stop_sequences: ["X"] });
    expect(said).toMatch(/^The setting `odd` is not sent.*\nThe setting `topP` is not sent.*$/);
  });

  test("a setting that the server names as unsupported is left out, with a warning", async () => {
    const refuse = (name) => ({
      status: 400,
      message: `Unsupported parameter: '${name}' is not supported with this model.`,
    });
    const replies = [refuse("max_tokens"), refuse("temperature"), "Fine."];
    const { bodies, codes } = await runOn("openai", "generation: { temperature: 0, max_tokens: 9 }", replies);
    expect([bodies[2], codes]).toEqual([
      { model: "m", messages: [user("Hi")], max_completion_tokens: 9 },
      ["setting-not-sent"],
    ]);
  });
});

describe("messages for Anthropic", () => {
  const as = (messages, settings: object = { max_tokens: 9 }) => preview({ messages, settings }, { as: "anthropic" });

  test("roles are kept around a greeting, and neighbours of one role are no fault", async () => {
    const messages = [system("A"), system("B"), assistant("Hello"), user("C"), user("D")];
    const { body, codes } = await preview({ messages, settings: { max_tokens: 9 } }, { model: "anthropic/m" });
    expect([body.system[0].text, body.messages.map(({ role }) => role), codes]).toEqual([
      "A\n\nB",
      ["assistant", "user"],
      [],
    ]);
  });

  test("a body is valid, or says what it lacks", async () => {
    expect((await as([system("A")], {})).codes).toEqual(["no-max-tokens", "no-user-message"]);
    expect((await preview({ messages: [system("A")] }, { model: "anthropic/claude-sonnet-4-5" })).codes).toEqual([
      "system-as-user",
    ]);
    expect(await as([system(" "), user("A"), assistant(""), user("B")])).toMatchObject({
      body: { messages: [user("A"), user("B")] },
      codes: ["empty-message"],
    });
    expect(await as([user("A"), assistant("So: ")])).toMatchObject({
      body: { messages: [user("A"), assistant("So:")] },
      codes: ["ends-with-assistant"],
    });
    await expect(preview({ messages: [] }, { model: "anthropic/m" })).rejects.toMatchObject({ code: "empty-prompt" });
  });
});

test.each(["openai", "anthropic"])(
  "%s: media, tools and a schema are the same with and without a model",
  async (as) => {
    const media = (url, contentType?) => ({ type: "media", url, contentType });
    const parts = [
      { type: "text", text: "See" },
      // Nothing listens there, so fetching it would fail the test.
      media("http://127.0.0.1:1/a.png"),
      media("data:image/gif;base64,R0lGODlh"),
      media("data:application/pdf;base64,JVBERg=="),
      media("data:audio/wav;base64,UklGRg=="),
      media("file:///a.png"),
      media("https://example.com/a.mp4", "video/mp4"),
      { type: "section", name: "s" },
    ];
    const sent = {
      messages: [{ ...user("See «media»"), parts, attributes: { name: "A" } }],
      tools: [{ name: "t", description: "T", parameters: OUTPUT }],
      output: OUTPUT,
      settings: { max_tokens: 9, stop: "X", tool_choice: { type: "function", function: { name: "t" } } },
    };
    const [plain, real] = [
      await preview(sent, { as }),
      await preview(sent, { as, model: "m", "base-url": "http://127.0.0.1:1" }),
    ];
    expect(real.body).toMatchObject(plain.body);
    expect(plain.body.messages[0].content.map(({ type }) => type)).toEqual(
      as === "openai"
        ? ["text", "image_url", "image_url", "file", "input_audio"]
        : ["text", "image", "image", "document"],
    );
    expect([real.codes, plain.codes]).toEqual(Array(2).fill(Array(as === "openai" ? 3 : 5).fill("part-not-sent")));
  },
);

test("a role and a name that a file gives reach Chat Completions", async () => {
  const messages = [
    { ...system("A"), attributes: { role: "developer" } },
    { ...user("B"), attributes: { name: "N" } },
  ];
  for (const flags of [{ as: "openai" }, { model: "openai/m" }])
    expect((await preview({ messages }, flags)).body.messages).toEqual([
      { role: "developer", content: "A" },
      { ...user("B"), name: "N" },
    ]);
});

describe("structured output", () => {
  const rest = `output: ${JSON.stringify(OUTPUT)}`;
  const schemaIn = (body) => (body.response_format?.json_schema ?? body.output_config?.format)?.schema;

  test("Anthropic gets nullable enums and objects in a form that it takes, and no schema that it cannot", async () => {
    const properties = {
      e: { type: ["string", "null"], enum: ["a", null] },
      o: { ...OUTPUT, type: ["object", "null"] },
      n: { type: ["integer", "null"], minimum: 1 },
    };
    const of = (output) => preview({ output, settings: { max_tokens: 9 } }, { as: "anthropic" });
    expect(schemaIn((await of({ type: "object", properties })).body).properties).toEqual({
      e: { anyOf: [{ type: "string", enum: ["a"] }, { type: "null" }] },
      o: { anyOf: [{ ...OUTPUT, additionalProperties: false }, { type: "null" }] },
      n: { type: ["integer", "null"] },
    });
    const open = await of({ type: "object", properties: { any: { type: "object" } } });
    expect([schemaIn(open.body), open.codes]).toEqual([undefined, ["schema-in-prompt"]]);
  });

  test("OpenAI is asked to enforce a schema only if it can", async () => {
    const strict = async (output) =>
      (await preview({ output }, { model: "openai/m" })).body.response_format.json_schema.strict;
    expect([await strict(OUTPUT), await strict({ ...OUTPUT, required: [] })]).toEqual([true, false]);
  });

  test.each(["openai", "anthropic"])("%s: it is native, unless that is refused or not wanted", async (provider) => {
    const settled = `${rest}\ngeneration: { max_tokens: 9 }`;
    const refused = await runOn(provider, settled, [
      { status: 400, message: "Extra inputs are not permitted" },
      '{"n": 1}',
    ]);
    expect(refused).toMatchObject({ output: { n: 1 }, codes: ["schema-in-prompt"] });
    expect(refused.bodies.map((body) => schemaIn(body)?.required)).toEqual([["n"], undefined]);
    const plain = await runOn(provider, settled, ['{"n": 1}'], { structured: "prompt" });
    expect([plain.bodies, plain.codes]).toEqual([[refused.bodies[1]], []]);
    await expect(runOn(provider, settled, [{ status: 400, message: "No credit" }])).rejects.toThrow("No credit");
  });

  test("a model that could only be asked for any JSON is not", async () => {
    const server = await startModel('{"n": 1}');
    await runOn("openai", rest, [], { model: createOpenAICompatible({ name: "x", baseURL: server.url })("m") });
    expect(server.requests[0].body.response_format).toBeUndefined();
  });

  test("parseStructuredOutput reads a reply for a render, or for a prompt in code", async () => {
    const rendered = resolve(
      await loadBook(makeFolder({ "fragments/a.md": "A", "rules/p.yaml": `base: [a]\n${rest}` }).dir),
      "p",
    );
    expect(parseStructuredOutput('So:\n```json\n{"n": "2"}\n```', rendered)).toEqual({ n: 2 });
    expect(() => parseStructuredOutput('{"n": 1, "m": 2}', rendered)).toThrow(OutputParseError);
    expect(() => parseStructuredOutput("{}", {})).toThrow("no output schema");
    const output = z.object({ n: z.number().default(3) });
    expect(parseStructuredOutput("{}", definePrompt({ namespace: "a", key: "b", sections: [], output }))).toEqual({
      n: 3,
    });
  });
});

describe.each([undefined, () => {}])("a reply that is withheld is not accepted (stream: %s)", (onText) => {
  test.each([
    ["openai", { text: "Half", finish: "content_filter" }, "content filter"],
    ["openai", { refusal: "I cannot." }, "refused"],
    ["openai", { text: "No.", finish: "refusal" }, "refused"],
    ["anthropic", { text: "Half", finish: "refusal" }, "refused"],
  ])("%s %j", async (provider, reply, reason) => {
    expect(await runOn(provider, "", [reply], { onText })).toMatchObject({
      accepted: false,
      reason: expect.stringContaining(reason),
    });
  });
});
