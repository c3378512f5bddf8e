// Compares all of a prompt that is neither text nor rules: its parameters, tools, schema and settings.
import { textsOf } from "../../../analysis/kinds/index.js";
import { spellData, spellParam } from "../../../analysis/outline/data.js";
import type { Path } from "../../../analysis/outline/texts.js";
import { withMember } from "../../../analysis/search/invert.js";
import { startOf } from "../../../analysis/search/start.js";
import { listNear, resize } from "../../../analysis/search/values.js";
import type { Prompt } from "../../../core/model/book.js";
import { own, sameItems, unique } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { isRecord } from "../../../core/model/context.js";
import type { Details } from "../../../core/model/diagnostic.js";
import type { Param } from "../../../core/model/params.js";
import { SPECIAL } from "../../../core/model/params.js";
import { packJson } from "../../../core/model/spelled.js";
import { type Gate, spellGates } from "../../../core/model/workflow.js";
import { setIn } from "../../../core/render/tags.js";
import { placeholderFor } from "../../../core/render/template.js";
import { diffTexts, plainRow, type Row } from "../../text/hunks.js";
import { suggestWhole } from "../evidence/suggest.js";
import { pairByName } from "../pairs.js";
import type { Sides } from "../result.js";
import type { Change } from "./change.js";

/** What is sent as it stands, wherever it is sent at all. */
const SENT =
  /(?:^|\.)(?:generation|extras|output|tools|examples|criteria)(?:\.|$)|(?:^|\.)(?:text|guidance|name|title)$/;

const WORDING = /(?:^|\.)(?:text|guidance):$/;

interface Difference {
  at: Path;
  before: unknown;
  after: unknown;
}

function listDifferences(before: unknown, after: unknown, at: Path): Difference[] {
  if (packJson([before]) === packJson([after])) return [];
  const whole = [{ at, before, after }];
  // A gate whose file comes or goes is one change, and not one for each of its fields.
  const listMissing = (gates: unknown): string =>
    String((gates as Gate[] | undefined)?.map(({ isMissing }) => isMissing));
  if (at.join() === "gates" && listMissing(before) !== listMissing(after)) return whole;
  if (Array.isArray(before) && Array.isArray(after))
    return before.length === after.length
      ? after.flatMap((item, place) => listDifferences(before[place], item, [...at, place]))
      : whole;
  if (!isRecord(before) || !isRecord(after)) return whole;
  const [old, fresh] = [Object.keys(before), Object.keys(after)];
  if (
    !sameItems(
      old.filter((key) => fresh.includes(key)),
      fresh.filter((key) => old.includes(key)),
    )
  )
    return whole;
  const inner = unique([...fresh, ...old]).flatMap((key) =>
    listDifferences(own(before, key), own(after, key), [...at, key]),
  );
  return inner.length > 0 ? inner : whole;
}

const getIn = (value: unknown, at: Path): unknown =>
  at.reduce((inner, key) => (inner as Record<string, unknown> | undefined)?.[key], value);

/** With the names of items in place of their numbers. */
function namePath(holder: object, at: Path): string {
  const nameOf = (key: string | number, depth: number): unknown => {
    const { id, name, label } = ((typeof key === "number" && getIn(holder, at.slice(0, depth + 1))) || {}) as Context;
    return [id, name, label].find((each) => typeof each === "string") ?? (typeof key === "number" ? key + 1 : key);
  };
  return at
    .map(nameOf)
    .join(".")
    .replace(/^extras\./, "")
    .replace(/^generation\./, "settings.");
}

/** Wording, and any text of several lines, is shown as it is sent. Any other value is shown as in the outline. */
function showValues(label: string, before: unknown, after: unknown): Row[] {
  const values = [before ?? "", after ?? ""];
  if (values.every((value) => typeof value === "string") && (WORDING.test(label) || values.join("").includes("\n")))
    return [plainRow("context", label), ...diffTexts(values[0] as string, values[1] as string, true)];
  if (label === "gates:") {
    const [old = "", fresh = ""] = [before, after].map((gates) =>
      spellGates((gates ?? []) as Gate[], { showsMissing: true }),
    );
    if (old !== fresh) return diffTexts(old, fresh, true);
  }
  const spell = (value: unknown): string => (value === undefined ? "" : spellData(label, value).join("\n"));
  return diffTexts(spell(before), spell(after), true);
}

