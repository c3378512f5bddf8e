import * as z from "zod";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { SPECIAL } from "../../core/model/params.js";
import { contextAt, contextSchema, valuesAt } from "../common/context.js";
import type { DataFile } from "../common/data-file.js";
import { parseDataFile } from "../common/json.js";
import { type BookFile, type Reading, salvage, salvageOuter, tryReading } from "../common/reading.js";
import { legibleText } from "../common/text.js";
import { checkKeys, isPlainName, name, optional, validate } from "../common/validate.js";
import { findIgnoredKeys } from "./suspects.js";

export const fixtureSchema = z.object({
  name: optional(name),
  prompt: name,
  context: optional(contextSchema),
  tag: optional(name),
  route: optional(name),
  seed: optional(name),
  scripts: optional(contextSchema),
});

export interface FixtureReading extends Reading<Context> {
  /** The prompt that it names, as far as that can be told. */
  prompt?: string;
  /** Of a row. */
  line?: number;
  /** Of a whole file. */
  text?: string;
}

export function findPromptLine({ file, line, text = "" }: FixtureReading): number {
  return line ?? parseDataFile(text, file).lineOf(["prompt"]);
}

const KEYS = [...Object.keys(fixtureSchema.shape), "input", "assert", "samples"];
const USUAL_KEYS = new Set(["name", "prompt", "context", "input", "assert", "samples"]);

/** Most fixtures are a prompt, a name and a context, and need no more checks than these. The schema would be most of the cost of reading them. */
function readUsual({ written }: DataFile): { name?: string; prompt: string } | undefined {
  if (!isRecord(written) || !Object.keys(written).every((key) => USUAL_KEYS.has(key))) return undefined;
  const { name: given, prompt, context = {} } = written;
  return isPlainName(prompt) && (given === undefined || isPlainName(given)) && isRecord(context)
    ? { name: given, prompt }
    : undefined;
}

export function readFixture(file: BookFile): FixtureReading {
  let prompt: string | undefined;
  const reading = tryReading(file, "name", (content) => {
    const source = parseDataFile(content, file.file);
    const usual = readUsual(source);
    prompt = usual?.prompt;
    if (usual) return { name: usual.name, value: contextAt(source, ["context"]) };

    const typos = checkKeys(source, [], { known: KEYS, guarded: ["name", "prompt", "context", "route", "scripts"] });
    const parsed = validate(fixtureSchema, source, "{ prompt: reply, context: { tier: vip } }", typos);
    prompt = parsed.prompt;
    const context = contextAt(source, ["context"]);
    const { tag, route, seed } = parsed;
    const request = Object.entries({
      [SPECIAL.tag]: tag,
      [SPECIAL.route]: route,
      [SPECIAL.seed]: seed,
      [SPECIAL.scripts]: parsed.scripts && valuesAt(source, ["scripts"], { isInner: true }),
    });
    const value = { ...context, ...Object.fromEntries(request.filter(([, each]) => each !== undefined)) };
    const warnings = findIgnoredKeys(
      source,
      KEYS,
      () => "If it is a variable, move it under `context`. If it is your own, start it with `x-`.",
    );
    return { name: parsed.name, value, warnings };
  });
  return {
    file: reading.file,
    value: reading.value,
    diagnostics: reading.diagnostics,
    name: reading.value ? reading.name : (salvageOuter(file.content, "name") ?? file.stem),
    prompt: prompt ?? salvageOuter(file.content, "prompt") ?? salvage(file.content, "prompt"),
    text: legibleText(file.content),
  };
}
