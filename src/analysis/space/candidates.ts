import type { Prompt, Registry } from "../../core/model/book.js";
import { own, remember } from "../../core/model/collections.js";
import { isRecord } from "../../core/model/context.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import { type Param, SPECIAL } from "../../core/model/params.js";
import type { Section } from "../../core/model/registry.js";
import { openKey } from "../../core/model/sections.js";
import { ENGINES } from "../../core/render/engines.js";
import { findWants } from "../../core/render/params/check.js";
import { convert, standInFor } from "../../core/render/params/convert.js";
import { isOn, keyOf } from "../../core/render/registry/state.js";
import { placeholderFor } from "../../core/render/template.js";
import { type Usage, usageOf } from "../../core/render/usage.js";

/** What one prompt has to say of a key, beyond its rules. */
export interface Candidates {
  /** The value that holds if the key is unset. */
  unset?: unknown;
  /** Whether anything but a rule depends on it. */
  isRead: boolean;
  /** The values worth trying, given those that conditions name. */
  list(named: readonly string[]): unknown[];
}

function toCandidates(values: unknown[], unset?: unknown): Candidates {
  return { unset, isRead: true, list: (named) => [...values, ...named] };
}

function isValid(param: Param, value: unknown): boolean {
  try {
    return findWants(param, value, ENGINES).length === 0;
  } catch (thrown) {
    if (thrown instanceof PromptbookError) return false;
    throw thrown;
  }
}

function candidatesForParam(param: Param, usage: Usage, isRead: boolean): Candidates {
  const { name, type, enum: allowed, required, fromRun } = param;
  const unset = param.default ?? (required || fromRun ? standInFor(param) : undefined);
  const list = (named: readonly string[]): unknown[] => {
    const compared = [...(allowed ?? usage.compared.get(name) ?? []), ...(allowed ? [] : named)];
    const isOpen = !allowed && type !== "boolean";
    const empty = { string: "", json: "", array: [], integer: 0, float: 0, object: {}, boolean: false }[type];
    const candidates = [
      ...compared.map((value) => (type === "array" ? [value] : convert(type, value))),
      ...(type === "boolean" ? [true, false] : []),
      ...(unset !== undefined && usage.tested.has(name) && compared.length === 0 ? [empty] : []),
    ];
    const differs = unset === undefined || usage.tested.has(name) || compared.length > 0;
    return [...candidates.filter((value) => isValid(param, value)), ...(isOpen && differs ? [standInFor(param)] : [])];
  };
  return { unset, isRead, list };
}

function candidatesForVariables(prompt: Prompt): [string, Candidates][] {
  const usage = usageOf(prompt);
  const { params = [] } = prompt;
  const bag = prompt.kind === "document" ? prompt.bag?.name : undefined;
  const read = new Set(usage.uses.map(({ name, path }) => (name === bag ? (path.split(".")[1] ?? name) : name)));
  const undeclared = [...new Set([...usage.tested, ...usage.compared.keys()])].flatMap(
    (path): [string, Candidates][] => {
      const [root = "", ...members] = path.split(".");
      if (
        usage.locals.has(root) ||
        root === bag ||
        members.at(-1) === "length" ||
        params.some(({ name }) => name === path)
      )
        return [];
      const compared = usage.compared.get(path) ?? [];
      // The members of a placeholder are placeholders, and so true already.
      return [
        [
          path,
          toCandidates(compared.length > 0 ? compared : members.length > 0 ? [false, true] : [placeholderFor(path)]),
        ],
      ];
    },
  );
  const declared = params.map((param): [string, Candidates] => [
    param.name,
    candidatesForParam(param, usage, read.has(param.name) || read.has(bag ?? "")),
  ]);
  return [...declared, ...undeclared];
}

function candidatesForSection(section: Section): [string, Candidates][] {
  const { name, items, pickOne, saved, defaults } = section;
  const keys = items.flatMap((item) => keyOf(item) ?? []);
  const asList = (key: string): unknown => (/,|^[\s[]|\s$/.test(key) ? [key] : key);
  const selection = pickOne
    ? toCandidates(keys, keys.find((key) => key === saved.selections) ?? keys[0])
    : toCandidates([...keys.map(asList), "[]"], (Array.isArray(saved.selections) && saved.selections.join()) || "[]");
  const modes = Object.entries(isRecord(saved.array_modes) ? saved.array_modes : {});
  const conditions = items.flatMap(({ fragments }) => fragments.flatMap(({ variable }) => variable ?? []));
  return [
    [`selections.${name}`, selection],
    ...(isOn({}, "section_random", section)
      ? [[`section_random.${name}`, toCandidates([false], true)] as [string, Candidates]]
      : []),
    // Only with all of a pool in view does an edit show in an entry that the seed did not draw.
    ...modes.map(([field, mode]): [string, Candidates] => [
      `array_modes.${name}.${field}`,
      toCandidates(["all"], mode),
    ]),
    ...conditions
      .filter((variable) => !own(defaults, variable))
      .map((variable): [string, Candidates] => [variable, toCandidates([placeholderFor(variable)])]),
  ];
}

function candidatesForState({ routes, sections }: Registry): [string, Candidates][] {
  return [[SPECIAL.route, toCandidates(Object.keys(routes))], ...sections.flatMap(candidatesForSection)];
}

/** Each tag, and each summarised section opened. */
function candidatesForForms(prompt: Prompt): [string, Candidates][] {
  const summarised = Object.entries(prompt.kind === "composition" ? prompt.fragments : {}).filter(
    ([, { visibility }]) => visibility,
  );
  const tags = (prompt.tags ?? [])
    .filter(({ patches, errors }) => patches.length > 0 && errors.length === 0)
    .map(({ name }) => name);
  return [
    ...summarised.map(([id]): [string, Candidates] => [openKey(id), toCandidates([true])]),
    [SPECIAL.tag, toCandidates(tags)],
  ];
}

const known = new WeakMap<Prompt, Map<string, Candidates>>();

export function candidatesOf(prompt: Prompt): Map<string, Candidates> {
  return remember(
    known,
    prompt,
    () =>
      new Map([
        ...(prompt.kind === "registry" ? candidatesForState(prompt) : candidatesForVariables(prompt)),
        ...candidatesForForms(prompt),
      ]),
  );
}
