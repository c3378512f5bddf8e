// Block helpers and Mustache's sections, as conditions and loops.

import { own } from "../../../core/model/collections.js";
import type { Branch, Dialect, Expression, Node } from "../../../core/model/template.js";
import { placeholderFor } from "../../../core/render/template.js";
import type * as AST from "./ast.js";
import {
  findHelper,
  hasArguments,
  nameOfCall,
  readArguments,
  readCall,
  readNamed,
  type Site,
  toHole,
} from "./expressions.js";
import {
  isSameSubject,
  literal,
  make,
  memberOf,
  nameOfItem,
  type Pass,
  readPass,
  type Scope,
  type Subject,
  subjectAt,
  toSubject,
  wholeOf,
} from "./scope.js";

type Block = AST.BlockStatement;

export interface BlockSite extends Site {
  line: number;
  /** Inside `switch`: what it looks at, and the tests of its cases so far. */
  choice?: { value: Expression; tests: Expression[] };
  /** The nodes of one side of the block. */
  enter(program: AST.Program | undefined, changes?: Pick<Partial<BlockSite>, "scope" | "choice">): Branch;
  /** Puts an expression on the tag's line, and pays for it. */
  place(expression: Expression): Expression;
  trap(message: string, fix: string): void;
}

type Lower = (block: Block, site: BlockSite) => Node[];

const not = (test: Expression): Expression => make("operator", "not", test);
const any = (tests: readonly Expression[]): Expression =>
  tests.length > 0 ? tests.reduce((a, b) => make("operator", "or", a, b)) : literal(false);
const readOne = (block: Block, site: Site): Expression => readArguments(block, site, 1)[0] as Expression;

function bind(
  scope: Scope,
  program: AST.Program | undefined,
  values: readonly ((reader: Scope) => Expression)[],
): Scope {
  const bound = (program?.blockParams ?? []).map(
    (name, at) => [name, values[at] ?? (() => literal(undefined))] as const,
  );
  return bound.length > 0 ? { ...scope, params: new Map([...scope.params, ...bound]) } : scope;
}

function when(
  test: Expression,
  { program, inverse }: Block,
  site: BlockSite,
  scope = bind(site.scope, program, []),
): Node[] {
  const [body, otherwise] = [site.enter(program, { scope }), inverse && site.enter(inverse)];
  return [{ type: "if", test: site.place(test), body, otherwise, line: site.line }];
}

function readCondition(block: Block, site: Site): Expression {
  const value = readOne(block, site);
  return readNamed(block, site).get("includeZero")?.value ? make("test", "filled", value) : value;
}

function loop(over: Expression, block: Block, site: BlockSite, outer: Scope["subjects"], isLoop?: Expression): Node[] {
  const { scope, line } = site;
  const pass: Pass = { level: (scope.passes[0]?.level ?? 0) + 1, isLoop };
  const item = make("name", nameOfItem(pass.level));
  const inner = { ...scope, subjects: [() => ({ value: item }), ...outer], passes: [pass, ...scope.passes] };
  const values = [() => item, (reader: Scope) => readPass(pass, "key", reader)];
  const body = site.enter(block.program, { scope: bind(inner, block.program, values) });
  if (pass.isReached) {
    const alias = site.place(make("keyword", `loop${pass.level}`, make("name", "loop")));
    body.nodes = [{ type: "with", values: [alias], body: { ...body }, line }];
  }
  const items = site.place(pass.isKeyed && !isLoop ? make("filter", "values", over) : over);
  return [
    {
      type: "for",
      names: [item.name],
      itemName: block.program?.blockParams?.[0],
      over: items,
      body,
      otherwise: block.inverse && site.enter(block.inverse),
      line,
    },
  ];
}

