// An edit after which the application would raise.

import { describeMissing, type Faults, findFaults, type Link } from "../analysis/faults/faults.js";
import type { Prompt } from "../core/model/book.js";
import { groupBy } from "../core/model/collections.js";
import { listComputed } from "../core/model/computed.js";
import { type Diagnostic, distinct, error, findNew, isError } from "../core/model/diagnostic.js";
import { tryCase } from "../core/render/cases.js";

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

/** A computed name still finds its other files, so only a fixture can show that it needs one which is gone. */
function findLostChoices(before: Prompt, after: Prompt): Diagnostic[] {
  const lost = before.files.filter((file) => !after.files.includes(file));
  return (lost.length > 0 ? after.fixtures : []).flatMap((item) => {
    const [old, fresh] = [before, after].map((prompt) => tryCase(prompt, item, { brief: true }).rendered);
    const name = old?.spans.find(({ file }) => lost.includes(file))?.file;
    if (!old || !fresh || name === undefined) return [];
    const holes = findNew(old.trace.warnings, fresh.trace.warnings).filter(({ code }) => code === "unknown-call");
    return holes.slice(0, 1).map(({ file = after.file, line = 1 }) => describeMissing({ name, file, line }));
  });
}

/** A file that a computed name could mean may be no template at all. Its errors count if it was one until now. */
function findSpoiltChoices(before: Prompt, after: Prompt): Diagnostic[] {
  const listFaults = (prompt: Prompt): Diagnostic[] =>
    listComputed(prompt).flatMap(({ faults }) => faults.filter(isError));
  const sound = new Set(before.files);
  for (const { file = "" } of listFaults(before)) sound.delete(file);
  return listFaults(after).filter(({ file = "" }) => sound.has(file));
}

/**
 * The errors that the application would raise on after a change to a prompt, and did not before. `before` is undefined for a new
 * prompt. A prompt that does not load has its own errors, and gives none here.
 */
export function findNewlyBroken(before: Prompt | undefined, after: Prompt): Diagnostic[] {
  if (after.errors.length > 0) return [];
  const [old, fresh] = [before ? findFaults(before) : NONE, findFaults(after)];
  const isComputed = before !== undefined && listComputed(before).length > 0;
  const spoilt = isComputed ? findSpoiltChoices(before, after) : [];
  if (spoilt.length > 0) return distinct(spoilt);
  const links = findLostLinks(old, fresh, after.files);
  return distinct([
    // Neither a new line nor a new file name makes a fault new.
    ...subtract(fresh.raising, old.raising, ({ message }) => message),
    ...(isComputed && links.length === 0 ? findLostChoices(before, after) : links),
    ...findLostMacros(old, fresh),
  ]).map((fault) => ({ ...fault, severity: "error" }));
}
