// What a path means where it is written. Every path becomes an expression over the context and the variables of loops.

import type { Dialect } from "../../../core/model/template.js";
import { type Expression, HISTORY, WHOLE_CONTEXT } from "../../../core/model/template.js";
import type * as AST from "./ast.js";

/** A value that `this` can be. */
export interface Subject {
  /** Unset for the whole context. */
  value?: Expression;
  /** The named arguments of a partial, which hide its members. */
  named?: ReadonlyMap<string, Expression>;
}

/** A loop that some text is inside. */
export interface Pass {
  level: number;
  /** For a section, whether it goes over a list. If not, `@index` is that of the loop around it. */
  isLoop?: Expression;
  /** Set once something reads its `@key`, or reads it from an inner loop. */
  isKeyed?: boolean;
  isReached?: boolean;
}

interface Level {
  (): Subject;
  /** The subject that was written here, where `../` may mean another. A search for a name goes through these. */
  written?: () => Subject;
}

export interface Scope {
  /** `this`, `../this`, and so on. They are worked out on demand, since most are never read. */
  subjects: readonly Level[];
  /** The innermost first. */
  passes: readonly Pass[];
  /** Block parameters. Each is given the scope that reads it. */
  params: ReadonlyMap<string, (reader: Scope) => Expression>;
  /** It is inside a block helper that only the application has, which may give it any subject and any data. */
  isInHelper?: boolean;
}

export const TOP: Scope = { subjects: [() => ({})], passes: [], params: new Map() };

export function make(op: Expression["op"], name: string, ...args: Expression[]): Expression {
  return { op, name, args, line: 0 };
}

export function literal(value: Expression["value"]): Expression {
  return { ...make("literal", ""), value };
}

/** In an outline these would read as something else, so a variable of such a name is read as a member of the context. */
const RESERVED = /^(?:(?:this|loop)\d*|true|false|none|unset|@.*)$/;

const isPlain = (key: string): boolean => /^[\p{L}_$@][\p{L}\p{N}_$-]*$/u.test(key);

/** `this`, `this2` and so on. */
export function nameOfItem(level: number): string {
  return level === 1 ? "this" : `this${level}`;
}

export function memberOf(target: Expression, key: string): Expression {
  if (target.op === "name" && isPlain(key)) return make("name", `${target.name}.${key}`);
  return make("member", "", target, literal(/^(?:0|[1-9]\d{0,8})$/.test(key) ? Number(key) : key));
}

export function wholeOf({ value = make("function", WHOLE_CONTEXT), named }: Subject): Expression {
  return named ? make("filter", "merge", value, ...[...named].flatMap(([key, each]) => [literal(key), each])) : value;
}

export function toSubject(value: Expression): Subject {
  return value.op === "function" && value.name === WHOLE_CONTEXT ? {} : { value };
}

export function subjectAt({ subjects }: Scope, depth = 0): Subject {
  return subjects[depth]?.() ?? { value: literal(undefined) };
}

/** The engine counts no level of `../` for a subject that is the one before it. */
export function isSameSubject(a: Subject, b: Subject | undefined): boolean {
  const isSame = (x?: Expression, y?: Expression): boolean =>
    x === y || (x?.op === "name" && y?.op === "name" && x.name === y.name);
  return b !== undefined && a.named === b.named && isSame(a.value, b.value);
}

function readKey(subject: Subject, key: string): Expression {
  const { value, named } = subject;
  const isVariable = !value && isPlain(key) && !RESERVED.test(key);
  return named?.get(key) ?? (isVariable ? make("name", key) : memberOf(wholeOf({ value }), key));
}

/** A member of `loop`, as `reader` can reach it. */
export function readPass(pass: Pass, member: string, reader: Scope): Expression {
  if (pass === reader.passes[0]) return make("name", `loop.${member}`);
  pass.isReached = true;
  return make("name", `loop${pass.level}.${member}`);
}

function readLoop(scope: Scope, name: string, depth: number, from = 0): Expression {
  const pass = scope.passes[from];
  if (!pass) return literal(undefined);
  if (depth === 0 && name === "key") pass.isKeyed = true;
  const found =
    depth > 0 ? readLoop(scope, name, depth - 1, from + 1) : readPass(pass, name === "index" ? "index0" : name, scope);
  return pass.isLoop ? make("choose", "", pass.isLoop, found, readLoop(scope, name, depth, from + 1)) : found;
}

function readData(scope: Scope, [head = "", ...keys]: string[], depth: number): Expression {
  if (head === "root")
    return keys[0] === undefined ? wholeOf({}) : keys.slice(1).reduce(memberOf, readKey({}, keys[0]));
  if (head === "metadata" && keys[0] === "messages") return keys.slice(1).reduce(memberOf, make("name", HISTORY));
  const isOfLoop = /^(?:index|key|first|last)$/.test(head);
  return keys.reduce(memberOf, isOfLoop ? readLoop(scope, head, depth) : make("name", `@${head}`));
}

/** Whether it starts with `this`, `.` or `..`, and so is neither a helper nor a block parameter. */
export function isScoped({ original }: Pick<AST.PathExpression, "original">): boolean {
  return /^(?:\.|this\b)/.test(original);
}

/** With `compat`, a name that the subject lacks is looked for in those around it. */
export function readPath(path: AST.PathExpression, scope: Scope, { compat, flavor }: Dialect): Expression {
  const { data, depth } = path;
  const parts = path.parts.map(String);
  const [head, ...keys] = parts;
  if (data) return readData(scope, parts, depth);
  if (head === undefined) return wholeOf(subjectAt(scope, depth));
  const param = isScoped(path) ? undefined : scope.params.get(head);
  if (param) {
    const [subject, first] = [toSubject(param(scope)), keys[0]];
    return first === undefined ? wholeOf(subject) : keys.slice(1).reduce(memberOf, readKey(subject, first));
  }
  const subjects =
    compat && !isScoped(path) ? scope.subjects.map((each) => (each.written ?? each)()) : [subjectAt(scope, depth)];
  const found = subjects.reduceRight<Expression | undefined>((outer, subject) => {
    const inner = readKey(subject, head);
    if (!outer) return inner;
    // In Handlebars, but not in Mustache, a subject such as 0 is taken for the value of any name.
    const isOpen = flavor === "mustache" || !subject.value || subject.named;
    return make("filter", "default", inner, isOpen ? outer : make("filter", "beyond", outer, wholeOf(subject)));
  }, undefined);
  return keys.reduce(memberOf, found as Expression);
}
