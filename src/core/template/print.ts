// The nodes that put a value into the output.
import { own } from "../model/collections.js";
import { isRecord, lookUp, lookUpText } from "../model/context.js";
import { SPECIAL } from "../model/params.js";
import { writeJson } from "../model/spelled.js";
import { type Expression, firstPath, type NodeOf, pathOf, rootOf, scriptKey } from "../model/template.js";
import { fillHole } from "../render/fill.js";
import { describeNull, describeOpaque } from "../render/holes.js";
import { placeholderFor } from "../render/template.js";
import { read } from "./evaluate.js";
import type { Frame } from "./frame.js";
import type { Run } from "./run.js";

function isUnset(run: Run, path: string, frame: Frame): boolean {
  return !frame.find(rootOf(path)) && read(run, rootOf(path), frame) === undefined;
}

function printVariable(run: Run, value: unknown, path: string, frame: Frame): void {
  const { m, out } = run;
  const text = typeof value === "string" ? value : m.print(value, { op: "name", name: path, args: [], line: m.line });
  if (value === null && !frame.find(rootOf(path)))
    m.job.warnings.push(describeNull(path, text, m.template.file, m.line));
  if (value === undefined && isUnset(run, path, frame)) out.emit(fillHole(m.job, path, m.template.file, m.line), path);
  else if (frame.find(rootOf(path))) out.replay(text, path);
  else out.emit(text, path);
}

function hasDefault({ op, name, args: [inner] }: Expression): boolean {
  return op !== "name" && (op !== "filter" || name === "default" || (inner !== undefined && hasDefault(inner)));
}

export function print(run: Run, { value: expression, line, untrimmed }: NodeOf<"print">, frame: Frame): void {
  const { m, out } = run;
  const value = run.evaluate(expression, frame);
  const path = pathOf(expression);
  m.line = line;
  if (path !== undefined) {
    printVariable(run, value, path, frame);
    return;
  }
  const [text, variable] = [m.print(value, expression), expression.op === "filter" ? firstPath(expression) : undefined];
  const isHole = m.isLexical && text === "" && variable && !hasDefault(expression) && isUnset(run, variable, frame);
  out.replay(
    isHole ? fillHole(m.job, variable, m.template.file, line) : text,
    variable ?? (untrimmed ? "text" : undefined),
  );
}

export function printSlot(run: Run, { path, alone }: NodeOf<"slot">, frame: Frame): void {
  const { params, sections } = run.m.job;
  const root = rootOf(path);
  if (frame.find(root) || params.some(({ name }) => name === root))
    printVariable(run, read(run, path, frame), path, frame);
  // On a line of its own it only marks the place of a section that is rendered anyway.
  else if (sections.has(path)) run.out.emit(alone ? "" : (sections.get(path) ?? ""), undefined, true);
  else run.out.emit(`{${path}}`);
}

export function printScript({ m, out }: Run, node: NodeOf<"script">): void {
  const { id, field } = node;
  const variable = `script:${field === undefined ? id : `${id}.${field}`}`;
  const results = lookUp(m.job.context, SPECIAL.scripts);
  const output = [scriptKey(node), id]
    .map((key) => (isRecord(results) ? own(results, key) : undefined))
    .find((result) => result !== undefined);
  m.job.options.visit?.(node);
  if (output === undefined) {
    out.emit(placeholderFor(variable), variable);
    return;
  }
  const value = field?.split(".").reduce((inner, key) => m.attribute(inner, key, field), output as unknown);
  if (field !== undefined && value === undefined)
    m.fail(
      "bad-script-field",
      `The result of the script \`${id}\` has no \`${field}\`.`,
      "Correct the field, or the recorded result.",
    );
  out.emit(field === undefined ? writeJson(output) : m.text(value), variable);
}

export function printOpaque({ m, out }: Run, { source, line }: NodeOf<"opaque">): void {
  const { job, template } = m;
  const value = lookUpText(job.context, source);
  if (value === undefined && !job.options.placeholders) job.warnings.push(describeOpaque(source, template, line));
  out.emit(value ?? placeholderFor(source), source, true);
}
