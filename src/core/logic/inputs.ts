import { isVerbatim, type Prompt } from "../model/book.js";
import { remember } from "../model/collections.js";
import type { Context } from "../model/context.js";
import type { Wording } from "../model/sections.js";
import type { Template } from "../model/template.js";
import { declaredNamesOf, fragmentsOf, traitsOf } from "../model/traits.js";
import { inferShape, isOnlyPrinted, type Shape, standIn } from "./shape.js";
import { skeletonOf } from "./skeleton.js";

/** Each with those that it includes. */
export function templatesOf(prompt: Prompt): Template[][] {
  const all: Template[][] = [];
  const add = (wording: Wording | undefined): void => void (wording?.templates?.length && all.push(wording.templates));
  for (const fragment of fragmentsOf(prompt)) {
    add(fragment.override ?? fragment);
    add(fragment.summary);
  }
  Object.values(traitsOf(prompt).replaced).forEach(add);
  return all;
}

/** Whether its variables are known only from how it uses them. */
export function isInferred(prompt: Prompt): boolean {
  return isVerbatim(prompt) || templatesOf(prompt).some(([first]) => first?.dialect.syntax);
}

const shapes = new WeakMap<Prompt, Shape>();

/** The versions of a prompt mostly have one skeleton, and so do prompts that were copied from each other. */
const bySkeleton = new Map<string, Shape>();
const MAX_SKELETONS = 200;

const skeletonsOf = (prompt: Prompt): string => templatesOf(prompt).map(skeletonOf).join("\n");

export function shapeOf(prompt: Prompt): Shape {
  return remember(shapes, prompt, () => {
    if (bySkeleton.size > MAX_SKELETONS) bySkeleton.clear();
    return remember(bySkeleton, skeletonsOf(prompt), () => inferShape(templatesOf(prompt)));
  });
}

/** Whether two prompts' templates differ in their words alone. */
export function haveSameLogic(before: Prompt, after: Prompt): boolean {
  return skeletonsOf(before) === skeletonsOf(after);
}

/** A stand-in for each variable that is no parameter. Without `all`, those that are only printed are left to show as placeholders. */
export function standInsOf(prompt: Prompt, all = false): Context {
  const declared = declaredNamesOf(prompt);
  const wanted = [...shapeOf(prompt).members].filter(
    ([name, shape]) => !declared.includes(String(name)) && (all || !isOnlyPrinted(shape)),
  );
  return Object.fromEntries(wanted.map(([name, shape]) => [name, standIn(shape, String(name))]));
}
