import type { Prompt } from "../model/book.js";
import { type Context, lookUpText } from "../model/context.js";
import { fail } from "../model/diagnostic.js";
import { SPECIAL } from "../model/params.js";
import { traitsOf } from "../model/traits.js";
import { didYouMean, listSome } from "../model/wording.js";

export function routesOf(prompt: Prompt): string[] {
  return Object.keys(traitsOf(prompt).routes);
}

export function checkRoute(prompt: Prompt, context: Context): void {
  const route = lookUpText(context, SPECIAL.route);
  if (route === undefined || routesOf(prompt).includes(route)) return;
  const fix = didYouMean(route, routesOf(prompt)) ?? `It has: ${listSome(routesOf(prompt)) || "none"}.`;
  fail("unknown-route", `\`${prompt.name}\` has no route \`${route}\`.`, { file: prompt.file, line: 1, fix });
}
