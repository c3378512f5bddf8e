import { LIMITS } from "../model/limits.js";
import { rulesOf } from "../model/syntaxes.js";
import type { Branch, Expression, Node, NodeOf, Template } from "../model/template.js";
import { INDENT } from "../model/template.js";
import { type Job, need } from "../render/job.js";
import type { Piece } from "../render/join.js";
import { evaluate, read } from "./evaluate.js";
import { type Family, Frame, HIDDEN } from "./frame.js";
import { indentPieces } from "./indent.js";
import { extend, importNames, include, runBlock, runFamily } from "./links.js";
import { Loop } from "./loop.js";
import { Attributes, Callable, type Machine } from "./machine.js";
import { defineMacro } from "./macros.js";
import { Nunjucks } from "./nunjucks/machine.js";
import { Output } from "./output.js";
import { print, printOpaque, printScript, printSlot } from "./print.js";
import type { Jump, Run } from "./run.js";

/** Walks the parsed template. No code is generated, and a template can call only what is in our tables. */
class Interpreter implements Run {
  readonly out: Output;
  readonly macros: Run["macros"] = new Map();
  readonly stack: Template[] = [];

  constructor(
    readonly templates: readonly Template[],
    readonly m: Machine,
  ) {
    this.out = new Output(m);
  }

  evaluate(expression: Expression, frame: Frame): unknown {
    return evaluate(this, expression, frame);
  }

  within<T>(template: Template, work: () => T): T {
    const { m } = this;
    if (this.stack.push(template) > LIMITS.macroDepth)
      m.fail(
        "template-limit",
        `Macros or includes call each other more than ${LIMITS.macroDepth} levels deep.`,
        "Check the condition that ends the recursion.",
      );
    const { template: outer, line } = m;
    m.template = template;
    const result = work();
    m.template = outer;
    m.line = line;
    this.stack.pop();
    return result;
  }

