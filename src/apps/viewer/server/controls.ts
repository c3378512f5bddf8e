import { type Axis, findAxes } from "../../../analysis/space/axes.js";
import { shapeOf } from "../../../core/logic/inputs.js";
import { ITEM } from "../../../core/logic/places.js";
import { kindOf, newShape, type Shape } from "../../../core/logic/shape.js";
import { isVerbatim, type Prompt } from "../../../core/model/book.js";
import { unique } from "../../../core/model/collections.js";
import { type Param, SPECIAL } from "../../../core/model/params.js";
import { conditionsOf, isSampled } from "../../../core/model/traits.js";
import { listSome } from "../../../core/model/wording.js";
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
  /** Its value is a list, a mapping or a number, and is typed as JSON. */
  isJson?: boolean;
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

function describeShape(shape: Shape): string {
  const names = ({ members }: Shape): string[] => [...members.keys()].filter((step) => typeof step === "string");
  const [kind, item] = [kindOf(shape), shape.members.get(ITEM)];
  if (kind === "number") return "A number.";
  const inner = names(kind === "list" ? (item ?? newShape()) : shape);
  const noun = kind === "list" ? `A JSON list${inner.length > 0 ? " of objects" : ""}` : "A JSON object";
  return `${noun}${inner.length > 0 ? ` with ${listSome(inner)}` : ""}.`;
}

/** For a variable that is known only by how it is used. */
function inferControl(key: string, shape: Shape): Control {
  const kind = kindOf(shape);
  if (kind !== "text" && kind !== "flag") return { key, label: key, hint: describeShape(shape), isJson: true };
  const named = unique(shape.values.filter((value) => typeof value === "string"));
  const values: unknown[] = kind === "flag" ? [true, false] : named;
  if (kind === "text" && shape.uses.has("printed"))
    return { key, label: key, hint: named.length > 0 ? `It is compared with ${listSome(named)}.` : undefined };
  return {
    key,
    label: key,
    options: values.length > 0 ? values.map((value) => ({ label: spellValue(value), value })) : undefined,
  };
}

/** A registry's sections have cards instead. */
export function listControls(prompt: Prompt): Control[] {
  if (isSampled(prompt) || prompt.errors.length > 0) return [];
  const shapes = isVerbatim(prompt) ? shapeOf(prompt).members : undefined;
  const axes = shapes ? [] : findAxes([prompt]);
  const keys = unique([
    ...axes.map(({ key }) => key),
    ...(shapes ? [...shapes.keys()].map(String) : variablesOf(prompt)),
    ...(prompt.tags?.length ? [SPECIAL.tag] : []),
  ]);
  return keys
    .filter((key) => prompt.kind !== "registry" || LABELS.has(key))
    .map((key) => {
      const param = prompt.params?.find(({ name }) => name === key);
      const shape = param ? undefined : shapes?.get(key);
      if (shape) return inferControl(key, shape);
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
