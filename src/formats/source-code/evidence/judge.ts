// Gives each text of a file one of the three places. What is done with it counts first, then where it is, and then its words.
import { findAbove, nameOf } from "../nodes.js";
import type { Code, Module } from "../tree.js";
import { Flow } from "./flow.js";
import { saysTool } from "./names.js";
import {
  dealsWithModel,
  isBundle,
  isInInterface,
  isInModelFolder,
  isInPromptFolder,
  isInToolFolder,
} from "./places.js";
import { listSdks } from "./sdks.js";
import { isToolClass } from "./tools.js";
import { MAX_HOPS, type Seen, TOOL, type Trail } from "./trail.js";
import { aside, POSSIBLE, sent, type Verdict } from "./verdict.js";
import { countWords, describesTool, findReasonInText, isLabel, speaksToModel } from "./wording.js";

const LONG_WORDS = 12;

/** A file that code reads or embeds. */
export interface Load {
  /** A path, or its end. `*` stands for what the code works out. */
  pattern: string;
  line: number;
  /** Of the file's text. Undefined if there is no evidence either way. */
  verdict?: Verdict;
  /** Set if the code shows how the text is filled in. */
  syntax?: "text" | "python-format";
}

export class Judge {
  readonly flow: Flow;
  readonly #isAmongPrompts: boolean;
  readonly #isAmongTools: boolean;
  readonly #isInInterface: boolean;
  readonly #isTranslation: boolean;
  readonly #isBundle: boolean;
  readonly #testsStart: number;

  /** `imports` is the source of the module's imports. */
  constructor(module: Module, imports: string) {
    const { path, text } = module;
    const required = text.match(/\b(?:require|import)\b[ (]*["'][^"'\n]+["']|\bRubyLLM\b|\bOpenAI::/g) ?? [];
    const sdks = listSdks([imports, ...required].join("\n"));
    this.#isInInterface = isInInterface(path);
    this.#isTranslation = /(?:^|\/)(?:locales?|i18n|l10n|translations?)\//i.test(path);
    this.#isBundle = isBundle(text);
    this.#testsStart = module.language.testsStart?.exec(text)?.index ?? text.length;
    this.flow = new Flow(module, sdks, dealsWithModel(path, text) && (sdks.length > 0 || !this.#isInInterface));
    this.#isAmongPrompts = isInPromptFolder(path);
    this.#isAmongTools = isInToolFolder(path) && !this.#isInInterface;
  }

  /** `text` is what the literal pieces of `node` say. Undefined if there is no evidence either way. */
  judge(node: Code, text: string): Verdict | undefined {
    if (this.#isBundle) return aside("generated or vendored");
    if (node.start > this.#testsStart) return aside("a test");
    const words = countWords(text);
    // A single word is more often a name or a unit, so only its own place can make it a prompt.
    const trail: Trail = {
      what: "text",
      keys: [],
      hops: words < 2 ? 0 : MAX_HOPS,
      isLong: words >= LONG_WORDS,
      seen: { names: [] },
    };
    const found = this.flow.start(node, trail);
    const reason = findReasonInText(text);
    if (reason && !(found?.place === "prompt" && !found.isByName && found.use !== "a tool's result"))
      return aside(reason);
    if (found?.place === "prompt" && found.isByName) {
      if (isLabel(text)) return aside("a page");
      // Most translations under a key such as `systemPrompt` are the labels of a form that edits one.
      if (this.#isTranslation && !speaksToModel(text, true)) return words >= LONG_WORDS ? POSSIBLE : aside("a page");
      // A screen has prompts of its own, which are short.
      if (this.#isInInterface && words < 6 && found.role !== "system") return POSSIBLE;
    }
    const isRaised = found?.place === "aside" && found.reason === "an exception";
    if (isRaised && this.#isAmongTools && this.flow.isNear && words >= 8) return POSSIBLE;
    const { isDescription, names } = trail.seen;
    const isReturned =
      trail.seen.isReturned &&
      !names.some((name) => /getDescription|display|confirm|render|title|label|summary|one.?liner/i.test(name));
    if (found && !(isDescription && found.place === "aside" && found.reason === "docs")) return found;
    if (isDescription) {
      const verdict = isToolClass(findAbove(node, "class")) ? TOOL : this.#judgeDescription(text, trail.seen);
      // Nearly every class has a docstring, so nearness to a model says little about one.
      return verdict === POSSIBLE && node.kind === "doc" && node.type === "string" ? aside("docs") : verdict;
    }
    if (words >= 2 && this.#isAmongPrompts) return sent("instructions", "its file is named for prompts");
    if (speaksToModel(text, this.flow.isNear)) return sent("instructions", "it is worded as one speaks to a model");
    const owner = words >= 3 && isReturned ? findAbove(node, "class") : undefined;
    const isInTool =
      this.#isAmongTools || (owner !== undefined && /Tool(?:Invocation|Handler)?$/.test(nameOf(owner) ?? ""));
    return words >= 3 && isReturned && isInTool ? sent("a tool's result", "a tool's code returns it") : undefined;
  }

  /** For a text with no evidence either way. `hasPrompts` says that another text of the file is sent. */
  judgeRest(text: string, hasPrompts: boolean): Verdict {
    const { path } = this.flow.module;
    if (this.#isTranslation) return aside("a page");
    const isNear = hasPrompts || this.flow.sdks.length > 0 || isInModelFolder(path) || isInToolFolder(path);
    if (!isNear) return aside("far from any model");
    return this.#isInInterface && !hasPrompts && countWords(text) < 2 * LONG_WORDS ? aside("a page") : POSSIBLE;
  }

  /** For the name of a file, or the variable that a file is embedded in: what is done with the text in it. */
  judgeFile(node: Code): Pick<Load, "verdict" | "syntax"> {
    const trail: Trail = { what: "text", keys: [], hops: MAX_HOPS, isLong: true, isFile: true, seen: { names: [] } };
    const found = this.flow.start(node, trail);
    const { isRead, filledBy } = trail.seen;
    // A name that is only printed in a prompt, or that a tool gives back, is not a file that is sent.
    if (found?.place !== "prompt" || !isRead) return { verdict: found?.place === "aside" ? found : undefined };
    if (filledBy === "format" && node.module.language.formatsWithBraces)
      return { verdict: found, syntax: "python-format" };
    // One that is known by its name alone may be filled in another file.
    const isAsWritten = filledBy === undefined ? !found.isByName : /replace/i.test(filledBy);
    return { verdict: found, syntax: isAsWritten ? "text" : undefined };
  }

  /** Its schema is not used in this file. */
  #judgeDescription(text: string, { names, isOfRecord }: Seen): Verdict {
    const { isNear, sdks } = this.flow;
    if (this.#isAmongPrompts) return sent("a schema's descriptions", "its file is named for prompts");
    // A framework's own record of a tool is not the tool's input.
    const namesTool = (name: string): boolean => saysTool(name) && !/(?:config|spec|meta(?:data)?|state)$/i.test(name);
    if (isNear && !isOfRecord && (this.#isAmongTools || names.some(namesTool)))
      return sent("a tool's definition", "its schema is among tools");
    if (describesTool(text) || speaksToModel(text, isNear))
      return sent("a tool's definition", "it is worded as one speaks to a model");
    const isSetting = names.some((name) => /config|setting|option|env|request|command/i.test(name));
    const isListed = isOfRecord && !this.#isAmongTools && countWords(text) < LONG_WORDS;
    return sdks.length > 0 && !isSetting && !isListed ? POSSIBLE : aside("settings");
  }
}
