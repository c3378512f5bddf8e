import { type Axis, findAxes } from "../../../analysis/space/axes.js";
import { conditionsOf, type Prompt } from "../../../core/model/book.js";
import { unique } from "../../../core/model/collections.js";
import { type Param, SPECIAL } from "../../../core/model/params.js";
import { spellValue } from "../../../core/render/params/check.js";
import { placeholderFor } from "../../../core/render/template.js";
import { variablesOf } from "../../../core/render/usage.js";

/** One key of the context. Without `options`, it takes any text. */
export interface Control {
  key: string;
  label: string;
  hint?: string;
  /** What holds while it is unset. */
  fallback?: string;
  options?: { label: string; value: unknown }[];
}

const LABELS = new Map<string, string>([
  [SPECIAL.tag, "Override tag"],
  [SPECIAL.route, "Route"],
]);

/** Undefined for a value that is free, and is an axis only by being set or not. */
function listValues(prompt: Prompt, key: string, param?: Param, axis?: Axis): unknown[] | undefined {
  if (param?.type === "boolean") return [true, false];
  if (param?.enum && param.type !== "array") return param.enum;
  const named = conditionsOf(prompt).flatMap((condition) => (condition.key === key ? condition.values : []));
  const offered = axis?.choices.slice(1).map(({ value }) => value) ?? [];
  const isFree =
    (param && named.length === 0) || offered.some((value) => spellValue(value).includes(placeholderFor(key)));
  if (isFree || offered.length === 0) return undefined;
  return [...new Map([...named, ...offered].map((value) => [spellValue(value), value])).values()];
}

/** A registry's sections have cards instead. */
export function listControls(prompt: Prompt): Control[] {
  if (prompt.kind === "code" || prompt.errors.length > 0) return [];
  const axes = findAxes([prompt]);
  const keys = unique([
    ...axes.map(({ key }) => key),
    ...variablesOf(prompt),
    ...(prompt.tags?.length ? [SPECIAL.tag] : []),
  ]);
  return keys
    .filter((key) => prompt.kind !== "registry" || LABELS.has(key))
    .map((key) => {
      const param = prompt.params?.find(({ name }) => name === key);
      const axis = axes.find((each) => each.key === key);
      const values = key === SPECIAL.tag ? prompt.tags?.map(({ name }) => name) : listValues(prompt, key, param, axis);
      const facts = [
        param?.required ? "Required." : "",
        param && !values && param.type !== "string" ? `Type: ${param.type}.` : "",
      ];
      return {
        key,
        label: LABELS.get(key) ?? key.replace(/^@open\./, "Open "),
        hint: [param?.description, ...facts].filter(Boolean).join(" ") || undefined,
        fallback: param?.default === undefined ? undefined : spellValue(param.default),
        options: values?.map((value) => ({ label: spellValue(value), value })),
      };
    });
}
