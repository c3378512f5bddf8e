import { shapeOf, standInsOf } from "../../core/logic/inputs.js";
import { standIn } from "../../core/logic/shape.js";
import type { Prompt } from "../../core/model/book.js";
import { own, remember } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Param } from "../../core/model/params.js";
import { conditionsOf } from "../../core/model/traits.js";
import { ENGINES } from "../../core/render/engines.js";
import { findWants } from "../../core/render/params/check.js";
import { convert, standInFor } from "../../core/render/params/convert.js";
import { resize } from "./values.js";

function isValid(param: Param, value: unknown): boolean {
  try {
    return findWants(param, convert(param.type, value), ENGINES).length === 0;
  } catch (thrown) {
    if (thrown instanceof PromptbookError) return false;
    throw thrown;
  }
}

/** Whether a prompt would take this for one of its variables. */
export function accepts({ params }: Prompt, name: string, value: unknown): boolean {
  const param = params?.find((each) => each.name === name);
  return (
    !param ||
    (value === undefined || value === null ? !param.required || param.default !== undefined : isValid(param, value))
  );
}

/** A value that a parameter takes, in the shape in which the templates use it. */
function standInForParam(prompt: Prompt, param: Param): unknown {
  const { name, type, minLength = 0, maxLength } = param;
  const shape = shapeOf(prompt).members.get(name);
  const used = shape && standIn(shape, name);
  const isShaped = type === "json" || (type === "array" ? Array.isArray(used) : type === "object" && isRecord(used));
  const plain = type === "object" ? {} : standInFor(param);
  const candidates = [
    ...(isShaped && used !== undefined ? [used] : []),
    plain,
    ...prompt.fixtures.map(({ context }) => own(context, name)),
    resize(isShaped ? used : plain, Math.min(Math.max(minLength, 1), maxLength ?? Number.POSITIVE_INFINITY), "item"),
    ...["a", "A", "1", "a@example.com", "2000-01-01"],
  ];
  return candidates.find((value) => value !== undefined && isValid(param, value)) ?? plain;
}

const starts = new WeakMap<Prompt, Context>();

/** Where a search starts: a value for every variable, but for those that have a default or that pick fragments. */
export function startOf(prompt: Prompt): Context {
  return remember(starts, prompt, () => {
    const picking = new Set(conditionsOf(prompt).map(({ key }) => key));
    const params = (prompt.params ?? []).filter((param) => param.default === undefined && !param.fromRun);
    return Object.fromEntries([
      ...Object.entries(standInsOf(prompt, true)).filter(([name]) => !picking.has(name)),
      ...params
        .filter(({ name, required }) => required || !picking.has(name))
        .map((param) => [param.name, standInForParam(prompt, param)]),
    ]);
  });
}
