import type { Registry } from "../../model/book.js";
import { own, unique } from "../../model/collections.js";
import { lookUpText } from "../../model/context.js";
import { warning } from "../../model/diagnostic.js";
import { SPECIAL } from "../../model/params.js";
import type { Item, Route, Text } from "../../model/registry.js";
import { didYouMean } from "../../model/wording.js";
import type { Draft, Job } from "../job.js";
import { trimPieces } from "../join.js";
import { seedOf } from "../random.js";
import { collapseBlankLines, combine, joinPieces, print, type Result, textOf } from "./blocks.js";
import { checkState } from "./check-state.js";
import { type Reading, SectionReader } from "./reader.js";
import { findNamed, parseToken, primaryField } from "./state.js";

const INJECTIONS = "runtime_injections";
const ENDINGS = "prompt_endings";

interface Placed {
  section: string;
  result: Result;
}

const isPool = (item: Item | undefined): boolean => Array.isArray(item?.fields.items);

function readWhole(reader: SectionReader, item: Item | undefined): Result | undefined {
  return reader.read(item, isPool(item) ? "items" : primaryField(reader.section));
}

function resolveToken(
  prompt: Registry,
  readers: Map<string, SectionReader>,
  job: Job,
  { text, line }: Text,
): Result | undefined {
  const warn = (problem: string, hole: boolean, fix?: string): undefined => {
    job.warnings.push({
      ...warning("unresolved-token", `The token \`${text}\` ${problem}.`, { file: prompt.file, line, fix }),
      hole,
    });
  };
  const { section, field, inner } = parseToken(prompt.sections, text);
  const reader = section && readers.get(section.name);
  if (!reader)
    return warn(
      "names no section",
      true,
      didYouMean(text.split(/[.[]/)[0] ?? "", readers.keys()) ?? "Add the section, or remove the token.",
    );
  if (text === "sentiment.scale") return reader.readScale();

  const { picked, single } = reader;
  if (inner !== undefined) {
    const key = resolveToken(prompt, readers, job, { text: inner, line });
    const item = key && findNamed(section, textOf(print(key)));
    return item ? readWhole(reader, item) : warn("finds no item", false);
  }
  if (field === undefined) {
    if (single) return readWhole(reader, picked[0]);
    if (picked.some(isPool)) warn("prints nothing of the pools that are picked", false, `Write \`${text}.items\`.`);
    return combine(picked.map((item) => reader.read(item, primaryField(section))));
  }
  if (single && picked[0] && Object.hasOwn(picked[0].fields, field)) return reader.read(picked[0], field);
  const combined = single ? undefined : combine(picked.map((item) => reader.read(item, field)));
  if (combined) return combined;
  const named = findNamed(section, field);
  if (named) return readWhole(reader, named);
  if (single && !isPool(picked[0])) return warn("finds no field and no item", false);
  return combine(picked.filter(isPool).map((item) => reader.read(item, "items")));
}

/** A list joins the headed list before it, unless it has another heading or one of them is an ending. */
function mergeLists(placed: readonly Placed[]): Placed[] {
  const merged: Placed[] = [];
  for (const { section, result } of placed) {
    const last = merged.at(-1);
    const joins =
      last?.result.entries &&
      last.result.heading &&
      result.entries &&
      ![section, last.section].includes(ENDINGS) &&
      (!result.heading || textOf(result.heading) === textOf(last.result.heading));
    if (joins) for (const entry of result.entries ?? []) last.result.entries?.push(entry);
    else merged.push({ section, result });
  }
  return merged;
}

/** A route's keys replace the top-level ones, one by one. */
export function applyRoute(prompt: Registry, name: string | undefined): Required<Route> {
  const route = (name === undefined ? undefined : own(prompt.routes, name)) ?? {};
  return {
    order: route.order ?? prompt.order ?? [],
    generation: { ...prompt.generation, ...route.generation },
    policy: { ...prompt.policy, ...route.policy },
  };
}

export function assemble(prompt: Registry, job: Job): Draft {
  const { order, generation } = applyRoute(prompt, lookUpText(job.context, SPECIAL.route));
  checkState(prompt, job);
  const reading: Reading = { job, file: prompt.file, draws: [], weight: 0 };
  const readers = new Map(prompt.sections.map((section) => [section.name, new SectionReader(section, reading)]));
  const injections = readers.get(INJECTIONS);
  const active = injections?.single === false ? injections.picked : [];

  const placed = order.flatMap((token): Placed[] => {
    const { section: { name: section = "" } = {}, field = "text" } = parseToken(prompt.sections, token.text);
    // An active injection's text goes at the end, so its token must not print it as well.
    const isKept = section === INJECTIONS ? field !== "text" : active.some(({ keeps }) => keeps.includes(section));
    const result = active.length === 0 || isKept ? resolveToken(prompt, readers, job, token) : undefined;
    return result ? [{ section, result }] : [];
  });
  const blocks = mergeLists(placed);
  const body = joinPieces(
    blocks.map(({ result }) => print(result)),
    (at) => (blocks[at]?.section === blocks[at - 1]?.section ? "\n" : "\n\n"),
  );
  const appended = active.map((item) => {
    const { text } = item.fields;
    return injections && text && !Array.isArray(text) ? injections.fill(text, item) : [];
  });
  const parts = [collapseBlankLines(body), ...appended]
    .map((pieces) => trimPieces(pieces, true))
    .filter(({ length }) => length > 0);
  const pieces = joinPieces(parts, "\n\n").filter(({ text }) => text !== "");
  return {
    blocks: pieces.length > 0 ? [{ id: "user", role: "user", pieces }] : [],
    extras: { settings: Object.keys(generation).length > 0 ? generation : undefined },
    trace: {
      finalOrder: unique(pieces.flatMap(({ fragment }) => fragment ?? [])),
      seed: seedOf(job.context),
      draws: reading.draws,
    },
  };
}
