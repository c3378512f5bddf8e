import { shapeOf } from "../logic/inputs.js";
import { isInCode, isVerbatim, type Prompt } from "../model/book.js";
import { own, remember, unique } from "../model/collections.js";
import type { Wording } from "../model/sections.js";
import {
  type Expression,
  type Node,
  namesBoundBy,
  namesSetBy,
  namesValue,
  pathOf,
  type Template,
  WHOLE_CONTEXT,
  walk,
} from "../model/template.js";
import { fragmentsOf, traitsOf } from "../model/traits.js";
import { bareName } from "./registry/state.js";
import { partsOf } from "./template.js";

interface Place {
  file: string;
  line: number;
}

/** A variable that is read. */
interface Use extends Place {
  /** With its members: `user.name`. */
  path: string;
  name: string;
  /** Written as `{name}`, and so mere text unless it is declared. */
  slot?: boolean;
}

/** What a prompt's text does with its variables. */
export interface Usage {
  uses: Use[];
  /** The names that its templates bind. */
  locals: Set<string>;
  /** The paths on whose being set or empty something depends. */
  tested: Set<string>;
  /** The values that a path is compared with. */
  compared: Map<string, unknown[]>;
  /** Something is given the whole context. */
  readsAll?: boolean;
  /** What may or may not be rendered. `mark` is what a render reports. */
  branches: (Place & { mark: object })[];
}

function noteTested(expression: Expression | undefined, usage: Usage): void {
  const path = expression && pathOf(expression);
  if (path !== undefined) usage.tested.add(path);
  for (const argument of expression?.args ?? []) noteTested(argument, usage);
}

function noteComparison({ name, args }: Expression, { compared }: Usage): void {
  const [path] = args.flatMap((argument) => pathOf(argument) ?? []);
  if (path === undefined || !/^(?:[=!]==?|[<>]=?|in)$/.test(name)) return;
  const literals = args.flatMap((argument) => (argument.op === "list" ? argument.args : argument));
  const values = literals.flatMap(({ op, value }) => (op === "literal" && value !== null ? [value] : []));
  const around = (value: unknown): unknown[] =>
    typeof value === "number" && /^[<>]/.test(name) ? [value - 1, value, value + 1] : [value];
  remember(compared, path, (): unknown[] => []).push(...values.slice(0, 1000).flatMap(around));
}

function scanTemplate({ file, nodes }: Template, usage: Usage): void {
  const use = (path: string, line: number, slot?: boolean): void => {
    usage.uses.push({ path, name: path.split(".")[0] as string, file, line, slot });
  };
  const noteNode = (node: Node): void => {
    if (node.type === "slot") use(node.path, node.line, true);
    for (const name of [...(node.type === "macro" ? [] : namesSetBy(node)), ...namesBoundBy(node)])
      usage.locals.add(name);
    if (node.type === "set") usage.locals.add("loop");
    if (node.type !== "if" && node.type !== "for") return;
    noteTested(node.type === "if" ? node.test : node.over, usage);
    for (const mark of [node.body, node.otherwise]) if (mark) usage.branches.push({ mark, file, line: mark.line });
  };
  const noteExpression = (expression: Expression): void => {
    const { op, name, args, line } = expression;
    if (op === "name") use(name, line);
    if (op === "function" && name === WHOLE_CONTEXT) usage.readsAll = true;
    if (op === "operator") noteComparison(expression, usage);
    if (op === "choose" || /^(?:default|d|or)$/.test(op === "name" ? "" : name)) noteTested(args[0], usage);
    if (op === "choose") for (const mark of args.slice(1)) usage.branches.push({ mark, file, line });
  };
  walk(nodes, { node: noteNode, expression: noteExpression });
}

export function scanWordings(fragments: readonly Wording[]): Usage {
  const usage: Usage = { uses: [], locals: new Set(), tested: new Set(), compared: new Map(), branches: [] };
  for (const fragment of fragments) {
    for (const template of fragment.templates ?? []) scanTemplate(template, usage);
    for (const { variable: path, line } of fragment.templates ? [] : partsOf(fragment)) {
      if (path !== undefined) usage.uses.push({ path, name: path.split(".")[0] as string, file: fragment.file, line });
    }
  }
  return usage;
}

const usages = new WeakMap<Prompt, Usage>();

export function usageOf(prompt: Prompt): Usage {
  return remember(usages, prompt, () => {
    const fragments = fragmentsOf(prompt);
    const usage = scanWordings(
      fragments.flatMap((fragment) => [fragment.override ?? fragment, fragment.summary ?? []].flat()),
    );
    for (const { requires = [], file } of fragments) {
      for (const path of requires) usage.tested.add(path);
      usage.uses.push(...requires.map((path) => ({ path, name: path.split(".")[0] as string, file, line: 1 })));
    }
    // A thread is sent even if nothing prints it.
    const { turns } = traitsOf(prompt);
    const inserts = (turns?.by === "lines" && turns.inserts) || {};
    for (const { name, file, line } of prompt.params ?? [])
      if (usage.readsAll || own(inserts, name) === "thread") usage.uses.push({ path: name, name, file, line });
    return usage;
  });
}

/** The variables that a caller can give. */
export function variablesOf(prompt: Prompt): string[] {
  const { sections } = traitsOf(prompt);
  if (sections.length > 0) return unique(sections.flatMap(({ variables }) => variables.map(bareName)));
  if (isInCode(prompt)) {
    const nodes = fragmentsOf(prompt).flatMap(({ templates }) => templates?.[0]?.nodes ?? []);
    return unique(nodes.flatMap((node) => (node.type === "opaque" && namesValue(node.source) ? node.source : [])));
  }
  if (isVerbatim(prompt))
    return unique([
      ...(prompt.params ?? []).map(({ name }) => name),
      ...[...shapeOf(prompt).members.keys()].map(String),
    ]);
  const { uses, locals } = usageOf(prompt);
  const declared = prompt.params?.map(({ name }) => name) ?? [];
  const bag = traitsOf(prompt).bag?.name;
  const free = uses.filter(({ name, slot }) => !slot && name !== bag && !locals.has(name) && !declared.includes(name));
  return unique([...declared, ...free.map(({ path }) => path)]);
}
