// An edit after which the application would raise.

import { describeMissing, type Faults, findFaults, type Link } from "../analysis/faults/faults.js";
import type { Prompt } from "../core/model/book.js";
import { groupBy } from "../core/model/collections.js";
import { type Diagnostic, distinct, error } from "../core/model/diagnostic.js";

export const NEWLY_BROKEN = ["always-raises", "missing-template", "missing-macro"];

const NONE: Faults = { raising: [], links: [], calls: [] };

/** The items of `all` that `known` lacks, counting repeats. */
function subtract<T>(all: readonly T[], known: readonly T[], keyOf: (item: T) => string): T[] {
  const left = groupBy(known, keyOf);
  return all.filter((item) => left.get(keyOf(item))?.pop() === undefined);
}

const isFound = ({ targets }: Link): boolean => targets.length > 0;
const isMissing = (link: Link): boolean => !isFound(link);

/**
 * A name with no file may be one that only the application's loader knows. So it counts only where the change loses a file: the name
 * was found before, or it has taken the place of one that was.
 */
function findLostLinks(before: Faults, after: Faults, files: readonly string[]): Diagnostic[] {
  const lost = subtract(before.links.filter(isFound), after.links.filter(isFound), ({ targets }) => targets.join());
  const isLoss = (link: Link): boolean =>
    lost.some(({ name, file }) => name === link.name || file === link.file || !files.includes(file));
  const known = new Set(before.links.filter(isMissing).map(({ name }) => name));
  return after.links.filter((link) => isMissing(link) && !known.has(link.name) && isLoss(link)).map(describeMissing);
}

/** Likewise, a function may be the application's own, unless a template defined it until now. */
function findLostMacros(before: Faults, after: Faults): Diagnostic[] {
  const defined = new Set(before.calls.filter(({ isDefined }) => isDefined).map(({ name }) => name));
  const fix = "Correct the call, or put the macro or its import back.";
  return after.calls
    .filter(({ name, isDefined }) => !isDefined && defined.has(name))
    .map(({ name, file, line }) => error("missing-macro", `The macro \`${name}\` is gone.`, { file, line, fix }));
}

/**
 * The errors that the application would raise on after a change to a prompt, and did not before. `before` is undefined for a new
 * prompt. A prompt that does not load has its own errors, and gives none here.
 */
export function findNewlyBroken(before: Prompt | undefined, after: Prompt): Diagnostic[] {
  if (after.errors.length > 0) return [];
  const [old, fresh] = [before ? findFaults(before) : NONE, findFaults(after)];
  return distinct([
    // Neither a new line nor a new file name makes a fault new.
    ...subtract(fresh.raising, old.raising, ({ message }) => message),
    ...findLostLinks(old, fresh, after.files),
    ...findLostMacros(old, fresh),
  ]).map((fault) => ({ ...fault, severity: "error" }));
}
