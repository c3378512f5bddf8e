import type { Prompt } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { type Context, isRecord } from "../../core/model/context.js";
import { SPECIAL } from "../../core/model/params.js";
import { type Node, scriptKey } from "../../core/model/template.js";
import { ENGINES, render } from "../../core/render/engines.js";
import type { RenderOptions } from "../../core/render/job.js";
import { bindParams } from "../../core/render/params/bind.js";
import type { Project } from "../../repo/project.js";
import { loadScriptTool, pickInputs, runScriptTool, type ScriptTool } from "./script-tool.js";

export interface ScriptOptions {
  project: Project;
  signal?: AbortSignal;
  /** The tools that the caller named. */
  named?: readonly string[];
  /** Is told of a tool that wants confirming and was not named, which then does not run. Without this, every tool is confirmed. */
  onHeld?(tool: ScriptTool): void;
  /** Makes the call that a script asks for with `auto_execute`. */
  autoExecute?(tool: string, params: unknown): Promise<{ isError?: boolean; text: string }>;
}

type ScriptNode = Extract<Node, { type: "script" }>;

/** The `{{script:…}}` tags that a render reaches, and for which the context has no result. */
export function listWanted(prompt: Prompt, context: Context, options: RenderOptions = {}): ScriptNode[] {
  const results = own(context, SPECIAL.scripts) ?? {};
  const wanted = new Map<string, ScriptNode>();
  const visit = (mark: object): void => {
    const node = mark as Node;
    if (
      node.type === "script" &&
      !Object.hasOwn(results, scriptKey(node)) &&
      !(Object.keys(node.inputs).length === 0 && Object.hasOwn(results, node.id))
    )
      wanted.set(scriptKey(node), node);
  };
  render({ ...prompt, steps: undefined }, context, { ...options, brief: true, visit });
  return [...wanted.values()];
}

function isTriggered(tool: ScriptTool, inputs: Context, isNamed: boolean): boolean {
  const { trigger = "schema_match", strict } = tool.execution ?? {};
  if (tool.enabled === false || trigger === "never") return false;
  if (isNamed || trigger !== "schema_match") return isNamed || trigger === "always";
  const required = Array.isArray(tool.schema.required) ? tool.schema.required : [];
  return required.length === 0
    ? Object.keys(inputs).length > 0
    : required[strict ? "every" : "some"]((key) => Object.hasOwn(inputs, key));
}

/** Runs the triggered tools, and then those that the template calls. Returns the context with their results. */
export async function runScripts(
  prompt: Prompt,
  given: Context,
  options: ScriptOptions,
  renderOptions: RenderOptions = {},
): Promise<Context> {
  const { project, signal, named = [], onHeld, autoExecute } = options;
  const values = bindParams(prompt, given, renderOptions, ENGINES);
  const [results, extra] = [new Map<string, unknown>(), new Map<string, unknown>()];
  const build = (): Context => ({
    ...given,
    ...Object.fromEntries(extra),
    [SPECIAL.scripts]: Object.fromEntries(results),
  });

  for (const id of prompt.scripts ?? []) {
    const tool = await loadScriptTool(project, prompt, id);
    const inputs = pickInputs(tool, values);
    if (!isTriggered(tool, inputs, named.includes(id))) continue;
    if (onHeld && tool.execution?.confirm !== false && !tool.execution?.autoApproveOnValid && !named.includes(id)) {
      onHeld(tool);
      continue;
    }
    const output = await runScriptTool(project, prompt, tool, inputs, signal);
    results.set(id, output);
    if (!isRecord(output) || output.valid !== true || !isRecord(output.auto_execute)) continue;
    const answer = (await autoExecute?.(String(output.auto_execute.tool), output.auto_execute.params)) ?? {
      isError: true,
      text: "Only the MCP server carries out `auto_execute`.",
    };
    extra.set(`tool_${id}_result`, { isError: false, ...answer, content: [{ type: "text", text: answer.text }] });
  }
  // A result can lead into a branch that calls another script. Each tag runs once, so this ends.
  for (
    let [node] = listWanted(prompt, build(), renderOptions);
    node;
    [node] = listWanted(prompt, build(), renderOptions)
  ) {
    const tool = await loadScriptTool(project, prompt, node.id);
    results.set(
      scriptKey(node),
      await runScriptTool(project, prompt, tool, { ...pickInputs(tool, values), ...node.inputs }, signal),
    );
  }
  return build();
}
