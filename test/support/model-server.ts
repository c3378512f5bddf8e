import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

const event = (data, name?) => `${name ? `event: ${name}\n` : ""}data: ${JSON.stringify(data)}\n\n`;
const halves = (whole) => [whole.slice(0, whole.length >> 1), whole.slice(whole.length >> 1)];

/** Chat Completions. `stream` gives the events, of which the last `closing` say that the reply is whole. */
const OPENAI = {
  closing: 3,
  whole: ({ text: content, calls, finish, refusal }: any) => ({
    id: "chatcmpl-1",
    object: "chat.completion",
    created: 1,
    model: "m",
    choices: [
      {
        index: 0,
        finish_reason: finish ?? (calls.length > 0 ? "tool_calls" : "stop"),
        message: {
          role: "assistant",
          content,
          refusal,
          tool_calls: calls.map(({ id, name, input }) => ({
            id,
            type: "function",
            function: { name, arguments: JSON.stringify(input) },
          })),
        },
      },
    ],
    usage: { prompt_tokens: 7, completion_tokens: 3, total_tokens: 10 },
  }),
  stream(reply) {
    const { choices, usage } = OPENAI.whole(reply);
    const chunk = (rest) => event({ id: "chatcmpl-1", object: "chat.completion.chunk", created: 1, ...rest });
    const delta = (part, reason = null) => chunk({ choices: [{ index: 0, delta: part, finish_reason: reason }] });
    return [
      ...halves(reply.text).map((content) => delta({ role: "assistant", content })),
      ...choices[0].message.tool_calls.map((call, index) => delta({ tool_calls: [{ index, ...call }] })),
      delta({ refusal: reply.refusal }, choices[0].finish_reason),
      chunk({ choices: [], usage }),
      "data: [DONE]\n\n",
    ];
  },
};

/** Messages. */
const ANTHROPIC = {
  closing: 2,
  whole: ({ text: said, calls, finish }: any) => ({
    id: "msg_1",
    type: "message",
    role: "assistant",
    model: "m",
    content: [...(said ? [{ type: "text", text: said }] : []), ...calls.map((call) => ({ type: "tool_use", ...call }))],
    stop_reason: finish ?? (calls.length > 0 ? "tool_use" : "end_turn"),
    stop_sequence: null,
    usage: { input_tokens: 7, output_tokens: 3 },
  }),
  stream(reply) {
    const { content, stop_reason, ...message } = ANTHROPIC.whole(reply);
    const blocks = content.flatMap((block, index) => [
      {
        type: "content_block_start",
        index,
        content_block: block.type === "text" ? { ...block, text: "" } : { ...block, input: {} },
      },
      ...halves(block.text ?? JSON.stringify(block.input)).map((part) => ({
        type: "content_block_delta",
        index,
        delta:
          block.type === "text" ? { type: "text_delta", text: part } : { type: "input_json_delta", partial_json: part },
      })),
      { type: "content_block_stop", index },
    ]);
    return [
      { type: "message_start", message: { ...message, content: [], stop_reason: null } },
      ...blocks,
      { type: "message_delta", delta: { stop_reason, stop_sequence: null }, usage: { output_tokens: 3 } },
      { type: "message_stop" },
    ].map((data) => event(data, data.type));
  },
};

export const KEY = "test-key-0123456789";

/**
 * Speaks both protocols on loopback. A reply is a text; `{ calls: [[name, input]] }`; `{ status, headers, body }`;
 * `{ text, finish, refusal }`; `{ text, cut: "close" | "reset" }`; or `{ hang: true }`. A function gets the request's body. The last reply repeats.
 */
export async function startModel(...replies) {
  const requests = [];
  const { promise: asked, resolve: onAsked } = withResolvers();
  const server = createServer(async (request, response) => {
    const body = JSON.parse(await text(request));
    const next = replies[Math.min(requests.length, replies.length - 1)];
    requests.push({ url: request.url, headers: request.headers, body, at: Date.now() });
    onAsked();
    const given = await (typeof next === "function" ? next(body) : next);
    const spec = typeof given === "string" ? { text: given } : given;
    if (spec.hang) return;
    if (spec.status) {
      const error = { type: "error", error: { type: "api_error", message: spec.message } };
      response.writeHead(spec.status, { "content-type": "application/json", ...spec.headers });
      return response.end(spec.body ?? JSON.stringify(error));
    }
    const protocol = request.url === "/v1/messages" ? ANTHROPIC : OPENAI;
    const calls = (spec.calls ?? []).map(([name, input], at) => ({ id: `call_${requests.length}_${at}`, name, input }));
    const reply = { ...spec, text: spec.text ?? "", calls };
    response.writeHead(200, { "content-type": body.stream ? "text/event-stream" : "application/json" });
    if (!body.stream) return response.end(JSON.stringify(protocol.whole(reply)));
    const events = protocol.stream(reply).slice(0, spec.cut && -protocol.closing);
    response.write(events.join(""), () => (spec.cut === "reset" ? response.destroy() : response.end()));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await close()));
  const url = `http://127.0.0.1:${(server.address() as any).port}/v1`;
  const env = { OPENAI_API_KEY: KEY, ANTHROPIC_API_KEY: KEY, OPENAI_BASE_URL: url, ANTHROPIC_BASE_URL: url };

  /** Runs the binary against this server, with --json. */
  const json = async (project, args, provider = "openai") => {
    const list = [...(typeof args === "string" ? args.split(" ") : args), "--model", `${provider}/m`, "--json"];
    const { code, stdout, stderr } = await project.runAsync(list, { env });
    return { code, stderr, ...JSON.parse(stdout) };
  };
  const lastTexts = () => requests.map(({ body }) => body.messages.at(-1).content);
  return { url, env, requests, asked, close, json, lastTexts };
}

function withResolvers() {
  let resolve = () => {};
  return { promise: new Promise<void>((done) => (resolve = done)), resolve };
}
