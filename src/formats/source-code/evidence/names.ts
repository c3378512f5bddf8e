// What the name of a variable, a key or a call says about a text. These are general signs, and none names a project.
import { remember } from "../../../core/model/collections.js";
import type { Role } from "../../../core/model/rendered.js";
import { toWords } from "../../sources/discovery/signs.js";
import type { Reason } from "./verdict.js";

const PROMPT_WORD =
  /\b(?:(?:sys|system|user|pre|meta)?prompts?|instructions?|sys(?:tem)? (?:message|msg|content|text|template|context|reminder)s?|personas?|preamble|backstory|few shots?|llm (?:content|context|input|message|text|hint|guidance)|for (?:llm|model)$)\b/;

/** The name is of something about a prompt, and not of its text. */
const ABOUT =
  /\b(?:paths?|files?|filename|dirs?|directory|folder|ids?|keys?|names?|labels?|title|types?|urls?|placeholder|errors?|err|count|regex|re|pattern|version|tooltip|help|style|class|css|color|icon|sql|table|log|status|mode|slug|event|selector|description|desc|warning|command|cmd|env|var)$/;

/** A dialog, a shell and a manual for people have prompts and instructions too. */
const FOR_PEOPLE =
  /\b(?:tokens?|cach(?:e|ing)|log ?in|sign ?in|password|cookie|consent|confirm\w*|install\w*|setup|upgrade|shell|cli|terminal|repl|dialog|modal|toast|auth|oauth|payment|shipping|delivery|ui)\b|^(?:prompt (?:for|user|to|the|if|and|until)|show|display|print|log|ask|validate|delete|save|handle|is|has|should|use)\b/;

export function namesPrompt(name: string): boolean {
  const words = toWords(name).trim();
  return PROMPT_WORD.test(words) && !ABOUT.test(words) && !FOR_PEOPLE.test(words);
}

/** As `tool_result`, `TOOL_DESCRIPTION` or `NewToolResultText`. */
export function findToolPart(name: string): "a tool's result" | "a tool's definition" | undefined {
  const words = toWords(name).trim();
  if (
    /\b(?:log|show|display|render|print|emit|track|parse|is|has|on)\b/.test(words) ||
    /\b(?:ids?|names?|types?|keys?)$/.test(words)
  )
    return undefined;
  if (
    /\b(?:tool|action|function call)(?: call| use)? (?:result|response|output|error|feedback)s?(?: (?:text|message|msg|content|str|string|part|block|param|error))?$|\bobservation$/.test(
      words,
    )
  )
    return "a tool's result";
  return /\btools?(?: \w+)? desc(?:riptions?)?$/.test(words) ? "a tool's definition" : undefined;
}

/** `isStatement` says that the call's value is not used, as when a method prints a tool's error for the user. */
export function makesResult(path: readonly string[], isStatement: boolean): boolean {
  const name = path.slice(-2).join(" ");
  return findToolPart(name) === "a tool's result" && (!isStatement || /result|response/i.test(path.at(-1) ?? ""));
}

/** As `build_prompt(…)` or `withInstructions(…)`. A bare `prompt` asks a person, and `setPrompt` fills a form. */
export const makesPrompt = (callee: string): boolean =>
  namesPrompt(callee) &&
  /^(?!prompts?$|set_?(?!system)).*(?:prompt|instruction|template|message|preamble)s?$/i.test(callee);

export const saysTool = (name: string): boolean => /\btool(?:s|kit|set)?\b(?! (?:bar|tip))/.test(toWords(name));

export function findRole(name: string): Role | undefined {
  const words = toWords(name);
  if (/\b(?:sys|system|developer)\b/.test(words)) return "system";
  if (/\b(?:assistant|ai|model)\b/.test(words)) return "assistant";
  return /\b(?:user|human)\b/.test(words) ? "user" : undefined;
}

/** Folded keys and names whose text is for someone or something other than a model. */
const KEYS: [RegExp, Reason][] = [
  [
    /(?:label|title|placeholder|tooltip|helptext|helpertext|classname|displayname|displaytext|returndisplay|subtitle|caption|heading|html|css|style)s?$|^(?:alt|class|aria\w+|toast\w*|textcontent|innertext)$/,
    "a page",
  ],
  [/^(?:help|usage|epilog|metavar|describe|short|long|banner|longabout|about)$|help$/, "the terminal"],
  [
    /^(?:name|id|key|type|model(?:name|id)?|role|url|uri|href|path|cwd|pattern|regex|selector|event|version|useragent|authorization|contenttype|accept)$|(?:apikey|regex|url)$/,
    "a name or a pattern",
  ],
  [/sql$/, "SQL"],
  [/^log(?:msg|message|line)$/, "a log"],
];

export function findReasonInKey(foldedKey: string): Reason | undefined {
  return KEYS.find(([pattern]) => pattern.test(foldedKey))?.[1];
}

