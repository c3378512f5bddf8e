import { type Context, toSortedJson } from "./context.js";
import type { Details, Diagnostic } from "./diagnostic.js";
import { warning } from "./diagnostic.js";
import type { ToolOffer } from "./sections.js";
import { type Gate, type Step, spellGates } from "./workflow.js";

export const ROLES = ["system", "user", "assistant"] as const;
export type Role = (typeof ROLES)[number];

export type MessagePart =
  | { type: "text"; text: string }
  | { type: "media"; url: string; contentType?: string }
  /** A place that the application fills. */
  | { type: "section"; name: string };

export interface Message {
  role: Role;
  /** A part that is no text stands in it as `«media URL»` or `«section NAME»`. */
  content: string;
  /** Only if it holds more than text. */
  parts?: MessagePart[];
  /** What else its file says of it: a `name`, or a `role` that is none of ours, such as `developer`. */
  attributes?: Context;
}

/** A stretch of the output and where it was written. Spans are in order and cover all but the blank lines between fragments. */
export interface Span {
  /** Offsets into `text`, in UTF-16 code units; `end` is exclusive. */
  start: number;
  end: number;
  file: string;
  /** The line of `file` that `start` comes from. */
  line: number;
  fragment?: string;
  /** The index of the rule that brought the fragment in; absent if it is in `base`. */
  rule?: number;
  /** Set when the stretch is the value of this variable. */
  variable?: string;
  /** All of the stretch stands on `line`, although it may hold line breaks, as a JSON string does. */
  flat?: boolean;
}

export interface TraceWarning extends Diagnostic {
  /** A hole is something missing from the output. Strict mode fails on holes, and on nothing else. */
  hole: boolean;
}

/** A file's own engine does what its author hardly means. Nothing is missing from the output, so it is no hole. */
export function describeTrap(message: string, details: Details): TraceWarning {
  return { ...warning("engine-trap", message, details), hole: false };
}

export interface RuleStep {
  /** From 0, in the order written. */
  index: number;
  action: "add" | "replace" | "forbid" | "order";
  line: number;
  fired: boolean;
  reason: string;
  /** The working list after this rule. `order` and `forbid` take effect only after the last rule. */
  list: string[];
}

/** A context value that the rules test for, but that none of them names. */
export interface UnmatchedValue {
  key: string;
  value: string;
  known: string[];
}

/** A random choice of a registry. */
export interface Draw {
  section: string;
  /** The list that was drawn from, or `section_random`, or `slider`. */
  field: string;
  /** Places, from 0. */
  drawn: number[];
}

/** A section that is rendered. */
export interface SectionTrace {
  id: string;
  path: string;
  summarised: boolean;
  /** Those that it offers, and where each is described. */
  tools: { name: string; file: string; line: number }[];
}

export interface Trace {
  base: string[];
  rules: RuleStep[];
  /** The ids that were in the list, and that a `forbid` dropped. */
  forbidden: string[];
  finalOrder: string[];
  unmatched: UnmatchedValue[];
  warnings: TraceWarning[];
  /** For a code-prompt, the label of the sample that is shown. */
  sample?: string;
  sections?: SectionTrace[];
  /** For a registry. */
  seed?: string;
  draws?: Draw[];
}

export interface Rendered {
  prompt: string;
  /** The prompt's content hash, as `log` shows it. */
  hash: string;
  /** The contents of the messages, joined by a blank line. */
  text: string;
  messages: Message[];
  spans: Span[];
  trace: Trace;
  tools?: ToolOffer[];
  /** The JSON Schema of the reply. */
  output?: Context;
  /** For the model, such as its temperature. */
  settings?: Context;
  /** `run` adds their text to the messages, and reviews the reply against them. */
  gates?: Gate[];
  /** Of a chain: each step as it reads, with placeholders for the results that the context does not give. */
  steps?: RenderedStep[];
}

export interface RenderedStep extends Sent, Pick<Step, "label" | "retries"> {
  prompt: string;
}

/** What a render holds besides its messages, in the order in which a snapshot lists it. */
export const EXTRAS = ["tools", "output", "settings", "gates"] as const;

export type Sent = Pick<Rendered, "messages" | "steps" | (typeof EXTRAS)[number]>;

export interface Part {
  role: string;
  content: string;
}

function spellExtra(sent: Sent, role: (typeof EXTRAS)[number]): string {
  if (role === "gates") return spellGates(sent.gates ?? [], { showsMissing: true });
  // A model reads a schema's keys in order, so only those of the settings are sorted.
  return JSON.stringify(role === "settings" ? JSON.parse(toSortedJson(sent[role])) : sent[role], null, 2);
}

/** All that a render decides, as text: the messages, each extra as if it were one, and then the same of each step. */
export function partsSent(sent: Sent): Part[] {
  const extras = EXTRAS.filter((role) => sent[role] !== undefined).map((role) => ({
    role,
    content: spellExtra(sent, role),
  }));
  const attributes = sent.messages.flatMap(({ attributes: each }, at) =>
    each ? `message ${at + 1}: ${toSortedJson(each)}` : [],
  );
  const described = attributes.length > 0 ? [{ role: "attributes", content: attributes.join("\n") }] : [];
  const steps = (sent.steps ?? []).flatMap((step) => {
    const { label, prompt, retries } = step;
    return [{ role: "step", content: JSON.stringify({ label, prompt, retries }) }, ...partsSent(step)];
  });
  const rest = [...described, ...extras, ...steps];
  return rest.length === 0 ? sent.messages : [...sent.messages, ...rest];
}

/** What stands between two fragments, and between two messages in `text`. */
export const SEPARATOR = "\n\n";

export function sameParts(a: readonly Part[], b: readonly Part[]): boolean {
  return a.length === b.length && a.every(({ role, content }, at) => role === b[at]?.role && content === b[at].content);
}

export function countNewlines(text: string, start = 0, end = text.length): number {
  let total = 0;
  for (let at = text.indexOf("\n", start); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) total++;
  return total;
}

/** The span that the character at `offset` comes from, with `line` moved down to that character. */
export function traceOffset({ text, spans }: Pick<Rendered, "text" | "spans">, offset: number): Span | undefined {
  const span = spans.findLast(({ start, end }) => start <= offset && offset <= end);
  if (!span || span.variable !== undefined || span.flat) return span;
  return { ...span, line: span.line + countNewlines(text, span.start, offset) };
}
