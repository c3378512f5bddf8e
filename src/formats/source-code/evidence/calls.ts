// What a call does with a text that it is given.
import { calleeOf, findAbove, findBuilt, pathOf, subjectOf, targetOf } from "../nodes.js";
import type { Code } from "../tree.js";
import { findFunction } from "../uses.js";
import { findTokenKey, judgeName } from "./keys.js";
import { asksModel, findReasonInCall, findRole, makesMessage, makesPrompt, makesResult, passesOn } from "./names.js";
import { describe } from "./schemas.js";
import { findSdk } from "./sdks.js";
import { isToolClass, makesTool, marksTool } from "./tools.js";
import { OUTPUT, type Step, TOOL, type Trail, type Walker } from "./trail.js";
import { aside, sent, type Verdict } from "./verdict.js";

const READS_FILE = /read|load|open|^include_str$|template|render|^require$|file_get_contents|resource/i;
const WRITES_FILE = /write|save|dump|unlink|remove|exists|mkdir/i;
const FILLS = /format|template|render|compile|parse|replace|from_string/i;
const DESCRIBES = /^(?:describe|(?:with)?description|desc|(?:tool)?param|jsonpropertydescription)$/i;

/** For the name of a file, at any call that it passes through. */
export function noteFileCall(walker: Walker, call: Code, trail: Trail): Step {
  const callee = calleeOf(call);
  if (WRITES_FILE.test(callee)) return undefined;
  trail.seen.isRead ||= READS_FILE.test(callee);
  if (FILLS.test(callee)) trail.seen.filledBy ??= callee;
  // `with open(name) as file`
  const alias = call.parent?.type === "as_pattern" ? call.parent.children.at(-1) : undefined;
  return alias ? walker.carry(alias, trail) : "on";
}

/** Into a function of this file, through its parameter. */
function enterFunction(walker: Walker, argument: Code, call: Code, trail: Trail): Verdict | undefined {
  const definition =
    trail.hops > 1 && argument.kind !== "pair" ? findFunction(walker.module, calleeOf(call)) : undefined;
  const all = definition?.children.find(({ kind }) => kind === "parameters")?.children ?? [];
  const parameter = all.filter(({ source }) => !/^&?(?:mut )?(?:self|cls)$/.test(source))[call.args.indexOf(argument)];
  const name = parameter?.kind === "assign" ? targetOf(parameter) : parameter;
  // What the function returns goes to all its callers, and this text only to one. So it is not followed that far.
  return name && walker.carry(name, { ...trail, hops: 1, seen: { names: [] } });
}

function passDescription(walker: Walker, call: Code, decorator: Code | undefined, trail: Trail): Step {
  const path = pathOf(call);
  const isOutput = /structured_?output|^zod(?:Response|Text)Format$|OutputParser$/i.test(calleeOf(call));
  if (isOutput || (walker.isNear && (findSdk(walker.sdks, path) || asksModel(path)))) return OUTPUT;
  return decorator ? describe(walker, subjectOf(decorator), trail) : "on";
}

/** The evidence that a call sends what it is given. */
function findSending({ sdks, isNear }: Walker, call: Code, isDecorator: boolean): Verdict | undefined {
  const path = pathOf(call);
  const why = `it is given to \`${path.slice(-2).join(".")}\``;
  const sdk = findSdk(sdks, path);
  if (sdk) return sent("instructions", sdk.name ? `${why} of ${sdk.name}` : why);
  if ((isNear || isDecorator) && makesMessage(path)) return sent("a message", why, findRole(path.slice(-2).join(" ")));
  if (isNear && makesResult(path, call.parent?.kind === "block")) return sent("a tool's result", why);
  return /^(?:super|__init__)$/.test(calleeOf(call)) && isToolClass(findAbove(call, "class")) ? TOOL : undefined;
}

/** `inner` is one of the call's arguments. */
export function enterCall(walker: Walker, inner: Code, call: Code, trail: Trail): Step {
  const [path, callee] = [pathOf(call), calleeOf(call)];
  const decorator = [call, call.parent].find((each) => each?.kind === "decorator");
  const built = findBuilt(call);
  if (built) return findReasonInCall(path) === "a log" ? aside("a log") : walker.carry(built, trail);
  if (decorator ? marksTool(decorator) : makesTool(call) || /^bind_?tools$/i.test(callee))
    return trail.keys.length === 0 || trail.what !== "text" ? TOOL : undefined;
  if (trail.what === "function") return passesOn(callee) ? "on" : undefined;
  if (trail.what === "text" && trail.keys.length === 0 && (DESCRIBES.test(callee) || (decorator && callee === "P"))) {
    if (!decorator && isToolClass(findAbove(call, "class", "function"))) return TOOL;
    [trail.what, trail.seen.isDescription] = ["description", true];
  }
  if (trail.what === "description") return passDescription(walker, call, decorator, trail);

  const sending = findSending(walker, call, decorator !== undefined);
  if (sending) return sending;
  let holder = call.parent;
  while (holder?.kind === "call" || holder?.kind === "list") holder = holder.parent;
  const caller = holder?.kind === "return" ? findAbove(call, "function") : undefined;
  const isResult = caller !== undefined && walker.isHandler(caller);
  const reason = trail.isFile && READS_FILE.test(callee) ? undefined : findReasonInCall(path);
  if (reason === "an exception") return isResult && !/^(?:errorf|new|err)$/i.test(callee) ? "on" : walker.raise(call);
  if (reason) return aside(reason);
  const mayAsk =
    trail.isLong && path.length > 1 && /^(?:prompt|a?complete|a?generate(?:_?text)?|a?chat|a?predict)$/i.test(callee);
  if (walker.isNear && (mayAsk || asksModel(path)))
    return sent("instructions", `it is given to \`${path.slice(-2).join(".")}\``);
  if (decorator) return aside(findTokenKey(inner) === undefined ? "docs" : "settings");

  const makesObject = /^[A-Z]/.test(callee) && !walker.module.language.capitalisesFunctions && inner.kind !== "string";
  const goesOn =
    passesOn(callee) || isResult || makesObject || inner.kind === "record" || inner.kind === "function" || trail.isLong;
  const named = makesPrompt(callee) ? judgeName(walker, callee, trail) : undefined;
  return enterFunction(walker, inner, call, trail) ?? named ?? (goesOn ? "on" : undefined);
}
