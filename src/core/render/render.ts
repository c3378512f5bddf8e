import type { CodePrompt, Prompt } from "../model/book.js";
import { unique } from "../model/collections.js";
import { type Context, lookUpText } from "../model/context.js";
import { distinct, error, PromptbookError } from "../model/diagnostic.js";
import { SPECIAL } from "../model/params.js";
import type { Rendered, RenderedStep } from "../model/rendered.js";
import { activeGates, joinGates, listStages, toStageContext } from "./chain.js";
import { compose } from "./compose.js";
import { listGateHoles } from "./holes.js";
import { type Draft, type Engines, type Job, need, type RenderOptions, startJob } from "./job.js";
import { joinBlocks } from "./join.js";
import { bindParams } from "./params/bind.js";
import { checkRoute } from "./route.js";
import { renderSample } from "./samples.js";
import { applyTag } from "./tags.js";
import { placeholderFor } from "./template.js";

function select(prompt: Exclude<Prompt, CodePrompt>, job: Job): Draft {
  switch (prompt.kind) {
    case "composition":
      return compose(prompt, job);
    case "document":
      return need(job.engines, "document")(prompt, job);
    case "registry":
      return need(job.engines, "registry")(prompt, job);
  }
}

/** Pure: the same prompt and context give the same bytes, anywhere. Throws if the prompt's files are broken. */
export function renderWith(engines: Engines, prompt: Prompt, given: Context, options: RenderOptions = {}): Rendered {
  if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
  if (!options.lenient) checkRoute(prompt, given);
  const hash = prompt.hash ?? (options.brief ? "" : need(engines, "hash")(prompt));
  if (prompt.kind === "code") return { ...renderSample(prompt, given, options.sample), hash };
  const tag = lookUpText(given, SPECIAL.tag);
  const tagged = tag === undefined ? { prompt, warnings: [] } : applyTag(prompt, tag, options.lenient);

  const { params = [] } = prompt;
  const context = params.length > 0 ? bindParams(prompt, given, options, engines) : given;
  const job = startJob(engines, context, options, params);
  job.warnings.push(...tagged.warnings);
  if (prompt.gateHoles || prompt.stepPrompts) job.warnings.push(...listGateHoles(prompt));
  const { blocks, trace, extras = {} } = select(tagged.prompt, job);
  const warnings = job.warnings.length > 1 ? distinct(job.warnings) : job.warnings;
  const holes = options.strict ? warnings.filter((warning) => warning.hole) : [];
  if (holes.length > 0) {
    throw new PromptbookError(
      holes.map(({ code, message, file, line, fix }) => error(code, message, { file, line, fix })),
    );
  }
  const finalOrder = trace?.finalOrder ?? unique(blocks.map(({ id }) => id));
  const { text, messages, spans } = joinBlocks(blocks);
  const rendered: Rendered = {
    prompt: prompt.name,
    hash,
    text,
    messages,
    spans,
    trace: { base: [], rules: [], forbidden: [], finalOrder, unmatched: [], ...trace, warnings },
  };
  if (extras.tools) rendered.tools = extras.tools;
  if (extras.output) rendered.output = extras.output;
  if (extras.settings) rendered.settings = extras.settings;
  if (prompt.steps) rendered.steps = previewSteps(prompt, job);
  else if (prompt.gates) Object.assign(rendered, { gates: joinGates(activeGates(prompt, context)) });
  return rendered;
}

function previewSteps(chain: Prompt, { engines, context, options }: Job): RenderedStep[] {
  const stages = listStages(chain, context);
  const results = stages.map(
    (_, at) => lookUpText(context, `step${at + 1}_result`) ?? placeholderFor(`step${at + 1}_result`),
  );
  const loose = { meter: options.meter, placeholders: true, lenient: true, brief: true };
  return stages.map(({ label, retries, prompt, gates }, at) => {
    const step = renderWith(
      engines,
      prompt,
      toStageContext(stages, results.slice(0, at), placeholderFor("chain_id")),
      loose,
    );
    const { messages, tools, output, settings } = step;
    return {
      label,
      prompt: prompt.name,
      retries,
      messages,
      tools,
      output,
      settings,
      gates: joinGates(gates, step.gates),
    };
  });
}
