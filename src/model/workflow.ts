import type { Context } from "./context.js";

/** One prompt of a chain. */
export interface Step {
  prompt: string;
  label: string;
  /** From a variable of this step to where its value comes from. */
  inputs: Record<string, string>;
  /** The variables under which later steps see this one's result. */
  outputs: string[];
  retries?: number;
  line: number;
}

/** Which review criteria apply to a prompt. */
export interface GateChoice {
  include: string[];
  exclude: string[];
  framework?: boolean;
  inline: Context[];
}

/** How a prompt is run, beyond what it renders. */
export interface Workflow {
  steps?: Step[];
  gates?: GateChoice;
  /** The ids of its script tools. */
  scripts?: string[];
  /** False if MCP clients should not list it. */
  listed?: boolean;
}