/** By a call's last names, in words, with " . " between two names. The first row that fits counts. */
const CALLS: [RegExp, Reason][] = [
  [
    /\b(?:console|logger|logging|logs?|slog|klog|logrus|tracing|telemetry|diagnostics?|sentry|span|warnings|analytics|metrics|timber|output channel)\b.* \. [^.]*$|(?:^|\. )(?:\w+ )?(?:log|debug|trace|warn|warning|info|verbose)(?:f|ln)?(?: [\w ]+)?$|\b(?:log(?:ger)?|timer|diagnostic|handle error)$/,
    "a log",
  ],
  [
    /(?:^|\. )(?:e?print(?:f|ln)?|pprint|cprint|rprint|puts|s?echo|input|raw input|getpass|question|confirm|add (?:argument|option|parser|subparsers)|option|argument|argument parser|command|usage|positional|(?:string|bool|int|duration) var(?: p)?|exit|die|print [\w ]+|write ?line|panel)$|\b(?:click|typer|inquirer|questionary|clack|chalk|pc|colors|ora|spinner|yargs|program|readline|rl|stdout|stderr|flags?|io|progress bar)\b.* \. [^.]*$|^prompt \. ask$|^prompts?$/,
    "the terminal",
  ],
  [
    /(?:^|\. )(?:t|tr|gettext|gettext lazy|ngettext|localize|translate|alert|toast|notify|show [\w ]+|display [\w ]+|set (?:[\w ]+ )?(?:error|status|message|text|title|label|notice|warning|loading)|add (?:item|toast|notification)|emit feedback|cn|clsx|cva|classnames|styled|css|html|flash|send (?:status|email|mail)[\w ]*|json response|jsonify|http exception)$|\b(?:toast|st|gr|window|res|(?:next )?response|i n|l n|document) \. [^.]*$|^$/,
    "a page",
  ],
  [
    /(?:^|\. )(?:sql|execute(?:many|script| sql| query)|execute query|query row\w*|prepare|raw query)$|\b(?:cursor|cur|conn|connection|db|op|tx|pool) \. (?:execute|exec|query|run|fetch\w*)$/,
    "SQL",
  ],
  [
    /(?:^|\. )(?:(?:[\w ]+ )?(?:error|exception)|errorf|wrapf?|panic|bail|anyhow|ensure|unreachable|todo|expect|with context|raise|fail|fatalf?|abort|reject|assert[\w ]*|invariant|require non null|err|map err|ok or(?: else)?|wrap err)$|\. context$|^errors \. new$/,
    "an exception",
  ],
  [
    /(?:^|\. )(?:includes|contains\w*|starts ?with|ends ?with|has (?:prefix|suffix)|index of|find\w*|split\w*|match\w*|search|test|compile|must compile|reg exp|regex|equals\w*|getenv|get(?:attr)|hasattr|strftime|strptime|query selector\w*|locator|require|exec(?: sync| file)?|spawn\w*|popen|check output|remove(?:prefix|suffix))$/,
    "a name or a pattern",
  ],
];

const reasons = new Map<string, Reason | null>();

export function findReasonInCall(path: readonly string[]): Reason | undefined {
  const last = path.slice(-3);
  const find = (): Reason | null => {
    const words = last.map((name) => toWords(name).trim()).join(" . ");
    return CALLS.find(([pattern]) => pattern.test(words))?.[1] ?? null;
  };
  return path.length === 0 ? undefined : (remember(reasons, last.join("."), find) ?? undefined);
}

/** `SystemMessage(…)`, `history.AddUserMessage(…)`, `Message::user(…)`, `Part.from_text(…)`. */
export function makesMessage(path: readonly string[]): boolean {
  const words = toWords(path.slice(-2).join(" ")).trim();
  return (
    /(?:\b(?:system|user|human|ai|assistant|developer|tool|llm)|^chat) (?:chat )?(?:message|msg|prompt)(?: param| part| template| model)?(?: (?:from|of|new|create|builder))?$/.test(
      words,
    ) ||
    /^(?:system|user|assistant)$|\b(?:message|msg|content) (?:system|user|assistant)$|\b(?:text (?:part|block|content)(?: param)?|part from text|content part text param)$/.test(
      words,
    )
  );
}

/** An application's own way to ask a model, such as `call_llm` or `self.model.generate`. */
export function asksModel(path: readonly string[]): boolean {
  const [last = "", owner = ""] = path.toReversed().map((name) => toWords(name).trim());
  const verb =
    /\b(?:a?call|ask|a?invoke|query|run|a?generate|a?chat|a?complete|completion|a?stream|send|predict|prompt)\b/;
  const model = /\b(?:llms?|gpt|openai|claude|gemini|anthropic|ollama|chat model|language model)\b/;
  return (
    (verb.test(last) && (model.test(last) || model.test(owner) || /\b(?:model|agent)$/.test(owner))) ||
    /\b(?:chat completions?|to model)\b/.test(last)
  );
}

/** The calls whose result holds their arguments. */
export const passesOn = (callee: string): boolean =>
  /^(?:join\w*|implode|format\w*|sprint\w*|dedent|indent|trim\w*|[lr]?strip\w*|replace\w*|g?sub|(?:safe_)?substitute|render\w*|template|dumps|stringify|marshal\w*|json|str|string|from|of|list\w*|map\w*|flatmap|filter|dict|tuple|vec|array\w*|some|ok|resolve|freeze|assign|get|getordefault|unwrap_or\w*|orelse|coalesce|optional|nullable|object|union|extend|merge|ptr|new|cast|lazy|usememo|usecallback|buildstring|truncate\w*|wrap\w*|concat|append\w*|byte|\w+(?:response|result))$/i.test(
    callee,
  );
