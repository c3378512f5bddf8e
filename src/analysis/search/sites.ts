import type { Goal, Site } from "../../core/logic/trace.js";
import type { Prompt } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { openKey } from "../../core/model/sections.js";
import type { Node } from "../../core/model/template.js";
import { branchesIn } from "../../core/model/template.js";
import { listNodes } from "../outline/nodes.js";
import type { PromptText } from "../outline/texts.js";
import { reachOf } from "../space/reach.js";

/** Of some nodes and all that is in them: what the tracer and a render report. */
export function listMarks(nodes: readonly Node[]): Set<object> {
  return new Set(listNodes(nodes).flatMap((node) => [node, ...branchesIn(node)]));
}

/** The least that a context needs for one of a prompt's texts to be rendered. */
export function selectText(prompt: Prompt, { at: [field, key, form] }: PromptText): Context {
  if (prompt.kind !== "composition" || field !== "fragments") return {};
  const id = String(key);
  const { diagram, presence } = reachOf(prompt).proofs;
  const witness = diagram.ask(() => presence.renders(id));
  const isOpened = form !== "summary" && own(prompt.fragments, id)?.visibility;
  return { ...(typeof witness === "object" && witness), ...(isOpened && { [openKey(id)]: true }) };
}

/** The goals of a site, and of the first few that use what it is part of. */
export function listWays({ goals, holder, mark }: Site, all: readonly Site[]): Goal[][] {
  const setter = holder ?? ("type" in mark && mark.type === "set" ? (mark as Node) : undefined);
  const users = setter ? all.filter(({ through }) => through.has(setter)).slice(0, 3) : [];
  return [[...goals], ...users.map((user) => [...goals, ...user.goals])];
}
