// Decides which files, and which strings in them, are prompts.

import { groupBy } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { isRecord } from "../../../core/model/context.js";
import { PromptbookError } from "../../../core/model/diagnostic.js";
import type { Memo } from "../../common/memo.js";
import { baseName, dirName, isWithin, stemOf } from "../../common/paths.js";
import { hasOwnKeys } from "../../dotprompt/file.js";
import { findReasonInPath } from "../../source-code/evidence/places.js";
import { type Keys, languageOf, parseKeyed } from "../keyed.js";
import { isMessageList } from "../messages.js";
import {
  countCues,
  findPromptFolder,
  hasRole,
  hasRoleLines,
  isForeign,
  isForPeople,
  isGuide,
  isTranslation,
  isWording,
  namesPrompt,
  opensWithRole,
  PACKAGE_MARK,
  readsAsPage,
  saysModel,
  saysPrompt,
  saysRole,
  saysText,
  TEMPLATE_FILE,
  TEXT_FILE,
  toWords,
} from "./signs.js";

interface Text {
  keys: Keys;
  text: string;
}

/** A file that holds prompts. */
export interface Holder {
  path: string;
  /** One with no keys, if the file is the prompt. */
  prompts: Text[];
  /** The keys of its other strings. */
  others: Keys[];
  isRequest?: boolean;
  /** Set if the code that loads it shows how it is filled in. */
  syntax?: string;
}

/** What the code says of a file that it loads. */
export interface Loaded {
  /** Its text reaches a model. Otherwise it is only loaded by code that deals with one. */
  isSent: boolean;
  syntax?: string;
}

/** Larger files are data sets. */
const MAX_CHARACTERS = 1_000_000;
/** A quick test that all but a few files of settings fail. */
const MAY_HOLD =
  /prompt|tools"?:|template|system|instruction|backstory|expected_output|\brole\b|\byou(?: are| should| must|r )|你/i;

/** With its dot. Empty if it has none. */
export const endingOf = (path: string): string => /\.[^./]*$/.exec(path)?.[0] ?? "";

/** The files that are worth reading, by their paths alone. */
export function listCandidates(paths: readonly string[]): string[] {
  const packages = paths.filter((path) => PACKAGE_MARK.test(path)).map(dirName);
  return paths.filter((path) => {
    const isText = TEXT_FILE.test(path) && /prompt|system|user|instruction|persona|template|agent|llm|baml/i.test(path);
    const isBare = /prompts\/(?:[^/]+\/)*[a-z][^./]*$/.test(path);
    if (!isText && !isBare && !TEMPLATE_FILE.test(path) && !languageOf(path)) return false;
    // A test may write down the requests that the code builds. All else near tests is their input, or a recording.
    const reason = findReasonInPath(path);
    if (reason && !(reason === "a test" && /\brequests?\b.*\.json$/.test(path))) return false;
    return !isForeign(path) && !packages.some((folder) => folder !== "." && isWithin(folder, path));
  });
}

function listStrings(value: unknown, keys: Keys): Text[] {
  if (typeof value === "string") return [{ keys, text: value }];
  if (isMessageList(value))
    return [{ keys, text: value.map(({ content }) => (typeof content === "string" ? content : "")).join("\n") }];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    listStrings(item, [...keys, Array.isArray(value) ? Number(key) : key]),
  );
}

/** Keys that are worth a look even where no text sounds like a prompt. */
const TELLING_KEY =
  /prompt|"role"|\btools"?:\s*(?:\n|\[\s*\{)|_instructions"?:|system.?(?:message|instruction)|expected_output|input_variables/i;

/** Whether a string's key, with the keys beside it, says what it is, whatever its words. */
function isDeclared(data: unknown, { keys, text }: Text): boolean {
  const key = String(keys.at(-1));
  const holder = keys.slice(0, -1).reduce((value, step) => (value as Context)[step], data) as Context;
  if (/(?:system|llm).?(?:prompt|instructions?)$/i.test(key)) return true;
  if (/system.?message$/i.test(key)) return "model" in holder || /^\s*You (?!are signed|have)/.test(text);
  // A tool's description, or that of one of its parameters.
  const isOfTool = keys.slice(0, -2).some((each) => /^(?:tools|functions)$/.test(String(each)));
  if (/^(?:description|docstring)$/.test(key) && isOfTool)
    return ["name", "type", "signature"].some((each) => each in holder);
  if (key === "template") return "input_variables" in holder;
  return (
    /^(?:description|expected_output)$/.test(key) &&
    ["description", "expected_output", "agent"].every((each) => each in holder)
  );
}

