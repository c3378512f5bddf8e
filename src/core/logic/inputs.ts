import { isVerbatim, type Prompt } from "../model/book.js";
import { remember } from "../model/collections.js";
import type { Context } from "../model/context.js";
import type { Wording } from "../model/sections.js";
import type { Template } from "../model/template.js";
import { declaredNamesOf, fragmentsOf, traitsOf } from "../model/traits.js";
import { inferShape, isOnlyPrinted, type Shape, standIn } from "./shape.js";
import { haveSameSkeleton } from "./skeleton.js";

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

export function shapeOf(prompt: Prompt): Shape {
  return remember(shapes, prompt, () => inferShape(templatesOf(prompt)));
}

/** Whether two prompts' templates differ in their text alone. */
export function haveSameLogic(before: Prompt, after: Prompt): boolean {
  const [old, fresh] = [templatesOf(before), templatesOf(after)];
  return old.length === fresh.length && fresh.every((each, at) => haveSameSkeleton(old[at] ?? [], each));
}

/** A stand-in for each variable that is no parameter. Without `all`, those that are only printed are left to show as placeholders. */
export function standInsOf(prompt: Prompt, all = false): Context {
  const declared = declaredNamesOf(prompt);
  const wanted = [...shapeOf(prompt).members].filter(
    ([name, shape]) => !declared.includes(String(name)) && (all || !isOnlyPrinted(shape)),
  );
  return Object.fromEntries(wanted.map(([name, shape]) => [name, standIn(shape, String(name))]));
}
