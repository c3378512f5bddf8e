// The words in which every report describes an edit.
import { sameItems } from "../../core/model/collections.js";
import { count, listSome, shorten, spellNumber } from "../../core/model/wording.js";
import { isChanged } from "../text/hunks.js";
import type { Edit, Partly, Reach, VariantCount } from "./result.js";

/** Makes the user's text safe in a report's medium. */
export type Quote = (text: string) => string;

/** Without `--all`: so many prompts are named, and a longer command is left out. */
const BRIEF = { prompts: 3, command: 160, sample: 80 };

/** `when a`, `when b` and `for each x in y` become `when a and b, for each x in y`. */
export function joinConditions(conditions: readonly string[]): string {
  const isTest = (text: string | undefined): boolean => text?.startsWith("when ") === true;
  return conditions
    .map((text, at) =>
      at === 0 ? text : isTest(text) && isTest(conditions[at - 1]) ? ` and ${text.slice(5)}` : `, ${text}`,
    )
    .join("");
}

/** Edits that follow each other in one file and reach the same prompts, so that their reach is said once. */
export interface Section {
  edits: Edit[];
  reach: Reach[];
}

export function listSections(edits: readonly Edit[]): Section[] {
  const sections: Section[] = [];
  const keysOf = ({ reach, file, files }: Edit): string[] => [
    file,
    ...files,
    ...reach.map(({ prompt, when, isPartial }) => (isPartial ? "" : prompt + when)).filter(Boolean),
  ];
  for (const edit of edits) {
    const last = sections.at(-1);
    if (last && sameItems(keysOf(last.edits[0] as Edit), keysOf(edit))) last.edits.push(edit);
    else sections.push({ edits: [edit], reach: edit.reach.filter(({ isPartial }) => !isPartial) });
  }
  return sections;
}

const LABELS: Partial<Record<Edit["kind"], string>> = { text: "", moved: "moved here", source: "as written" };

/** What stands after an edit's file and line: its kind and its conditions. */
export function describeEdit({ kind, when }: Pick<Edit, "kind" | "when">): string {
  return [LABELS[kind] ?? kind, when].filter(Boolean).join(", ");
}

/** The name of an example joins its values with commas, and a large number has them too. */
const spaceOut = (name: string): string => name.replace(/,(?!\d{3}\b)/g, ", ");

/** What an example shows that the edit's own lines do not. */
export function describeExample({ kind, example }: Edit, quote: Quote): string | undefined {
  if (!example) return kind === "source" ? undefined : "No example was found, which is no proof that nothing changes.";
  const values = example.isWritten ? `the case ${quote(example.case)}` : quote(spaceOut(example.case));
  if (example.refusedBy)
    return `The ${example.refusedBy === "after" ? "new" : "old"} version refuses an input that the other takes: ${values}`;
  if ((kind !== "condition" && kind !== "loop") || example.effect.length === 0) return undefined;
  const rows = example.effect.filter(isChanged);
  const [gains, loses] = (["added", "removed"] as const).map((side) =>
    rows
      .filter((row) => row.kind === side)
      .flatMap(({ pieces }) => (pieces.length > 1 ? pieces.filter(({ changed }) => changed) : pieces))
      .map(({ text }) => text.trim())
      .filter(Boolean),
  ) as [string[], string[]];
  const verb = gains.length > 0 && loses.length > 0 ? "Differs" : gains.length > 0 ? "Now sent" : "No longer sent";
  const isLegible = example.case !== "default" && !/[«…]/.test(example.case);
  const where = example.isWritten ? `in ${values}` : isLegible ? `with, for example, ${values}` : "for some inputs";
  const sample =
    kind === "loop" && (gains.length === 0 || loses.length === 0)
      ? `: ${quote(shorten([...gains, ...loses].join(" "), BRIEF.sample))}`
      : "";
  return `${verb} ${where}${sample}`;
}

/** Such as `Reaches 7 prompts: answer, quote, triage and 4 more`. */
export function describeReach({ edits, reach }: Section, quote: Quote, listsAll = false): string {
  const { file, files } = edits[0] as Edit;
  const names = reach
    .slice(0, listsAll ? undefined : BRIEF.prompts + 1)
    .map(({ prompt, when }) => (when ? `${quote(prompt)} (${quote(when)})` : quote(prompt)));
  const isCut = !listsAll && reach.length > BRIEF.prompts + 1;
  const list = isCut
    ? `${names.slice(0, -1).join(", ")} and ${spellNumber(reach.length - BRIEF.prompts)} more`
    : names.join(", ");
  const through = files.includes(file) ? "" : `, through ${listSome(files.map(quote), BRIEF.prompts)}`;
  return `Reaches ${count(reach.length, "prompt")}${through}: ${list}`;
}

/** The command for an edit that no written case shows. A long one is given only with `listsAll`. */
export function commandFor({ example }: Edit, listsAll = false): string | undefined {
  return example && (listsAll || (!example.isWritten && example.command.length <= BRIEF.command))
    ? example.command
    : undefined;
}

export function describeCount({ changed, total, method }: VariantCount): string {
  const whole = count(total, "variant");
  if (method !== "all") return `${spellNumber(changed)} of the ${whole} compared`;
  if (changed < total) return `${spellNumber(changed)} of ${whole}`;
  return total === 1 ? "its one variant" : `all ${whole}`;
}

/** For one prompt: its name, the conditions and variants in which the edit appears, and the cases that show it. */
export function tabulateReach({ prompt, when, cases, variants }: Reach): [string, string, string] {
  const where = [when, variants && !variants.sampled && describeCount(variants)].filter(Boolean).join(": ");
  const names = cases.map((each) => (each.context ? `for example ${spaceOut(each.case)}` : each.case));
  return [prompt, where, listSome(names, 4)];
}

/** Holds no text of the user's. */
export function describePartly({ method, contexts, tried }: Partly): string {
  const size = contexts < 1e15 ? spellNumber(contexts) : "over 10^15";
  const cover = method === "pairs" ? "pair of values" : "value";
  return `has ${size} contexts, too many to compare them all. The ${spellNumber(tried)} compared cover every rule and every ${cover}.`;
}
