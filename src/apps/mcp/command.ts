import { type Context, isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { parseJsonOr } from "../../core/render/params/convert.js";

export interface Invocation {
  id: string;
  args: Context;
  /** For the first argument. */
  text: string;
  times: number;
}

export interface Command {
  steps: Invocation[];
  methodology?: string;
  /** `%clean` turns added guidance off, and `%lean` leaves only the gates that can fail. */
  modifier?: string;
  criteria: string[];
  tools: string[];
}

const MAX_REPEATS = 20;
const USAGE = { fix: 'For example: >>review code="…" --> >>summarize' };
/** The second form is a path that ends in a backslash, as in "C:\dir\". */
const QUOTED = ['"', "'"]
  .map(
    (mark) =>
      String.raw`${mark}(?:[^${mark}\\]|\\.)*${mark}(?!\w)|${mark}[^${mark}]*\\${mark}(?!\S)|${mark}(?:[^${mark}\\]|\\.)*${mark}`,
  )
  .join("|");
/** In turn: an operator, a pair, a criterion, a repeat, and a word. An operator counts only on its own. */
const TOKEN = String.raw`\s*(?:(-->|==>|>>\s*[^\s"'{]+)|(\w+)(?:=(${QUOTED}|\S*)|:(${QUOTED}))|::\s*(${QUOTED})|\*\s*(\d+)(?=\s*(?:$|-->|::))|(${QUOTED}|\S+))`;

/** A backslash escapes a quote. It escapes a backslash only in a text that has no bare one, so paths and patterns stay whole. */
function unquote(text: string): string {
  const [, mark, inside] = /^(["'])(.*)\1$/s.exec(text) ?? [];
  if (inside === undefined) return text;
  const ESCAPE = /\\(["'\\])/g;
  return inside.replace(ESCAPE, "").includes("\\")
    ? inside.replaceAll(`\\${mark}`, `${mark}`)
    : inside.replace(ESCAPE, "$1");
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** The JSON object that a text starts with, and its length. */
function readObject(text: string): [Context, number] | undefined {
  for (const { index } of /^\s*\{/.test(text) ? text.matchAll(/\}(?=\s*(?:$|-->|::|\*|tool:))/g) : []) {
    const value = parseJsonOr(text.slice(0, index + 1), undefined);
    if (isRecord(value)) return [value, index + 1];
  }
  return undefined;
}

export function parseCommand(source: string): Command {
  const command: Command = { steps: [], criteria: [], tools: [] };
  const token = new RegExp(TOKEN, "ys");
  let step: Invocation | undefined;
  for (let match = token.exec(source); match; match = token.exec(source)) {
    const [whole, operator, key, assigned, labelled, criterion, times, word = ""] = match;
    const isOperator = !step?.text;
    if (operator === "==>" || (isOperator && /^#[a-z]/i.test(word)))
      fail("unsupported", `\`${operator ?? word}\` is not supported.`, {
        fix: "Styles and delegation are not available. Chain steps with -->.",
      });
    if (operator === "-->") step = undefined;
    else if (operator || (!step && /^[\p{L}\d]/u.test(word))) {
      if (step) fail("bad-command", "Two prompts need `-->` between them.", USAGE);
      const [args = {}, length = 0] = readObject(source.slice(token.lastIndex)) ?? [];
      token.lastIndex += length;
      step = { id: operator?.slice(2).trim() ?? word, args, text: "", times: 1 };
      command.steps.push(step);
    } else if (criterion) command.criteria.push(unquote(criterion));
    else if (isOperator && /^@\S/.test(word)) command.methodology = word.slice(1);
    else if (/^%(?:clean|lean)$/.test(word)) command.modifier = word.slice(1);
    else if (/^tool:[\w-]+$/.test(word)) command.tools.push(word.slice(5));
    else if (!step) fail("bad-command", `\`${whole.trim()}\` stands before any prompt.`, USAGE);
    else if (times) step.times = Math.min(Math.max(Number(times), 1), MAX_REPEATS);
    else if (key && !step.text) step.args = { ...step.args, [key]: unquote(assigned ?? labelled ?? "") };
    else step.text = step.text ? step.text + whole : unquote(whole.trim());
  }
  return step ? command : fail("bad-command", "The command does not end in a prompt.", USAGE);
}
