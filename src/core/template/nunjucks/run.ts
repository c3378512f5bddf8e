import { own } from "../../model/collections.js";
import { isRecord, lookUp } from "../../model/context.js";
import { LIMITS } from "../../model/limits.js";
import { SPECIAL } from "../../model/params.js";
import { type Branch, type Expression, type Node, pathOf, scriptKey, type Template } from "../../model/template.js";
import { fillHole } from "../../render/fill.js";
import type { Job } from "../../render/job.js";
import type { Piece } from "../../render/join.js";
import { placeholderFor } from "../../render/template.js";
import { METHODS, OPERATORS, range, TESTS } from "./builtins.js";
import { FILTERS } from "./filters.js";
import { Frame } from "./frame.js";
import { type Builtin, Machine } from "./machine.js";

export const BUILTINS = { operator: OPERATORS, filter: FILTERS, method: METHODS, test: TESTS };

type Of<T extends Node["type"]> = Extract<Node, { type: T }>;

/** Walks the parsed template. No code is generated, and a template can call only what is in our tables. */
class Interpreter {
  readonly #m: Machine;
  readonly #templates: readonly Template[];
  readonly #macros = new Map<string, { node: Of<"macro">; template: Template }>();
  #depth = 0;
  pieces: Piece[] = [];

  constructor(templates: readonly Template[], job: Job) {
    this.#templates = templates;
    this.#m = new Machine(job, templates[0] as Template);
  }

  #emit(text: string, variable?: string, flat = this.#m.template.flat): void {
    this.#m.reserve(text.length);
    this.pieces.push({ text, file: this.#m.template.file, line: this.#m.line, variable, flat });
  }

  /** A flat key such as `user.name` wins over the path, as it does for `${user.name}`. */
  #read(path: string, frame: Frame): unknown {
    const [root = "", ...keys] = path.split(".");
    const { context } = this.#m.job;
    const local = frame.find(root);
    const flat = local || keys.length === 0 ? undefined : own(context, path);
    const start = local ? local.values.get(root) : this.#readContext(root);
    return flat ?? keys.reduce((value, key) => this.#m.member(value, key), start);
  }

  /** `tool_x` is what the script `x` answered. */
  #readContext(name: string): unknown {
    const value = this.#m.member(this.#m.job.context, name);
    if (value !== undefined) return value;
    const scripts = own(this.#m.job.context, SPECIAL.scripts);
    const output = name.startsWith("tool_") && isRecord(scripts) ? own(scripts, name.slice(5)) : undefined;
    return output === undefined ? undefined : { valid: true, errors: [], output, ...(isRecord(output) && output) };
  }

  #within(template: Template, run: () => void): void {
    const m = this.#m;
    if (++this.#depth > LIMITS.macroDepth)
      m.fail(
        "template-limit",
        `Macros call each other more than ${LIMITS.macroDepth} levels deep.`,
        "Check the condition that ends the recursion.",
      );
    const outer = { template: m.template, line: m.line };
    m.template = template;
    run();
    Object.assign(m, outer);
    this.#depth--;
  }

  #capture(nodes: readonly Node[], frame: Frame): string {
    const outer = this.pieces;
    this.pieces = [];
    this.run(nodes, frame, true);
    const texts = this.pieces.map(({ text }) => text);
    this.pieces = outer;
    return this.#m.join(texts, "");
  }

  #call({ name, args }: Expression, frame: Frame): unknown {
    const macro = this.#macros.get(name);
    const values = args.filter(({ op }) => op !== "keyword").map((each) => this.#evaluate(each, frame));
    if (!macro && name === "range") return range(this.#m, ...values);
    if (!macro)
      return this.#m.fail(
        "bad-template",
        `There is no macro \`${name}\`.`,
        "A template can call `range`, and the macros that it has defined above.",
      );
    const inner = new Frame(new Frame(undefined, true, this.#m.job.variables), true);
    for (const [at, param] of macro.node.params.entries()) {
      const given = args.find((each) => each.op === "keyword" && each.name === param.name) ?? param.fallback;
      this.#m.spend(args.length + 1);
      inner.values.set(param.name, at < values.length ? values[at] : given && this.#evaluate(given, frame));
    }
    let text = "";
    this.#within(macro.template, () => {
      text = this.#capture(macro.node.body.nodes, inner);
    });
    return text;
  }

  #evaluate(expression: Expression, frame: Frame): unknown {
    const m = this.#m;
    const { op, name, args } = expression;
    m.spend(1);
    const at = (index: number): unknown => args[index] && this.#evaluate(args[index], frame);
    const path = pathOf(expression);
    if (path !== undefined) return this.#read(path, frame);
    if (op === "literal") return expression.value;
    if (op === "capture") return this.#capture(expression.nodes ?? [], frame);
    if (op === "function") return this.#call(expression, frame);
    if (op === "choose") {
      const taken = m.truthy(at(0)) ? 1 : 2;
      if (args[taken]) m.job.options.visit?.(args[taken]);
      return args[taken] ? at(taken) : "";
    }
    if (op === "operator" && (name === "and" || name === "or")) {
      const left = at(0);
      return m.truthy(left) === (name === "and") ? at(1) : left;
    }
    const values = args.map((_, index) => at(index));
    if (op === "member") return m.member(values[0], values[1]);
    if (op === "keyword") return values[0];
    if (op === "list") return values;
    if (op === "dict")
      return Object.fromEntries(values.flatMap((key, index) => (index % 2 ? [] : [[m.text(key), values[index + 1]]])));
    return (own(BUILTINS[op as keyof typeof BUILTINS], name) as Builtin)(m, ...values.slice(0, 5));
  }

