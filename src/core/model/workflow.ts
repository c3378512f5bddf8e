import type { Diagnostic } from "./diagnostic.js";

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

/** What we can check of a reply ourselves. */
export interface Criterion {
  minLength?: number;
  required: string[];
  forbidden: string[];
  patterns: string[];
  keywords: [word: string, atLeast: number][];
  shell?: { command: string; timeout: number };
}

/** Criteria that a reply is reviewed against. */
export interface Gate {
  id: string;
  name: string;
  /** `guidance` is advice, and never fails. */
  type: "validation" | "guidance";
  /** On a chain, `execution` means its last step, and the others every step. */
  scope: "execution" | "step" | "chain" | "session";
  guidance: string;
  criteria: Criterion[];
  attempts: number;
  /** A failure is reported, and stops nothing. */
  advisory?: boolean;
  /** It applies only under one of these methodologies; if there are none, under any. */
  frameworks?: string[];
  /** A prompt asks for it, and the project lacks it. Only its id is known. */
  isMissing?: true;
}

/** A gate of the project, which prompts get by asking or by their category. */
export interface SharedGate {
  gate: Gate;
  files: string[];
  /** The folder whose prompts it is for. */
  home: string;
  categories?: string[];
  explicit: boolean;
}

export interface GateChoice {
  include: string[];
  exclude: string[];
  framework?: boolean;
  inline: Gate[];
  line: number;
}

/** How a prompt is run, beyond what it renders. */
export interface Workflow {
  steps?: Step[];
  /** What its file asks for, and the gates that this comes to. */
  gateChoice?: GateChoice;
  gates?: Gate[];
  /** One for each gate that is missing. */
  gateHoles?: Diagnostic[];
  category?: string;
  /** The ids of its script tools. */
  scripts?: string[];
  /** The files of the script tools that it can run: each one's settings, schema and script, with the SHA-256 of its text. */
  scriptFiles?: { id: string; file: string; hash: string }[];
  /** False if MCP clients should not list it. */
  listed?: boolean;
}

export function needsVerdict({ type, guidance }: Gate): boolean {
  return type === "validation" && guidance !== "";
}

function listChecks({ minLength, required, forbidden, patterns, keywords, shell }: Criterion): string[] {
  return [
    ...(minLength === undefined ? [] : [`have at least ${minLength} characters`]),
    ...required.map((text) => `contain "${text}"`),
    ...forbidden.map((text) => `not contain "${text}"`),
    ...patterns.map((pattern) => `match /${pattern}/`),
    ...keywords.map(([word, least]) => `say "${word}" at least ${least} times`),
    ...(shell ? [`leave \`${shell.command}\` passing`] : []),
  ];
}

/**
 * The text that a model is given. It is in users' snapshots, so rewording it fails their checks. A reviewer is also shown the gates
 * that are missing, since the server that has them sends them.
 */
export function spellGates(gates: readonly Gate[], { showsMissing = false } = {}): string {
  const blocks = gates.flatMap(({ name, type, advisory, guidance, criteria, isMissing }) => {
    if (isMissing) return showsMissing ? `«gate ${name}»` : [];
    const checks = criteria.flatMap(listChecks).map((check) => `- The reply must ${check}.`);
    return [`### ${name}${type === "guidance" || advisory ? " (advice)" : ""}`, guidance, checks.join("\n")]
      .filter(Boolean)
      .join("\n\n");
  });
  return blocks.length > 0 ? ["## Review criteria", ...blocks].join("\n\n") : "";
}
