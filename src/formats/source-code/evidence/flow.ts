// Follows a text outward from its literal, through the variables and returns of its file, to what is done with it.
// The nearest context that decides wins, so a log line in prompts.py is a log line.
import { remember } from "../../../core/model/collections.js";
import {
  bareName,
  calleeOf,
  findAbove,
  foldKey,
  holds,
  keyOf,
  nameOf,
  operatorOf,
  pathOf,
  receiverOf,
  subjectOf,
  targetOf,
  testOf,
} from "../nodes.js";
import type { Code, Module } from "../tree.js";
import { isRead, listUses } from "../uses.js";
import { enterCall, noteFileCall } from "./calls.js";
import { CONTENT_KEY, enterKey, enterList, judgeName } from "./keys.js";
import { findReasonInCall, findReasonInKey, findRole } from "./names.js";
import { describe } from "./schemas.js";
import type { Sdk } from "./sdks.js";
import { DESCRIPTION_KEY, isToolClass, isToolMethod, looksLikeHandler, SCHEMA_KEY } from "./tools.js";
import { type Seen, type Step, TOOL, type Trail, type Walker } from "./trail.js";
import { aside, POSSIBLE, sent, type Verdict } from "./verdict.js";

/** The most uses of one name that are followed, and the most steps that one text may take. */
const MOST = { uses: 30, steps: 1500 };
const COMPARING = /^(?:[=!]==?|[<>]=?|(?:not)?in|is(?:not)?|=~|instanceof)$/;
const COMPARED = aside("a name or a pattern");

/** `record.key` has the text only if it was put under that key. */
function pick(inner: Code, outer: Code, trail: Trail): Step {
  const [object, key] = outer.children;
  if (inner !== object) return outer.kind === "member" ? "on" : COMPARED;
  const name = key && (key.kind === "string" || outer.kind === "member") ? bareName(key) : undefined;
  if (name === "length") return undefined;
  const isMethod = outer.parent?.kind === "call" && outer.parent.head.includes(outer);
  if (trail.keys.length === 0 || trail.what !== "text" || isMethod) return "on";
  if (name !== undefined && name !== trail.keys.at(-1)) return undefined;
  trail.keys = trail.keys.slice(0, -1);
  return "on";
}

/** Markup is a page, but for the library that writes messages in JSX. */
function show(markup: Code): Verdict {
  const { text } = markup.module;
  for (let node: Code | undefined = markup; node; node = findAbove(node, "markup")) {
    const name = /^<((?:System|User|Assistant)Message)\b/.exec(text.slice(node.start, node.start + 20))?.[1];
    if (name && text.includes("prompt-tsx")) return sent("a message", `it is in a ${name}`, findRole(name));
  }
  return aside("a page");
}

export class Flow implements Walker {
  readonly #handlers = new Map<Code, boolean>();
  readonly #followed = new Map<string, { verdict?: Verdict; seen: Seen }>();
  #stepsLeft = 0;

  constructor(
    readonly module: Module,
    readonly sdks: readonly Sdk[],
    readonly isNear: boolean,
  ) {}

  /** Undefined if nothing decides. For a file, `node` may also be the variable that it is embedded in. */
  start(node: Code, trail: Trail): Verdict | undefined {
    this.#stepsLeft = MOST.steps;
    if (node.kind === "doc") return describe(this, subjectOf(node), trail) ?? aside("docs");
    const imported =
      node.parent?.kind === "import" && node.parent.children.length > 1 ? node.parent.children[0] : undefined;
    const embedded = trail.isFile && (node.kind === "assign" ? targetOf(node) : imported);
    if (!embedded) return this.#follow(node, trail);
    trail.seen.isRead = true;
    return this.carry(embedded, trail);
  }

  isHandler(definition: Code): boolean {
    const known = this.#handlers.get(definition);
    if (known !== undefined) return known;
    this.#handlers.set(definition, looksLikeHandler(definition));
    const name = nameOf(definition);
    if (name !== undefined && !this.#handlers.get(definition)) {
      const stepsLeft = this.#stepsLeft;
      this.#stepsLeft = MOST.steps;
      const trail: Trail = { what: "function", keys: [], hops: 2, seen: { names: [] } };
      this.#handlers.set(definition, this.followName(name, this.module.root, trail) === TOOL);
      this.#stepsLeft = stepsLeft;
    }
    return this.#handlers.get(definition) === true;
  }

