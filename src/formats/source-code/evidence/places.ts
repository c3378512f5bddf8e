// What a file's path and a quick look at its text say, before anything is parsed.
import { countCues, toWords } from "../../sources/discovery/signs.js";
import type { Reason } from "./verdict.js";

const ASIDE: [RegExp, Reason][] = [
  [
    /(?:^|\/)(?:node_modules|site-packages|vendor|third[_-]party|\.venv|venv|dist|\.next|\.yarn|__generated__)\/|\.(?:d\.[cm]?ts|pb\.go|map|lock|sum|svg)$|_pb2\.py$|[.-]lock\.\w+$|[._](?:gen|generated)\.\w+$/i,
    "generated or vendored",
  ],
  [
    /(?:^|\/)(?:(?:test_?)?fixtures?|__(?:fixtures|snapshots)__|snapshots|cassettes|recordings?|traces?|traj(?:ectorie)?s|test_?data|golden|(?:\w+[_-])?results)\/(?!.*\.(?:py|[jt]sx?|go|rs|java|kt|cs|rb|php)$)|\.(?:snap|golden|har|traj|log|jsonl|ndjson)$/i,
    "a recording",
  ],
  [
    /(?:^|\/)(?:(?:\w+[_-])?tests?(?:[_-]\w+)?|__(?:tests|mocks)__|specs?|e2e|testing|mocks?|\w+\.Tests?|[a-z]+Test)\/|(?:^|\/)(?:test_[^/]*|conftest\.py|(?:unit_?)?tests?\.\w+)$|[._-](?:test|spec|eval|stories|mock|bench)\.\w+$|_tests\.\w+$|[a-z]Tests?\.(?:java|kt|cs|php|swift)$/,
    "a test",
  ],
  [/(?:\.(?:bak|orig|rej|sw[op])|~)$/, "a backup"],
];

/** Why nothing in a file is taken to be sent, whatever it says. */
export function findReasonInPath(path: string): Reason | undefined {
  return ASIDE.find(([pattern]) => pattern.test(path))?.[1];
}

/** What esbuild and webpack put at the top of their output. Its sources are reviewed, and not the bundle. */
export const isBundle = (text: string): boolean =>
  /^var __(?:create|defProp|commonJS) = |^\/\*{6}\/ /m.test(text.slice(0, 2000));

/** The file's name and its own folder. The name of a package says nothing of one file in it. */
const toNearWords = (path: string, folders = 1): string =>
  toWords(
    path
      .split("/")
      .slice(-1 - folders)
      .join(" ")
      .replace(/\.\w+$/, ""),
  );

export function isInModelFolder(path: string): boolean {
  return /\b(?:llms?|\w*prompts?|prompting|agents?|tools?|ai|genai|gpt|rag|mcp|skills?|personas?|openai|anthropic)\b/.test(
    toNearWords(path),
  );
}

/** By its name, or that of one of the two folders above it. At the top of a repository, `tools/` has scripts for its developers. */
export const isInToolFolder = (path: string): boolean =>
  /\btool(?:s|kits?|sets?)?\b/.test(toNearWords(path.replace(/^tools\/(?=.*\/)/, ""), 2));

/** Whether a file is a part of what people see: a page, or a terminal's screen. */
export const isInInterface = (path: string): boolean =>
  /\.[jt]sx$|(?:^|\/)(?:components?|t?ui|views?|pages|screens|webview[\w-]*|frontend|interface)\//.test(path);

export function isInPromptFolder(path: string): boolean {
  const isNamed =
    /(?:^|\/)_?(?:\w+[_-])?(?:prompts|personas)\//i.test(path) ||
    /\b(?:prompts?|instructions)(?: templates?)? *$/.test(toNearWords(path, 0));
  return isNamed && !isInInterface(path) && !/(?:^|\/)(?:cli|hooks)\//.test(path);
}

const MODEL_WORDS =
  /llm|openai|anthropic|langchain|langgraph|llama|genai|gemini|claude|bedrock|\bgpt|\bmcp\b|modelcontextprotocol|pydantic_ai|crewai|autogen|\bdspy\b|ai-sdk|["']ai["']|semantic.?kernel|\.ai[.;]|\brig::|(?:system|user).?(?:prompt|message)|tool.?(?:call|use|res)|chat.?(?:completion|message|model)|input_?schema|\bagent/i;

/** Whether a file has to do with a model at all. */
export function dealsWithModel(path: string, text: string): boolean {
  return isInModelFolder(path) || isInToolFolder(path) || MODEL_WORDS.test(text);
}

const OTHER_SIGNS =
  /prompt|instruction|persona\b|preamble|backstory|\brole\b|tool|["']system["']|completions|generate_?content/i;

/** A file that fails this has none of the evidence that the reader knows, and need not be parsed. */
export function mayHoldPrompts(path: string, text: string): boolean {
  return OTHER_SIGNS.test(text) || dealsWithModel(path, text) || isInPromptFolder(path) || countCues(text) > 0;
}