/** `{{#name}}`: a loop over a list, a condition for `true`, and a new subject for anything else. */
const section: Lower = (block, site) => {
  const { scope } = site;
  const value = readCall(block, site);
  const current = subjectAt(scope);
  const over = make("filter", "section", value, ...(current.value || current.named ? [wholeOf(current)] : []));
  if (!block.program) return when(not(over), { ...block, program: block.inverse, inverse: undefined }, site);
  // Under `true` the subject stays, and so `../` goes one further.
  const isTrue = make("operator", "===", value, literal(true));
  const outer = scope.subjects.map((subject, depth) => {
    const level = (): Subject => ({
      value: make("choose", "", isTrue, wholeOf(subjectAt(scope, depth + 1)), wholeOf(subject())),
    });
    return Object.assign(level, { written: subject.written ?? subject });
  });
  return loop(over, block, site, outer, make("test", "sequence", value));
};

/** What the helper makes of its text is not known, so each side is shown once, between placeholders. */
const foreign: Lower = (block, site) => {
  const { line } = site;
  const call = toHole(block, site, "#");
  const scope = { ...site.scope, isInHelper: true };
  const text = (words: string): Node => ({ type: "text", text: placeholderFor(words), line });
  const values = (block.program?.blockParams ?? []).map((name) => () => memberOf(call, name));
  return [
    { type: "print", value: site.place(call), line },
    ...site.enter(block.program, { scope: bind(scope, block.program, values) }).nodes,
    ...(block.inverse ? [text("else"), ...site.enter(block.inverse, { scope }).nodes] : []),
    text(`/${call.name.slice(1)}`),
  ];
};

const BUILT_IN: Record<string, Lower> = {
  if: (block, site) => when(readCondition(block, site), block, site),
  unless: (block, site) => when(not(readCondition(block, site)), block, site),
  each: (block, site) => loop(readOne(block, site), block, site, site.scope.subjects),
  with(block, site) {
    const value = readOne(block, site);
    const { scope } = site;
    const isSame =
      (block.params[0] as AST.PathExpression).original === "this" || isSameSubject(toSubject(value), subjectAt(scope));
    const subjects = isSame ? scope.subjects : [() => toSubject(value), ...scope.subjects];
    return when(make("test", "filled", value), block, site, bind({ ...scope, subjects }, block.program, [() => value]));
  },
};

const compare =
  (name: string): Lower =>
  (block, site) =>
    when(make("operator", name, ...readArguments(block, site, 2)), block, site);

const choose: Lower = (block, site) =>
  site.enter(block.program, { choice: { value: readOne(block, site), tests: [] } }).nodes;

const option: Lower = (block, site) => {
  const { choice } = site;
  if (!choice)
    return site.fail(block, "This case is in no `switch`.", "Put it between {{#switch name}} and {{/switch}}.");
  const test = any(readArguments(block, site).map((each) => make("operator", "===", choice.value, each)));
  choice.tests.push(test);
  return when(test, block, site);
};

const BLOCKS: Record<NonNullable<Dialect["flavor"]>, Record<string, Lower>> = {
  mustache: {},
  dotprompt: { ...BUILT_IN, ifEquals: compare("==="), unlessEquals: compare("!==") },
  prompd: {
    ...BUILT_IN,
    switch: choose,
    case: (block, site) => (block.params[0]?.type === "PathExpression" && !site.choice ? choose : option)(block, site),
    when: option,
    default: (block, site) => (site.choice ? when(not(any(site.choice.tests)), block, site) : section(block, site)),
  },
};

export function findBlockHelper(name: string | undefined, { flavor }: Dialect): Lower | undefined {
  return name === undefined ? undefined : own(flavor ? BLOCKS[flavor] : BUILT_IN, name);
}

export function lowerBlock(block: Block, site: BlockSite): Node[] {
  const name = nameOfCall(block, site);
  const lower = findBlockHelper(name, site.dialect);
  if (lower) return lower(block, site);
  if (site.dialect.flavor === "prompd" || !findHelper(name, site.dialect))
    return (hasArguments(block) ? foreign : section)(block, site);
  site.trap(
    `\`${name}\` is no block helper, so nothing between {{#${name}}} and {{/${name}}} is sent.`,
    `Write {{${name} …}} before the text, with no \`#\` and no closing tag.`,
  );
  return [{ type: "print", value: site.place(readCall(block, site)), line: site.line }];
}