/** What a model answered, what that cost, or how it was scored. */
const RECORDED_KEY =
  /^[\s{,[-]*"?(?:finish_reason|stop_reason|(?:prompt|completion|input|output|total)_tokens|trace_?id|span_?id|run_id|latency\w*|duration_\w+|created_at|timestamp)"?\s*:|[{,]"(?:finish_reason|stop_reason|\w+_tokens|trace_?id)":(?<!max_\w*tokens":)/im;

/** Where a model is to stop, and the marks of its chat format. */
const isStop = ({ keys }: Text): boolean =>
  keys.some((key) => /^(?:stop|antiprompt|eos|bos)(?:$|[_A-Z-])/.test(String(key)));

function judgeData(path: string, content: string, memo: Memo, loaded?: Loaded): Holder | undefined {
  const isNamed = saysPrompt(path) || loaded?.isSent === true;
  if (!loaded?.isSent && /\.json$/i.test(path) && RECORDED_KEY.test(content)) return undefined;
  if (!isNamed && (!MAY_HOLD.test(content) || (countCues(content) === 0 && !TELLING_KEY.test(content))))
    return undefined;
  let data: unknown;
  try {
    data = memo(`keyed\0${path}`, content, () => parseKeyed(content, path)).data;
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError)) throw thrown;
    // An edit that breaks it must not take it out of the diff.
    return isNamed && countCues(content) > 0 ? { path, prompts: [{ keys: ["**"], text: "" }], others: [] } : undefined;
  }
  if (isMessageList(data) || (isRecord(data) && isMessageList(data.messages) && "model" in data))
    return isNamed || isRecord(data) || /request/i.test(path)
      ? { path, prompts: [{ keys: [], text: "" }], others: [], isRequest: true }
      : undefined;
  // Manifests, playbooks, schemas and lists of records.
  if (!isRecord(data) && !isNamed) return undefined;
  if (isRecord(data) && ["apiVersion", "openapi", "$schema", "jobs"].some((key) => key in data) && !isNamed)
    return undefined;
  const all = listStrings(data, []);
  const strings = all.filter((each) => !isStop(each));
  const worded = strings.filter(({ text }) => isWording(text));
  const cued = worded.filter(({ text }) => text.length > 40 && countCues(text) > 0);
  const isAllWords =
    worded.length >= 0.8 * strings.length &&
    cued.length >= Math.max(isTranslation(path) ? 5 : 2, 0.15 * strings.length);
  if (isTranslation(path) && !isAllWords) return undefined;
  const isKeyed = ({ keys, text }: Text): boolean => {
    const key = String(keys.findLast((each) => typeof each === "string"));
    const isSure = saysPrompt(key) && (text.length > 80 || /\{/.test(text)) && !/\bdescri/i.test(key);
    return (
      hasRole(text) ||
      (!readsAsPage(text) &&
        (isSure || (cued.length > 0 && !/descri/i.test(key) && (saysText(key) || keys.map(String).some(saysPrompt)))))
    );
  };
  const isSpoken = isNamed || worded.some(({ text }) => opensWithRole(text));
  const isWhole = isAllWords || (isSpoken && worded.length >= 0.8 * strings.length);
  const isLong = ({ text }: Text): boolean =>
    isNamed ? text.length > 80 || /\{/.test(text) : isSpoken && /\S\n+.*\S/.test(text) && text.length > 200;
  const prompts = isWhole
    ? strings
    : worded.filter((each) => isKeyed(each) || isLong(each) || (isRecord(data) && isDeclared(data, each)));
  // Hundreds of rows with a `prompt` are a data set.
  const rows = prompts.filter(({ keys }) => keys.some((key) => typeof key === "number" && key >= 50));
  if (prompts.length === 0 || rows.length > 0 || (isWhole && worded.length === 0)) return undefined;
  return { path, prompts, others: all.filter((each) => !prompts.includes(each)).map(({ keys }) => keys) };
}

/** Sure, or only possible: then its neighbours decide. */
function judgeText(path: string, text: string, loaded?: Loaded): "yes" | "maybe" | "no" {
  if (loaded?.isSent || (loaded && (countCues(text) > 0 || /(?:^|\/)SKILL\.md$/.test(path)))) return "yes";
  const [name, folders] = [baseName(path), dirName(path).split("/")];
  const isInFolder = folders.some(saysPrompt);
  const isTemplate = TEMPLATE_FILE.test(path);
  const cues = countCues(text);
  // A prompt may be about a page, and an empty one may gain a text.
  if (text.trim() === "") return "maybe";
  if (/\.prompty$/i.test(path) || (/\.prompt$/i.test(path) && hasOwnKeys(text))) return "yes";
  if (/\.baml$/i.test(path)) return /\b(?:prompt|template_string)\b[^\n]*#"/.test(text) ? "yes" : "no";
  if (text.startsWith("#!") || (isInFolder && isGuide(path, text))) return "no";
  if (cues < 2 && (readsAsPage(text) || (isForPeople(path) && !saysPrompt(path)))) return isInFolder ? "maybe" : "no";
  if (isTemplate && hasRoleLines(text)) return "yes";
  if (/\.prompt$/i.test(path) || (isTemplate && saysPrompt(path)) || opensWithRole(text)) return "yes";
  // In any language, and with no sign but its place.
  if (isWording(text) && (folders.some(namesPrompt) || (namesPrompt(stemOf(path)) && !/prompts\./i.test(name))))
    return "yes";
  if (isInFolder || saysPrompt(name))
    return cues > 0 || /\{\{?\s*\w+\s*\}/.test(text) ? "yes" : isInFolder ? "maybe" : "no";
  const isRole =
    (isTemplate ? saysRole(name) : /^(?:system|user|instructions?|persona)$/i.test(stemOf(path))) ||
    (!/\.mdx?$/i.test(name) && folders.some(saysModel));
  if (isTemplate && /\binstructions?\b/.test(toWords(name)) && !isForPeople(path) && isWording(text)) return "yes";
  if (cues >= (isRole ? 1 : isTemplate ? 2 : 4)) return "yes";
  return isTemplate || isRole ? "maybe" : "no";
}

/** The folder whose files are taken to be of one kind: the outermost whose name says so, or else its own. */
export function findCluster(path: string): string {
  const folders = path.split("/").slice(0, -1);
  const named = folders.findLastIndex((folder) => /^(?:templates?|patterns|instructions)$/i.test(folder));
  const around = folders.slice(0, named < 0 ? undefined : named + 1).join("/") || ".";
  const own = findPromptFolder(path);
  // Among templates, `prompt_task/` is one task's folder like any other.
  return own === undefined || (named >= 0 && isWithin(around, own) && !namesPrompt(own)) ? around : own;
}

/** False if a file holds no prompt, whatever its neighbours are. */
export function mayHold(path: string, text: string, memo: Memo, loaded?: Loaded): boolean {
  if (text.length > MAX_CHARACTERS) return false;
  return languageOf(path) ? judgeData(path, text, memo, loaded) !== undefined : judgeText(path, text, loaded) !== "no";
}

export function findHolders(
  files: ReadonlyMap<string, string>,
  memo: Memo,
  loaded: ReadonlyMap<string, Loaded>,
): Holder[] {
  const small = [...files].filter(([, text]) => text.length <= MAX_CHARACTERS);
  const texts = small.flatMap(([path, text]) =>
    languageOf(path) ? [] : { path, text, verdict: judgeText(path, text, loaded.get(path)) },
  );
  const clusters = groupBy(texts, ({ path }) => `${findCluster(path)}\0${endingOf(path)}`);
  const whole = [...clusters.values()].flatMap((cluster) => {
    const sure = cluster.filter(({ verdict }) => verdict === "yes");
    const isCarried = sure.length >= cluster.length / (saysPrompt(findCluster(cluster[0].path)) ? 20 : 3);
    return isCarried ? cluster.filter(({ verdict }) => verdict !== "no") : sure;
  });
  return [
    ...whole.map(({ path, text }) => ({
      path,
      prompts: [{ keys: [], text }],
      others: [],
      syntax: loaded.get(path)?.syntax,
    })),
    ...small.flatMap(([path, text]) => (languageOf(path) && judgeData(path, text, memo, loaded.get(path))) || []),
  ];
}
