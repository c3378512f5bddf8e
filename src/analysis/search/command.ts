import { isInferred, shapeOf } from "../../core/logic/inputs.js";
import type { Shape } from "../../core/logic/shape.js";
import { kindOf } from "../../core/logic/shape.js";
import type { Prompt } from "../../core/model/book.js";
import { own, sortBy, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord, toSortedJson } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { SPECIAL } from "../../core/model/params.js";
import { writeJson } from "../../core/model/spelled.js";
import { count, reveal, shorten } from "../../core/model/wording.js";
import { spellResolve } from "../../core/render/command.js";
import { convert } from "../../core/render/params/convert.js";
import { nameInPlaceholder } from "../../core/render/template.js";

// A context that a search found, for people and for the command line.

/** Stands for a text or a list that is one part many times: `{"@repeat": ["ab", 3]}`, and a length if it is cut. */
const REPEAT = "@repeat";
const LONG = 80;

function packRepeats(value: unknown): unknown {
  if (typeof value === "string" && value.length > LONG) {
    const period = Array.from({ length: LONG / 2 }, (_, at) => at + 1).find((size) =>
      value.startsWith(value.slice(size)),
    );
    return period ? { [REPEAT]: [value.slice(0, period), Math.ceil(value.length / period), value.length] } : value;
  }
  if (!Array.isArray(value))
    return isRecord(value)
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, packRepeats(item)]))
      : value;
  const isRun = value.length > 3 && value.every((item) => toSortedJson(item) === toSortedJson(value[0]));
  return isRun ? { [REPEAT]: [[packRepeats(value[0])], value.length] } : value.map(packRepeats);
}

export function unpackRepeats(value: unknown, room = { left: LIMITS.fileBytes as number }): unknown {
  if (Array.isArray(value)) return value.map((item) => unpackRepeats(item, room));
  if (!isRecord(value)) return value;
  const repeat = own(value, REPEAT);
  if (!Array.isArray(repeat))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unpackRepeats(item, room)]));
  const [part, times, length] = [unpackRepeats(repeat[0], room), repeat[1], repeat[2]];
  room.left -= JSON.stringify(part ?? null).length * times;
  if ((typeof part !== "string" && !Array.isArray(part)) || !Number.isInteger(times) || times < 0 || room.left < 0)
    fail("bad-usage", `\`${REPEAT}\` takes a text or a list, and a count that is not huge.`, {
      fix: `Write {"${REPEAT}": ["ab", 100]}.`,
    });
  return (typeof part === "string" ? part.repeat(times) : Array(times).fill(part).flat()).slice(0, length);
}

/** What `--ctx` makes of a text. A template that declares nothing gets the type that its use of the variable shows. */
export function convertByShape(prompt: Prompt, key: string, text: string): unknown {
  if (!isInferred(prompt) || prompt.params?.some(({ name }) => name === key)) return text;
  const shape = key.split(".").reduce<Shape | undefined>((outer, step) => outer?.members.get(step), shapeOf(prompt));
  const type = ({ text: "string", number: "float", flag: "boolean", list: "array", object: "object" } as const)[
    shape ? kindOf(shape) : "text"
  ];
  return convert(type, text);
}

/** The command that renders a prompt for exactly this context. */
export function spellExample(prompt: Prompt, context: Context, further: readonly string[] = []): string {
  const isPlain = ([key, value]: [string, unknown]): boolean => {
    const type = prompt.params?.find(({ name }) => name === key)?.type;
    const text = typeof value === "object" ? undefined : String(value);
    if (
      text === undefined ||
      text.length > LONG ||
      /[=]/.test(key) ||
      reveal(key + text) !== key + text ||
      /[\n\t]/.test(text)
    )
      return false;
    return key !== SPECIAL.framework && (type ? convert(type, text) : convertByShape(prompt, key, text)) === value;
  };
  const entries = Object.entries(context).filter(([, value]) => value !== undefined);
  const rest = entries.filter((entry) => !isPlain(entry));
  const json = writeJson(packRepeats(Object.fromEntries(rest))).replace(
    /[^ -~«»]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  // With no context at all, `--placeholders` would start from the default case.
  const needsJson = rest.length > 0 || (isInferred(prompt) && entries.every(([key]) => key.startsWith("@")));
  return spellResolve(prompt.name, Object.fromEntries(entries.filter(isPlain)), [
    ...(needsJson ? ["--ctx-json", json] : []),
    ...further,
  ]);
}

function describeValue(key: string, value: unknown): string[] {
  if (value === undefined) return [`no ${key}`];
  if (Array.isArray(value) && (value.length === 0 || value.length > 3))
    return [`${key}=${count(value.length, "item")}`];
  if (typeof value === "string" && value.length > 40) return [`${key}=${count(value.length, "character")}`];
  if (nameInPlaceholder(value) !== undefined) return [key];
  const inner = Array.isArray(value)
    ? value.map((item) => [key, item])
    : isRecord(value)
      ? Object.entries(value).map(([name, item]) => [`${key}.${name}`, item])
      : [];
  if (inner.length > 0) return unique(inner.flatMap(([path, item]) => describeValue(path, item)));
  return [
    `${key}=${typeof value === "string" && /^[\p{L}\p{N} _./:@+-]+$/u.test(value) ? value : toSortedJson(value)}`,
  ];
}

/** Such as `history=11 items,user.plan=pro`. */
export function nameExample(context: Context): string {
  const pairs = sortBy(Object.entries(context), ([key]) => key).flatMap(([key, value]) => describeValue(key, value));
  const telling = pairs.filter((pair) => /[= ]/.test(pair));
  return shorten((telling.length > 0 ? telling : pairs).join(","), 100) || "default";
}
