// Docstrings and the descriptions of fields, which a model gets only if their function is a tool or their schema is used with one.
import { decoratorsOf, findAbove, headerOf, nameOf } from "../nodes.js";
import type { Code } from "../tree.js";
import { isToolClass, looksLikeHandler, marksTool } from "./tools.js";
import { TOOL, type Trail, type Walker } from "./trail.js";
import { sent, type Verdict } from "./verdict.js";

/** Libraries make a schema of these, with their docs in it. */
const SCHEMA = /\((?:\w+\.)?(?:BaseModel|TypedDict)\)|JsonSchema/;

/** `subject` is the function, the class, the field or the parameter that is described. */
export function describe(walker: Walker, subject: Code | undefined, trail: Trail): Verdict | undefined {
  const owner = subject?.kind === "assign" ? findAbove(subject, "class", "function") : subject;
  if (!owner) return undefined;
  const decorators = decoratorsOf(owner);
  if (decorators.some(marksTool)) return TOOL;
  // A handler that stands beside a description has that for its description, and its own docs are for people.
  if (owner.kind === "function")
    return (trail.what === "description" || !looksLikeHandler(owner)) && walker.isHandler(owner) ? TOOL : undefined;
  if (owner.kind !== "class") return undefined;
  const header = headerOf(owner);
  if (/\((?:dspy\.)?Signature\)/.test(header)) return sent("instructions", "it is in a DSPy signature");
  if (trail.what === "description" && isToolClass(owner)) return TOOL;
  const isTagged = subject?.kind === "assign" && owner.field("type")?.type === "struct_type";
  const isSchema = isTagged || [header, ...decorators.map(({ source }) => source)].some((text) => SCHEMA.test(text));
  if (trail.what !== "description" && !isSchema) return undefined;
  trail.seen.isDescription ||= subject?.kind === "assign";
  const name = nameOf(owner) ?? "";
  trail.seen.names.push(name);
  const verdict = walker.followName(name, walker.module.root, { ...trail, what: "description" });
  return verdict?.place === "prompt" ? verdict : undefined;
}
