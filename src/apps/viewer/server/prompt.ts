import * as z from "zod";
import { outlineOf } from "../../../analysis/outline/outline.js";
import { generateCases } from "../../../analysis/space/generate.js";
import { hashText } from "../../../analysis/targets/target.js";
import { countMessages, partsCounted } from "../../../analysis/tokens/count.js";
import type { Case, Prompt, Rule } from "../../../core/model/book.js";
import { own } from "../../../core/model/collections.js";
import { type Context, toSortedJson } from "../../../core/model/context.js";
import type { Diagnostic } from "../../../core/model/diagnostic.js";
import { PromptbookError } from "../../../core/model/diagnostic.js";
import { findPrompt } from "../../../core/model/find-prompt.js";
import { countNewlines, partsSent, type Trace } from "../../../core/model/rendered.js";
import { traitsOf } from "../../../core/model/traits.js";
import { casesOf, findCase, renderCase, tryCase } from "../../../core/render/cases.js";
import { contextSchema } from "../../../formats/common/context.js";
import { type PairedRow, pairLines } from "../../../review/text/side-by-side.js";
import { blameRendered } from "../../../versions/history/blame.js";
import { locatePrompt } from "../../../versions/history/locate.js";
import type { Found } from "../../../versions/history/versions.js";
import { type Layout, layOut } from "./blocks.js";
import { type Card, listCards } from "./cards.js";
import { type Control, listControls } from "./controls.js";
import type { LiveProject } from "./live.js";
import { stampOf } from "./save.js";

/** One render: a case of a prompt, by default its first, and a context in place of that case's. */
export const shotSchema = z.object({
  prompt: z.string(),
  case: z.string().optional(),
  context: contextSchema.optional(),
});
export type Shot = z.output<typeof shotSchema>;

/** A context comes back from the page as JSON, in which a fixture's `10.50` is no longer a number. */
function keepUnchanged(written: Context, sent: Context): Context {
  const isSame = (key: string): boolean => toSortedJson(own(written, key)) === toSortedJson(own(sent, key));
  return Object.fromEntries(Object.keys(sent).map((key) => [key, own(isSame(key) ? written : sent, key)]));
}

export async function findShot(live: LiveProject, shot: Shot): Promise<Found & { item: Case }> {
  const { book } = await live.load();
  const prompt = findPrompt(book, shot.prompt);
  const written = casesOf(prompt);
  const base =
    written.find(({ name }) => name === (shot.case ?? name)) ??
    findCase(prompt, [...written, ...generateCases(prompt)], shot.case ?? "default");
  // As in a generated case, what is needed and unset shows as a placeholder.
  const item: Case = shot.context
    ? { name: base.name, origin: "generated", context: keepUnchanged(base.context, shot.context), errors: [] }
    : base;
  return { book, prompt, item };
}

export interface PromptFacts extends Pick<Prompt, "name" | "file" | "description" | "version" | "kind"> {
  cases: Pick<Case, "name" | "origin" | "context">[];
  controls: Control[];
  rules: Rule[];
}

export async function describePrompt(live: LiveProject, query: string): Promise<PromptFacts> {
  const prompt = findPrompt((await live.load()).book, query);
  const { name, file, description, version, kind } = prompt;
  const cases = [...casesOf(prompt), ...generateCases(prompt)].map(({ errors, file: _, ...item }) => item);
  const rules = traitsOf(prompt).rules;
  return { name, file, description, version, kind, cases, controls: listControls(prompt), rules };
}

/** A broken prompt has none. */
export async function outlinePrompt(live: LiveProject, query: string): Promise<string> {
  const prompt = findPrompt((await live.load()).book, query);
  if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
  return outlineOf(prompt);
}

export interface Picture {
  errors: Diagnostic[];
  layout?: Layout;
  trace?: Trace;
  /** Of the text, for a request that points into it. */
  textHash?: string;
  registry?: { cards: Card[]; stamp: string };
}

export async function renderShot(live: LiveProject, shot: Shot): Promise<Picture> {
  const { book, prompt, item } = await findShot(live, shot);
  const { rendered, errors = [] } = tryCase(prompt, item);
  const registry =
    prompt.kind === "registry" && prompt.errors.length === 0
      ? {
          cards: listCards(book, prompt, item.context, rendered?.trace.draws),
          stamp: stampOf(own(book.sources, prompt.file)),
        }
      : undefined;
  return {
    errors,
    registry,
    ...(rendered && { layout: layOut(prompt, rendered), trace: rendered.trace, textHash: hashText(rendered.text) }),
  };
}

type Source = Omit<Awaited<ReturnType<typeof blameRendered>>[number], "text">;

/** Where a stretch of the text was written: one entry for each run of lines with the same file and commit. */
export async function traceStretch(live: LiveProject, shot: Shot, start: number, end: number): Promise<Source[]> {
  const { item, ...found } = await findShot(live, shot);
  const rendered = renderCase(found.prompt, item);
  const lines = await blameRendered(live.project, found, rendered, false);
  return lines
    .slice(countNewlines(rendered.text, 0, start), countNewlines(rendered.text, 0, end) + 1)
    .filter(
      ({ file }, at, all) => file !== null && (file !== all[at - 1]?.file || all[at]?.commit !== all[at - 1]?.commit),
    );
}

export interface Comparison {
  rows: PairedRow[];
  sides: { tokens?: number; errors: Diagnostic[] }[];
}

/** A side at a revision takes today's context, so that only the prompt differs. */
export async function compareShots(
  live: LiveProject,
  shots: readonly (Shot & { revision?: string })[],
): Promise<Comparison> {
  const sides = [];
  for (const shot of shots) {
    const { item, prompt: today } = await findShot(live, shot);
    const { revision } = shot;
    const locate = (): Promise<Found> => locatePrompt(live.project, today.name, revision, "prompt");
    const { prompt } = revision ? await live.once(`${today.name}\n${revision}`, locate) : { prompt: today };
    const { rendered, errors = [] } = tryCase(prompt, item);
    const lines = rendered
      ? partsSent(rendered).flatMap(({ role, content }) => [`=== ${role} ===`, ...content.split("\n")])
      : [];
    sides.push({ lines, side: { errors, tokens: rendered && countMessages(partsCounted(rendered)) } });
  }
  return { rows: pairLines(sides[0]?.lines ?? [], sides[1]?.lines ?? []), sides: sides.map(({ side }) => side) };
}