  #follow(start: Code, given: Trail): Verdict | undefined {
    const trail = { ...given };
    for (let inner = start, outer = start.parent; outer && this.#stepsLeft-- > 0; inner = outer, outer = outer.parent) {
      const first = trail.isFile && outer.kind === "call" ? noteFileCall(this, outer, trail) : "on";
      const step = first === "on" ? this.#step(inner, outer, trail) : first;
      if (step !== "on") return step;
    }
    return undefined;
  }

  #step(inner: Code, outer: Code, trail: Trail): Step {
    const [first, isLast] = [outer.children[0], inner === outer.children.at(-1)];
    switch (outer.kind) {
      case "operation":
        if (operatorOf(outer) === "<<" && first && inner !== first) return this.carry(first, trail);
        return COMPARING.test(operatorOf(outer)) ? COMPARED : "on";
      case "choice":
      case "if":
        return testOf(outer) === inner ? COMPARED : "on";
      case "arm":
        return isLast ? "on" : COMPARED;
      case "loop": {
        const item = outer.field("left", "pattern", "name");
        return item && inner.kind !== "block" && inner !== item ? this.carry(item, trail) : undefined;
      }
      case "index":
      case "member":
        return pick(inner, outer, trail);
      case "pair":
        return inner === first ? COMPARED : enterKey(this, keyOf(outer), outer.parent as Code, trail);
      case "list":
        return enterList(this, inner, outer, trail);
      case "record":
        return inner.kind === "name" && inner.type !== "variable_name"
          ? enterKey(this, bareName(inner), outer, trail)
          : "on";
      case "decorator":
      case "call":
        if (outer.args.includes(inner)) return enterCall(this, inner, outer, trail);
        // A function that is called is not being offered.
        if (outer.kind === "decorator" || (trail.what === "function" && inner.kind !== "call")) return undefined;
        return receiverOf(outer) && findReasonInCall([calleeOf(outer)]) === "a name or a pattern" && !trail.isFile
          ? COMPARED
          : "on";
      case "assign":
        return this.#assign(inner, outer, trail);
      case "throw":
        return this.raise(outer);
      case "return":
        return this.#return(findAbove(outer, "function"), trail);
      case "function":
        return isLast && (inner.kind !== "block" || this.module.language.returnsLast)
          ? this.#return(outer, trail)
          : undefined;
      case "block":
        return isLast && this.module.language.returnsLast ? "on" : undefined;
      case "class":
        return trail.what === "description" ? describe(this, outer, trail) : undefined;
      case "markup":
        return show(outer);
      case "import":
        return inner.kind === "string" ? COMPARED : undefined;
      default:
        return "on";
    }
  }

  /** A tool's errors are often handed to the model. */
  raise(node: Code): Verdict {
    if (this.isNear && /tool\.\w+$/i.test(this.module.path)) return POSSIBLE;
    for (let outer = findAbove(node, "function"); outer; outer = findAbove(outer, "function"))
      if (this.isHandler(outer)) return POSSIBLE;
    return aside("an exception");
  }

  #assign(inner: Code, assign: Code, trail: Trail): Verdict | undefined {
    const target = targetOf(assign);
    if (!target || holds(target, inner)) return undefined;
    // `Annotated[str, "The name of the city"]`
    if (inner.kind === "index" || inner.type === "generic_type")
      if (trail.what === "text" && inner.source.startsWith("Annotated["))
        [trail.what, trail.seen.isDescription] = ["description", true];
    const isDeclared = findAbove(assign, "class", "function")?.kind === "class" || assign.parent?.kind === "parameters";
    return trail.what === "description" && isDeclared && !SCHEMA_KEY.test(foldKey(pathOf(target).at(-1) ?? ""))
      ? describe(this, assign, trail)
      : this.carry(target, trail);
  }

  #return(definition: Code | undefined, trail: Trail): Verdict | undefined {
    if (!definition) return undefined;
    if (trail.what === "text" && this.isHandler(definition)) return sent("a tool's result", "a tool returns it");
    const name = nameOf(definition);
    if (name === undefined)
      return this.#follow(definition, { ...trail, keys: definition.parent?.kind === "pair" ? [] : trail.keys });
    trail.seen.isReturned = true;
    // A tool's `getDescription` is more often for the person who approves the call.
    const isDescribed = name !== "getDescription" && isToolMethod(definition, DESCRIPTION_KEY);
    if (isDescribed || (trail.what !== "text" && isToolMethod(definition, SCHEMA_KEY))) return TOOL;
    const named = judgeName(this, name, trail);
    const verdict = this.followName(name, this.module.root, trail);
    // Other files may call it too.
    return verdict?.place === "prompt" ? verdict : (named ?? (verdict === POSSIBLE ? verdict : undefined));
  }

  carry(target: Code, trail: Trail): Verdict | undefined {
    const path = pathOf(target);
    const name = path.at(-1) ?? "";
    const key = foldKey(name);
    const [scope, owner] = [findAbove(target, "function"), findAbove(target, "class", "function")];
    const isLocal = scope !== undefined && path.length === 1 && !target.source.startsWith("@");
    const isText = trail.what === "text";
    if (
      !isLocal &&
      (DESCRIPTION_KEY.test(key) || (!isText && SCHEMA_KEY.test(key))) &&
      isToolClass(findAbove(target, "class"))
    )
      return TOOL;
    if (!isText && this.isNear && /^(?:\w*tools|tool(?:kit|list|s?def\w*|schemas?|specs?))$/.test(key)) return TOOL;
    if (isText && CONTENT_KEY.test(key) && /message|msg/i.test(path.at(-2) ?? "") && this.sdks.length > 0)
      return sent("a message", "it is added to a message");
    const isDirect = trail.keys.length === 0;
    const named =
      judgeName(this, name, trail) ??
      (owner?.kind === "class" && isDirect ? judgeName(this, nameOf(owner) ?? "", trail) : undefined);
    const verdict = this.followName(name, isLocal ? scope : this.module.root, trail);
    if (verdict?.place === "prompt") return { ...verdict, role: verdict.role ?? named?.role };
    // A prompt is often logged too, and one that other files can import may be sent there.
    const reason = verdict?.place === "aside" ? verdict.reason : undefined;
    const isDecisive = isLocal
      ? !named || reason !== "a log"
      : reason === "the terminal" || (!named && reason !== "a log");
    if (reason && isDecisive) return verdict;
    const inKey = isText && isDirect ? findReasonInKey(key) : undefined;
    return inKey ? aside(inKey) : (named ?? (reason ? undefined : verdict));
  }

  /** It is sent if any use sends it, and set aside if every use that matters does that. */
  followName(name: string, scope: Code, trail: Trail): Verdict | undefined {
    if (trail.hops === 0) return undefined;
    const key = [scope.start, name, trail.what, trail.keys, trail.isLong, trail.isFile, trail.hops].join(" ");
    const { verdict, seen } = remember(this.#followed, key, () => {
      const next: Trail = { ...trail, hops: trail.hops - 1, seen: { names: [] } };
      const telling: (Verdict | undefined)[] = [];
      for (const use of listUses(name, scope).filter(isRead).slice(0, MOST.uses)) {
        const found = this.#follow(use, next);
        if (found?.place === "prompt") return { verdict: found, seen: next.seen };
        if (found?.place !== "aside" || found.reason !== "a name or a pattern") telling.push(found);
      }
      const isAside = telling.every((each) => each?.place === "aside");
      return { verdict: isAside ? telling[0] : telling.find((each) => each === POSSIBLE), seen: next.seen };
    });
    trail.seen.isRead ||= seen.isRead;
    trail.seen.filledBy ??= seen.filledBy;
    trail.seen.isReturned ||= seen.isReturned;
    trail.seen.isDescription ||= seen.isDescription;
    return verdict;
  }
}