  #print(value: unknown, path: string, frame: Frame): void {
    const { job, template, line } = this.#m;
    const isHole =
      value === undefined &&
      !frame.find(path.split(".")[0] ?? "") &&
      this.#read(path.split(".")[0] ?? "", frame) === undefined;
    this.#emit(isHole ? fillHole(job, path, template.file, line) : this.#m.text(value), path);
  }

  #enter(branch: Branch | undefined, frame: Frame, captured: boolean): void {
    if (!branch) return;
    this.#m.job.options.visit?.(branch);
    this.run(branch.nodes, frame, captured);
  }

  #loop({ names, over, body, otherwise }: Of<"for">, outer: Frame, captured: boolean): void {
    const m = this.#m;
    const value = this.#evaluate(over, outer);
    const items = names.length > 1 && isRecord(value) ? m.entries(value) : m.list(value);
    const [frame, { length }] = [new Frame(outer), items];
    for (const [at, item] of items.entries()) {
      m.spend(names.length);
      for (const [place, name] of names.entries())
        frame.values.set(name, names.length > 1 ? m.member(item, place) : item);
      const [index, revindex] = [at + 1, length - at];
      frame.values.set("loop", {
        index,
        index0: at,
        revindex,
        revindex0: revindex - 1,
        first: at === 0,
        last: index === length,
        length,
      });
      this.#enter(body, frame, captured);
    }
    if (length === 0) this.#enter(otherwise, frame, captured);
  }

  #slot({ path, alone }: Of<"slot">, frame: Frame): void {
    const { params, sections } = this.#m.job;
    const [root = ""] = path.split(".");
    if (frame.find(root) || params.some(({ name }) => name === root)) this.#print(this.#read(path, frame), path, frame);
    // On a line of its own it only marks the place of a section that is rendered anyway.
    else if (sections.has(path)) this.#emit(alone ? "" : (sections.get(path) ?? ""), undefined, true);
    else this.#emit(`{${path}}`);
  }

  #script(node: Of<"script">): void {
    const { id, field } = node;
    const m = this.#m;
    const name = field === undefined ? id : `${id}.${field}`;
    const results = lookUp(m.job.context, SPECIAL.scripts);
    const output = [scriptKey(node), id].map((key) => m.member(results, key)).find((result) => result !== undefined);
    m.job.options.visit?.(node);
    const value = m.at(output, field);
    if (output !== undefined && value === undefined)
      m.fail(
        "bad-script-field",
        `The result of the script \`${id}\` has no \`${field}\`.`,
        "Correct the field, or the recorded result.",
      );
    this.#emit(
      output === undefined ? placeholderFor(`script:${name}`) : field === undefined ? m.json(value) : m.text(value),
      `script:${name}`,
    );
  }

  run(nodes: readonly Node[], frame: Frame, captured = false): void {
    const m = this.#m;
    for (const node of nodes) {
      m.line = node.line;
      m.spend(1);
      if (node.type === "text" || (node.type === "section" && captured)) this.#emit(node.text);
      else if (node.type === "section")
        this.pieces.push({ text: "", file: m.template.file, line: node.line, section: node.name });
      else if (node.type === "slot") this.#slot(node, frame);
      else if (node.type === "script") this.#script(node);
      else if (node.type === "for") this.#loop(node, frame, captured);
      else if (node.type === "if")
        this.#enter(m.truthy(this.#evaluate(node.test, frame)) ? node.body : node.otherwise, frame, captured);
      else if (node.type === "macro") this.#macros.set(node.name, { node, template: m.template });
      else if (node.type === "include") {
        const template = this.#templates[own(m.template.links, `${node.kind}:${node.target}`) ?? -1];
        if (template) this.#within(template, () => this.run(template.nodes, new Frame(frame, true), captured));
      } else {
        const value = this.#evaluate(node.value, frame);
        const path = pathOf(node.value);
        m.line = node.line;
        if (node.type === "set") for (const name of node.names) frame.set(name, value);
        else if (path !== undefined) this.#print(value, path, frame);
        else this.#emit(m.text(value), node.value.op === "filter" ? firstPath(node.value) : undefined, true);
      }
    }
  }

  /** Turns a full call stack into a diagnostic. */
  start(): Piece[] {
    try {
      this.run(this.#m.template.nodes, new Frame(undefined, false, this.#m.job.variables));
      return this.pieces;
    } catch (thrown) {
      if (!(thrown instanceof RangeError)) throw thrown;
      return this.#m.fail("template-limit", "The template nests too deeply.", "Flatten it.");
    }
  }
}

function firstPath(expression: Expression): string | undefined {
  return pathOf(expression) ?? (expression.args[0] && firstPath(expression.args[0]));
}

/** Runs the first of the templates. The others are those that it includes. */
export function runTemplate(templates: readonly Template[], job: Job): Piece[] {
  return new Interpreter(templates, job).start();
}