/** The values of the keys that pick among gates, routes and a registry's items. */
function* suggestStates(prompts: Sides<Prompt>, start: Context): Iterable<Context> {
  const sides = [prompts.after, prompts.before];
  yield start;
  const gates = sides.flatMap((side) => [side, ...(side.stepPrompts ?? [])]).flatMap((each) => each.gates ?? []);
  for (const framework of unique(gates.flatMap(({ frameworks }) => (frameworks ? [...frameworks, "other"] : []))))
    yield { ...start, [SPECIAL.framework]: framework };
  const sources = sides.flatMap(({ steps = [] }) => steps.flatMap(({ inputs }) => Object.entries(inputs).flat()));
  if (sources.length > 0)
    yield { ...Object.fromEntries(sources.map((name) => [name, placeholderFor(name)])), ...start };
  for (let seed = 1; prompts.after.kind === "registry" && seed <= 20; seed++)
    yield { ...start, [SPECIAL.seed]: String(seed) };
}

/** Of the fields of a prompt, or of one of its fragments. `holders` are those objects, and `base` leads to the new one. */
export function compareData(
  prompts: Sides<Prompt>,
  holders: Sides<{ file: string }>,
  data: Sides<Context>,
  base: Path = [],
  seed: () => Context = () => ({}),
): Change[] {
  return listDifferences(data.before, data.after, []).map(({ at, before, after }) => {
    const holder = after === undefined ? holders.before : holders.after;
    const around = at.map((_, depth) => getIn(holder, at.slice(0, at.length - depth))).filter(isRecord);
    const place = around.find(({ line }) => typeof line === "number" || at[0] === "scriptFiles") as Details | undefined;
    const label = `${namePath(holder, at)}:`;
    return {
      kind: "setting",
      place: packJson([label, before, after]),
      file: place?.file ?? holder.file,
      line: place?.line ?? 1,
      when: [],
      getRows: () => showValues(label, before, after),
      isPlain:
        SENT.test(at.join(".")) &&
        !(prompts.after.kind === "registry" && typeof (after ?? before) === "object" && at[0] === "sections"),
      isExact: () => true,
      suggest: () => suggestStates(prompts, { ...startOf(prompts.after), ...seed() }),
      isolate: () => ({
        before: setIn(prompts.after, [...base, ...at], getIn(holders.before, at)) as Prompt,
        after: prompts.after,
      }),
    };
  });
}

function listProbes(sides: readonly Param[], current: unknown): unknown[] {
  const sizes = sides.flatMap(({ minLength, maxLength }) => [minLength ?? [], maxLength ?? []].flat());
  return [
    undefined,
    current,
    ...sides.flatMap((param) => (param.enum ?? []).map((value) => (param.type === "array" ? [value] : value))),
    ...sides.flatMap(({ min, max }) => [min ?? [], max ?? []].flat()).flatMap(listNear),
    ...sizes.flatMap((size) => [size, size + 1, size - 1].map((length) => resize(current, length, "item"))),
    ...[
      "other",
      "007",
      "1.5",
      "-1",
      "yes",
      "a,b",
      "{}",
      "A",
      "a",
      "a b",
      "a-b",
      "a_b",
      "a@example.com",
      "2000-01-01",
      "é",
      "",
    ],
    ...[2, 3, 4, 5, 6, 8, 10, 20].flatMap((length) => ["a", "A", "1"].map((unit) => unit.repeat(length))),
  ];
}

export function compareParams(prompts: Sides<Prompt>): Change[] {
  return pairByName(prompts.before.params ?? [], prompts.after.params ?? []).flatMap(
    ([name, { before, after }]): Change[] => {
      const [old = "", fresh = ""] = [before, after].map((param) => param && spellParam(param));
      if (old === fresh) return [];
      const { file, line } = (after ?? before) as Param;
      const others = (prompts.after.params ?? []).filter((param) => param.name !== name);
      function* suggest(): Iterable<Context> {
        const start = { ...startOf(prompts.before), ...startOf(prompts.after) };
        const probes = listProbes([after ?? [], before ?? []].flat(), own(start, name) ?? after?.default ?? "a");
        const fixtures = [prompts.after, prompts.before].flatMap((side) => side.fixtures.slice(0, 3));
        for (const value of [...probes, ...fixtures.map(({ context }) => own(context, name))])
          yield withMember(start, [name], value) as Context;
        // A default may show only where a branch reads it.
        for (const text of textsOf(prompts.after))
          for (const context of suggestWhole(prompts.after, text))
            yield withMember(context, [name], undefined) as Context;
      }
      return [
        {
          kind: "setting",
          place: JSON.stringify([old, fresh]),
          file,
          line,
          when: [],
          getRows: () => diffTexts(old, fresh, true),
          isPlain: false,
          isExact: () => true,
          suggest,
          isolate: () => ({
            before: { ...prompts.after, params: before ? [...others, before] : others },
            after: prompts.after,
          }),
        },
      ];
    },
  );
}
