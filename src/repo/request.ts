import { existsSync, realpathSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { convertByShape, unpackRepeats } from "../analysis/search/command.js";
import { generateCases } from "../analysis/space/generate.js";
import type { Book, Case, Prompt } from "../core/model/book.js";
import { unique } from "../core/model/collections.js";
import type { Context } from "../core/model/context.js";
import { isRecord } from "../core/model/context.js";
import { fail, isError, PromptbookError } from "../core/model/diagnostic.js";
import { findPrompt } from "../core/model/find-prompt.js";
import { withChoices } from "../core/model/params.js";
import { quoteForShell } from "../core/model/wording.js";
import { casesOf, defaultCase, findCase } from "../core/render/cases.js";
import { parseJsonOr } from "../core/render/params/convert.js";
import { placeInBook } from "../formats/book/layout.js";
import { readContext } from "../formats/common/context.js";
import { stemOf } from "../formats/common/paths.js";
import { readText } from "./files/work-tree.js";
import { requirePrompts } from "./load/load.js";
import type { Project } from "./project.js";

/** A context as the command line gives it. */
export interface ContextRequest {
  fixture?: string;
  "ctx-file"?: string;
  "ctx-json"?: string;
  placeholders?: boolean;
  ctx?: string[];
  tag?: string;
  open?: string[];
  route?: string;
  seed?: string;
}

/** Turns the path of a prompt's or a fixture's file into the project's spelling of it. A name is left as it is. */
export function toQuery({ start, root }: Project, argument: string): string {
  const [, file = "", key = ""] = /^(.*?\.\w+)(#.*)?$/s.exec(argument) ?? [];
  const path = resolve(start, file);
  return file !== "" && existsSync(path) ? relative(root, realpathSync(path)).replaceAll(sep, "/") + key : argument;
}

/** The prompts that the user named. Undefined if they named none, and so mean the whole book. */
export function pickPrompts(project: Project, book: Book, queries: readonly string[]): Prompt[] | undefined {
  if (queries.length === 0) return undefined;
  return unique(queries.map((query) => findPrompt(requirePrompts(book), toQuery(project, query))));
}

function parsePair(pair: string): [string, string] {
  const at = pair.indexOf("=");
  if (at < 1)
    fail("bad-usage", `--ctx takes KEY=VALUE, not \`${pair}\`.`, {
      fix: `Try --ctx ${quoteForShell(`${pair}=VALUE`)}.`,
    });
  return [pair.slice(0, at), pair.slice(at + 1)];
}

function parseContext(json: string): Context {
  const data = parseJsonOr(json, undefined);
  if (!isRecord(data))
    fail("bad-usage", "--ctx-json takes a JSON object.", { fix: `Try --ctx-json '{"name": "Ada"}'.` });
  return unpackRepeats(data) as Context;
}

/** A file that the user names on the command line. */
export function readUserFile(project: Project, file: string): string {
  const content = readText(resolve(project.start, file), file);
  if (typeof content !== "string") throw new PromptbookError([content]);
  return content;
}

/** A value replaces all that lay below its key, such as the flat key that keeps a number's spelling. */
function putOver(lower: Context, upper: Context): Context {
  const keys = Object.keys(upper);
  const kept = Object.entries(lower).filter(([key]) => !keys.some((each) => key.startsWith(`${each}.`)));
  return { ...Object.fromEntries(kept), ...upper };
}

/** The fixture's context, under the file's, under the JSON, under the `--ctx` pairs. */
function buildCase(project: Project, prompt: Prompt, request: ContextRequest): Case {
  if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
  const { fixture, "ctx-file": file, "ctx-json": json, ctx = [] } = request;
  const isBare = request.placeholders && (file ?? json ?? ctx[0]) === undefined;
  const base: Case =
    fixture === undefined
      ? { name: "", origin: "fixture", context: isBare ? defaultCase(prompt).context : {}, errors: [] }
      : findCase(prompt, [...casesOf(prompt), ...generateCases(prompt)], toQuery(project, fixture));
  const fromFile = file === undefined ? {} : readContext(readUserFile(project, file), file);
  const pairs = ctx.map(parsePair).map(([key, text]) => [key, convertByShape(prompt, key, text)]);
  const given = [fromFile, json === undefined ? {} : parseContext(json), Object.fromEntries(pairs)];
  return { ...base, context: withChoices(given.reduce(putOver, base.context), request) };
}

/** As `buildCase`. A fixture that does not parse may have lost its name, and its own error says more than that it is unknown. */
export async function openCase(
  project: Project,
  prompt: Prompt,
  request: ContextRequest & { rev?: string },
): Promise<Case> {
  try {
    return buildCase(project, prompt, request);
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError) || thrown.code !== "unknown-fixture") throw thrown;
    const query = toQuery(project, request.fixture ?? "");
    const { diagnostics } = await project.load(request.rev);
    const isMeant = (file: string): boolean =>
      placeInBook(file)?.folder === "fixtures" && (file === query || stemOf(file) === query);
    const causes = diagnostics.filter(({ file = "" }) => isMeant(file));
    throw new PromptbookError(causes.some(isError) ? causes : [...thrown.diagnostics, ...causes]);
  }
}

/** `PROMPT_TOPIC` for the parameter `topic`. Nothing that writes or compares output may use these. */
export function readEnvironment({ params = [] }: Prompt, env: NodeJS.ProcessEnv): Context {
  return Object.fromEntries(params.map(({ name }) => [name, env[`PROMPT_${name.toUpperCase()}`]]));
}