  #enter(branch: Branch | undefined, frame: Frame): Jump {
    if (!branch) return undefined;
    this.m.job.options.visit?.(branch);
    return this.execute(branch.nodes, frame);
  }

  #loop(node: NodeOf<"for">, value: unknown, outer: Frame, depth: number): Jump {
    const { m } = this;
    const { names, where, body } = node;
    const { template } = m;
    // In Nunjucks, what one pass sets is there in the next.
    const lasting = m.isLexical ? undefined : new Frame(outer);
    const bind = (item: unknown, frame = lasting ?? outer.seal()): Frame => {
      m.spend(names.length);
      const values = names.length > 1 ? m.spread(item, names) : [item];
      for (let at = 0; at < names.length; at++) frame.values.set(names[at] as string, values[at]);
      return frame;
    };
    const rerun = ([items]: unknown[]): string =>
      this.within(template, () => this.out.capture(() => this.#loop(node, items, outer, depth + 1)));
    const passes =
      where && ((item: unknown): boolean => m.truthy(this.evaluate(where, bind(item, lasting && new Frame(outer)))));
    const loop = new Loop(
      m.iterate(value, names.length, node.over),
      passes,
      depth,
      node.recursive ? new Callable(rerun) : undefined,
    );
    const finish = m.watch?.(value);
    // Jinja counts only a pass that reaches the end of the body.
    let hasPassed = false;
    while (loop.has(++loop.index)) {
      const frame = bind(loop.passed[loop.index]);
      if (!node.loopless) frame.values.set("loop", m.describe(loop));
      const jump = this.#enter(body, frame);
      hasPassed ||= jump === undefined;
      if (jump === "break") break;
    }
    finish?.();
    return hasPassed ? undefined : this.#enter(node.otherwise, lasting ?? outer.seal());
  }

  #set({ names, value: expression }: NodeOf<"set">, frame: Frame): void {
    const { m } = this;
    const value = this.evaluate(expression, frame);
    this.out.strings.note(expression, m.template, value, names[0]);
    const values = m.isLexical && names.length > 1 ? m.spread(value, names) : names.map(() => value);
    for (const [at, name] of names.entries()) {
      const [owner = "", member] = name.split(".");
      const space = member === undefined ? undefined : read(this, owner, frame);
      if (member === undefined) frame.set(name, values[at]);
      else if (space instanceof Attributes && space.isOpen) space.values.set(member, values[at]);
      else m.fail("template-error", `\`${owner}\` is no namespace.`, `Start with {% set ${owner} = namespace() %}.`);
    }
  }

  #print(node: NodeOf<"print">, frame: Frame): void {
    const { m, out } = this;
    const mark = m.mark?.(node.value, (argument) => this.evaluate(argument, frame));
    if (mark) out.pieces.push({ ...mark, file: m.template.file, line: node.line, flat: true });
    else print(this, node, frame);
  }

  #step(node: Node, frame: Frame): Jump {
    const { m, out } = this;
    switch (node.type) {
      case "if":
        return this.#enter(m.truthy(this.evaluate(node.test, frame)) ? node.body : node.otherwise, frame);
      case "for":
        out.strings.note(node.over, m.template);
        return this.#loop(node, this.evaluate(node.over, frame), frame, 0);
      case "jump":
        return node.to;
      case "with": {
        const inner = frame.seal();
        for (const value of node.values) {
          inner.values.set(value.name, this.evaluate(value, frame));
          out.strings.note(value, m.template, inner.values.get(value.name), value.name);
        }
        const start = out.pieces.length;
        const jump = this.execute(node.body.nodes, inner);
        if (inner.values.has(INDENT)) indentPieces(out.pieces, start, String(inner.values.get(INDENT)), m);
        return jump;
      }
      case "text":
        if (!out.muted) out.emit(node.text);
        break;
      case "print":
        if (!out.muted) this.#print(node, frame);
        break;
      case "section":
        if (out.captures > 0) out.emit(node.text);
        else out.pieces.push({ text: "", file: m.template.file, line: node.line, section: node.name });
        break;
      case "slot":
        printSlot(this, node, frame);
        break;
      case "opaque":
        printOpaque(this, node);
        break;
      case "script":
        printScript(this, node);
        break;
      case "set":
        this.#set(node, frame);
        break;
      case "hide":
        for (const name of node.names) frame.values.set(name, HIDDEN);
        break;
      case "macro":
        if (m.isLexical) frame.set(node.name, defineMacro(this, node, frame));
        else this.macros.set(node.name, { node, callable: defineMacro(this, node, frame) });
        break;
      case "block":
        if (!out.muted) runBlock(this, node.name, 0, node.scoped ? frame : (frame.family as Family).shared);
        break;
      case "include":
        include(this, node, frame);
        break;
      case "extends":
        extend(this, node, frame);
        break;
      case "import":
        importNames(this, node, frame);
        break;
      case "unread":
        break;
      default:
        node satisfies never;
    }
    return undefined;
  }

  execute(nodes: readonly Node[], frame: Frame): Jump {
    for (const node of nodes) {
      this.m.line = node.line;
      this.m.spend(1);
      const jump = this.#step(node, frame);
      if (jump) return jump;
    }
    return undefined;
  }
}

function start(templates: readonly Template[], job: Job): Interpreter {
  const first = templates[0] as Template;
  const { values } = rulesOf(first.dialect);
  const machine = values === "nunjucks" ? new Nunjucks(job, first) : need(job.engines, values)(job, first);
  return new Interpreter(templates, machine);
}

/** The value of an expression that reads only the context, as data. */
export function evaluateAlone(expression: Expression, template: Template, job: Job): unknown {
  const run = start([template], job);
  return run.m.toData(run.evaluate(expression, new Frame()));
}

/** Runs the first of the templates. The others are those that it includes. */
export function runTemplate(templates: readonly Template[], job: Job): Piece[] {
  const first = templates[0] as Template;
  const run = start(templates, job);
  const { m } = run;
  try {
    if (m.isLexical) runFamily(run, first, undefined);
    else run.execute(first.nodes, new Frame(undefined, { values: job.variables }));
    return run.out.pieces;
  } catch (thrown) {
    // A full call stack.
    if (!(thrown instanceof RangeError)) throw thrown;
    return m.fail("template-limit", "The template nests too deeply.", "Flatten it.");
  }
}
