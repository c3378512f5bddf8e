import type { Registry } from "../../model/book.js";
import { own, unique } from "../../model/collections.js";
import type { Context } from "../../model/context.js";
import { isRecord, printValue } from "../../model/context.js";
import { warning } from "../../model/diagnostic.js";
import type { Section, StateMap } from "../../model/registry.js";
import { didYouMean, findNearMiss, listSome } from "../../model/wording.js";
import type { Job } from "../job.js";
import { toBoolean } from "../params/convert.js";

// State that assembly would pass over, while the caller believes that it has an effect.

interface Fault {
  message: string;
  fix: string;
}

const MAPS: readonly StateMap[] = ["selections", "array_modes", "section_random", "sliders", "slider_random"];
const MODE = /^(?:all|none|index(?::\s*\+?\d+\s*)?|random(?::\s*\+?\d+\s*)?)$/;

/** Whether it asks for nothing, so that to pass over it loses nothing. */
function isEmpty(value: unknown): boolean {
  if (isRecord(value)) return Object.values(value).every(isEmpty);
  return value === undefined || /^(?:|null|false|\[\]|all)$/.test(printValue(value));
}

/** What a map holds, nested or under flat keys. */
function listEntries(context: Context, map: string): [string, unknown][] {
  const nested = own(context, map);
  const flat = Object.entries(context).flatMap(([key, value]): [string, unknown][] =>
    key.startsWith(`${map}.`) ? [[key.slice(map.length + 1), value]] : [],
  );
  return [...Object.entries(isRecord(nested) ? nested : {}), ...flat].filter(([, value]) => !isEmpty(value));
}

function describeUnknown(what: string, name: string, known: readonly string[]): Fault {
  return {
    message: `${what}, so it has no effect.`,
    fix: didYouMean(name, known) ?? `There are: ${listSome(known) || "none"}.`,
  };
}

function checkMode({ name, items }: Section, field: string, mode: unknown): Fault[] {
  const key = `array_modes.${name}.${field}`;
  const lists = unique(
    items.flatMap(({ fields }) => Object.keys(fields).filter((each) => Array.isArray(fields[each]))),
  );
  if (isEmpty(mode)) return [];
  if (!lists.includes(field)) return [describeUnknown(`\`${key}\` names no list`, field, lists)];
  const text = printValue(mode);
  if (MODE.test(text)) return [];
  const fix = MODE.test(text.toLowerCase())
    ? `Write \`${text.toLowerCase()}\`.`
    : "The modes are all, none, index:N and random:K.";
  return [{ message: `\`${key}\` is \`${text}\`, which is no mode.`, fix }];
}

function checkValue(map: StateMap, section: Section, field: string, value: unknown): Fault[] {
  if (map === "array_modes" && field !== "") return checkMode(section, field, value);
  if (map === "array_modes" && isRecord(value))
    return Object.entries(value).flatMap(([each, mode]) => checkMode(section, each, mode));
  const text = printValue(value);
  const wanted =
    map === "array_modes"
      ? "a mode for each field"
      : map === "sliders"
        ? Number.isNaN(Number(text)) && "a number"
        : map !== "selections" && typeof toBoolean(text) !== "boolean" && "true or false";
  return wanted
    ? [{ message: `\`${map}.${section.name}\` is \`${text}\`, so it has no effect.`, fix: `Give it ${wanted}.` }]
    : [];
}

function checkMap({ sections }: Registry, context: Context, map: StateMap): Fault[] {
  return listEntries(context, map).flatMap(([path, value]) => {
    const section = sections.find(({ name }) => path === name || path.startsWith(`${name}.`));
    if (section) return checkValue(map, section, path.slice(section.name.length + 1), value);
    const names = sections.map(({ name }) => name);
    return [describeUnknown(`\`${map}.${path}\` names no section`, path.split(".")[0] ?? "", names)];
  });
}

function checkVariables({ sections }: Registry, context: Context): Fault[] {
  const known = sections.flatMap(({ name, variables, items }) =>
    [...variables, ...items.flatMap(({ fragments }) => fragments.flatMap(({ variable }) => variable ?? []))].map(
      (variable) => `${name}::${variable}`,
    ),
  );
  return listEntries(context, "template_vars")
    .filter(([key]) => !known.includes(key))
    .map(([key]) => describeUnknown(`\`template_vars.${key}\` names no variable of a section`, key, unique(known)));
}

function checkMapNames({ sections }: Registry, context: Context): Fault[] {
  return Object.keys(context).flatMap((key) => {
    const [head = ""] = key.split(".");
    const meant = key === head && !isRecord(context[key]) ? undefined : findNearMiss(head, [...MAPS, "template_vars"]);
    if (
      meant === undefined ||
      MAPS.includes(head as StateMap) ||
      sections.some(({ variables }) => variables.includes(head))
    )
      return [];
    return [describeUnknown(`\`${head}\` is no part of the state`, head, [meant])];
  });
}

export function checkState(prompt: Registry, { context, options, warnings }: Job): void {
  if (options.lenient) return;
  const report = (faults: readonly Fault[], line: number): void => {
    for (const { message, fix } of faults)
      warnings.push({ ...warning("unknown-state", message, { file: prompt.file, line, fix }), hole: true });
  };
  const given = MAPS.flatMap((map) => checkMap(prompt, context, map));
  report([...checkMapNames(prompt, context), ...given, ...checkVariables(prompt, context)], 1);
  for (const section of prompt.sections) {
    const { array_modes: modes } = section.saved;
    if (isRecord(modes)) report(checkValue("array_modes", section, "", modes), section.line);
  }
}
