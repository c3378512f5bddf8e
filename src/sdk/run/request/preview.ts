import type { Prompt } from "../../../core/model/book.js";
import type { Context } from "../../../core/model/context.js";
import { fail, warning } from "../../../core/model/diagnostic.js";
import type { Rendered } from "../../../core/model/rendered.js";
import { joinGates, listStages, toStageContext } from "../../../core/render/chain.js";
import { ENGINES, render } from "../../../core/render/engines.js";
import type { RenderOptions } from "../../../core/render/job.js";
import { bindParams } from "../../../core/render/params/bind.js";
import type { Provider } from "../../../core/render/providers.js";
import { addGates, addInput } from "../gates.js";
import { nameRun, readSettings } from "../settings.js";
import type { RequestBody } from "./body.js";
import { toRequestBody } from "./body.js";
import type { Sendable, Structured } from "./plan.js";

export interface PreviewRequest {
  as?: Provider;
  model?: string;
  "base-url"?: string;
  structured?: Structured;
  input?: string;
}

/** The least that both protocols take for a reply. It calls each tool, since the SDK checks that a required one is called. */
function makeReply({ tools = [] }: Sendable): Response {
  const calls = tools.map(({ name }) => ({ id: name, function: { name, arguments: "{}" } }));
  return Response.json({
    choices: [{ message: { role: "assistant", content: "", tool_calls: calls }, finish_reason: "stop" }],
    type: "message",
    content: tools.map(({ name }) => ({ type: "tool_use", id: name, name, input: {} })),
    stop_reason: "end_turn",
    usage: { input_tokens: 0, output_tokens: 0 },
  });
}

/** With --as, the provider need not be in the model's name. */
function nameModel({ as, model = "" }: PreviewRequest): string {
  const [, provider] = /^(openai|anthropic)\//.exec(model) ?? [];
  if (as && provider && provider !== as)
    fail("bad-usage", `--as ${as} does not go with a model of ${provider}.`, {
      fix: `Leave out --as, or pass --model ${as}/${model}.`,
    });
  return as && !provider ? `${as}/${model}` : model;
}

/** Makes the call that `run` would make, and keeps the request in place of sending it. */
async function recordRequest(sent: Sendable, request: PreviewRequest, env: NodeJS.ProcessEnv): Promise<RequestBody> {
  const { callModel, openLine } = await import("../call.js");
  const { findEndpoint, openModel } = await import("../models.js");
  let body: Context = {};
  const model = await openModel(findEndpoint({ ...request, model: nameModel(request) }, env), async (_, init) => {
    body = JSON.parse(String(init?.body));
    return makeReply(sent);
  });
  const line = openLine({ model, structured: request.structured, signal: new AbortController().signal });
  await callModel(line, sent);
  return { body, warnings: line.warnings };
}

/** The first request of a run. `rendered` is the prompt's render in `context`. */
export async function previewRequest(
  {
    prompt,
    context,
    rendered,
    options,
  }: { prompt: Prompt; context: Context; rendered: Rendered; options: RenderOptions },
  request: PreviewRequest,
  env: NodeJS.ProcessEnv,
): Promise<RequestBody> {
  const stages = prompt.steps && listStages(prompt, bindParams(prompt, context, options, ENGINES));
  const stage = stages?.[0] && { ...stages[0], context: toStageContext(stages, [], nameRun(prompt)) };
  const first = stage ? render(stage.prompt, stage.context, options) : rendered;
  const messages = addGates(addInput(first.messages, request.input), joinGates(stage?.gates, first.gates));
  const sent = { ...first, messages };
  const notes = stage ? [warning("first-step", `This is the request of the first step, \`${stage.label}\`.`)] : [];
  const { body, warnings } =
    request.model === undefined
      ? toRequestBody(sent, request.as ?? "openai", request.structured)
      : await recordRequest(
          {
            ...sent,
            settings: {
              ...readSettings(stage?.prompt ?? prompt, stage?.context ?? context).generation,
              ...first.settings,
            },
          },
          request,
          env,
        );
  return { body, warnings: [...notes, ...warnings] };
}
