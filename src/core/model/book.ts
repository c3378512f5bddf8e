import type { LintSettings } from "./checks.js";
import { own } from "./collections.js";
import type { Context } from "./context.js";
import type { Diagnostic } from "./diagnostic.js";
import type { Tag } from "./overrides.js";
import type { Param } from "./params.js";
import type { Assembly } from "./registry.js";
import type { MessagePart, Rendered, Role, Sent } from "./rendered.js";
import type { Example, Tool, Wording } from "./sections.js";
import type { Reference } from "./template.js";
import type { SharedGate, Workflow } from "./workflow.js";

export interface Fragment extends Wording {
  id: string;
  /** The book that it belongs to in a workspace; empty in a single book. */
  book: string;
  role: Role;
  kind?: string;
  tags: string[];
  title?: string;
  children?: string[];
  /** It is rendered only if these hold, and none of `requires` is blank. */
  when?: Condition[];
  requires?: string[];
  summary?: Wording;
  visibility?: "summary";
  tools?: Tool[];
  examples?: Example[];
  overridable?: false;
  lines?: { title: number; children: number };
  /** Under a tag, what is rendered in place of the body. */
  override?: Wording;
  /** Of a document's part: it is in the same message as the part before. */
  continues?: boolean;
  /** Of a document's part: what is sent in place of its text, which spells the same. */
  media?: MessagePart;
}

/** Holds when the context's value for `key`, as text, is one of `values`. */
export interface Condition {
  key: string;
  values: string[];
}

/** What must hold in every context that matches `when`. */
export interface Expectation {
  when: Condition[];
  always: string[];
  never: string[];
  maxTokens?: number;
  file: string;
  line: number;
}

export type Action =
  | { action: "add"; ids: string[]; after?: string }
  | { action: "replace"; swaps: { from: string; to: string }[] }
  | { action: "forbid"; ids: string[] }
  | { action: "order"; ids: string[] };

export type Rule = Action & { when: Condition[]; line: number };

/** One context that a prompt is rendered for, and snapshotted under. */
export interface Case {
  name: string;
  origin: "fixture" | "sample" | "default" | "generated";
  context: Context;
  /** Where it is written down, if it is. */
  file?: string;
  /** Its line, if it is one row of a table that holds other cases too. */
  row?: number;
  /** Why it cannot be rendered. */
  errors: Diagnostic[];
}

interface PromptBase extends Workflow {
  /** The full name: `book/name` in a workspace. */
  name: string;
  book: string;
  file: string;
  /** Where it is in its file, if that holds more than this prompt. */
  key?: string;
  description?: string;
  version?: string;
  /** Every file that its output depends on, `file` first. Fixtures are inputs, not dependencies. */
  files: string[];
  references?: Reference[];
  params?: Param[];
  tags?: Tag[];
  /** Of a chain, the prompt of each step. */
  stepPrompts?: Prompt[];
  /** For the model, and for what is done with its reply. */
  generation?: Context;
  policy?: Context;
  /** Only in a bundle, which cannot work it out. */
  hash?: string;
  /** Faults that stop nothing, for lint to report. */
  notes?: Diagnostic[];
  fixtures: Case[];
  /** Why it cannot be rendered: the errors in its own file and in those that it depends on. */
  errors: Diagnostic[];
}

export interface Composition extends PromptBase {
  kind: "composition";
  base: string[];
  order?: string[];
  rules: Rule[];
  expect: Expectation[];
  /** Every id that is the child of one of its fragments. */
  childIds?: string[];
  /** The JSON Schema of the reply. */
  output?: { schema: Context; line: number };
  /** For this prompt alone, the fragment that an id stands for. */
  use?: Record<string, string>;
  /** The fragments that its rules can bring in, by the ids that the rules call them. An id that has none is a hole. */
  fragments: Record<string, Fragment>;
  /** For each id that `file` names, the line that names it first. */
  mentions: Record<string, number>;
}

export interface Sample {
  label: string;
  context: Context;
  output: string;
  /** If it has more than a system message. `output` is then the text of the messages. */
  sent?: Sent;
  file: string;
  line: number;
}

/** A prompt that an application builds in code. The book holds frozen samples of its output. */
export interface CodePrompt extends PromptBase {
  kind: "code";
  samples: Sample[];
}

/** Lines such as `user:` start messages. The two versions differ in their roles, in trimming, and in what a value may do. */
export interface RoleLines {
  by: "lines";
  version: 1 | 2;
  /** A role line that a value makes is an error. */
  strict?: boolean;
  /** The variables that are put in as messages or media where they are printed. */
  inserts?: Record<string, "thread" | "image" | "file" | "audio">;
}

/** How a rendered text says where its messages start. */
export type Turns = RoleLines | { by: "marks" };

/** A prompt that is one text, in sections, with no rules. */
export interface Document extends PromptBase {
  kind: "document";
  /** Each has the name of its section for an id, or `body` if headings in it name the sections. */
  parts: Fragment[];
  /** The sections of the body that are given elsewhere, and so left out. `body` is the text under no heading. */
  omit: string[];
  /** A variable that holds all the parameters, over `base`. */
  bag?: { name: string; base: Context };
  /** Under a tag, what is rendered in place of these sections. */
  replaced?: Record<string, Wording>;
  /** Set if it is in an application's own file. Each part is then a message, sent exactly as it renders. */
  origin?: {
    /** Where the file appears, if a link leads to it. */
    path: string;
    /** Where its includes are looked for. */
    roots: readonly string[];
    keys?: (string | number)[];
    /** Set if the file is source code. */
    language?: string;
  };
  /** What a request holds besides its messages. */
  extras?: Pick<Rendered, "tools" | "output" | "settings">;
  /** What the application acts on and no render holds, by its keys in the file. Only outlines have it. */
  asWritten?: Context;
  /** With `origin`, a part may then be several messages. */
  turns?: Turns;
  /** Its `params` are only some of its variables. */
  takesMore?: boolean;
}

/** A prompt that is assembled from sections of items. */
export interface Registry extends PromptBase, Assembly {
  kind: "registry";
}

export type Prompt = Composition | CodePrompt | Document | Registry;

export const SYNTAXES = [
  "text",
  "jinja",
  "nunjucks",
  "python-format",
  "handlebars",
  "request",
  "dotprompt",
  "prompty",
] as const;

/** Names prompts in an application's own files. */
export interface SourceEntry {
  files: string[];
  exclude?: string[];
  keys?: string[];
  /** One of `SYNTAXES`, or a programming language. */
  syntax: string;
  root?: string[];
  trimBlocks?: boolean;
  lstripBlocks?: boolean;
  keepTrailingNewline?: boolean;
  noEscape?: boolean;
  compat?: boolean;
  role?: Role;
  /** In the settings. Absent if it is not this revision's own. */
  line?: number;
}

export interface Settings {
  formatVersion: number;
  sources?: SourceEntry[];
  /** Files that `sources` leaves out, and that `init` does not propose. */
  exclude?: string[];
  promptsDir: string;
  snapshotsDir: string;
  generatedCases: boolean;
  /** Of every prompt. */
  expect: Expectation[];
  lint: LintSettings;
}

/** Everything that was read from one source, as plain data. Lists are sorted by name. */
export interface Book {
  settings: Settings;
  prompts: Prompt[];
  fragments: Fragment[];
  gates?: SharedGate[];
  /** The text of every file that was read, by path. */
  sources: Record<string, string>;
  /** The files that nothing reads, although they may have been meant to be read. */
  strays?: string[];
  /** All the problems found while reading, including those that stop no prompt. */
  diagnostics: Diagnostic[];
}

export function qualify(book: string, name: string): string {
  return book === "" ? name : `${book}/${name}`;
}

/** The ids that a rule can put into the list. */
export function idsBroughtBy(rule: Action): string[] {
  if (rule.action === "add") return rule.ids;
  return rule.action === "replace" ? rule.swaps.map((swap) => swap.to) : [];
}

/** Every id that a rule names, in any position. */
export function idsNamedBy(rule: Action): string[] {
  if (rule.action === "replace") return rule.swaps.flatMap((swap) => [swap.from, swap.to]);
  return rule.action === "add" && rule.after !== undefined ? [...rule.ids, rule.after] : rule.ids;
}

/** Every id that can get into a prompt's list. */
export function idsOf({ base, rules, childIds = [] }: Pick<Composition, "base" | "rules" | "childIds">): string[] {
  const ids = new Set(base);
  for (const rule of rules) for (const id of idsBroughtBy(rule)) ids.add(id);
  for (const id of childIds) ids.add(id);
  return [...ids];
}

/** The id of the fragment that a prompt means by `id`. */
export function fragmentIdFor({ use = {} }: Pick<Composition, "use">, id: string): string {
  return own(use, id) ?? id;
}

/** A prompt's name within its book. */
export function localName({ book, name }: Pick<Prompt, "book" | "name">): string {
  return name.slice(qualify(book, "").length);
}

/** The files that decide a prompt's snapshots: those that it depends on, and its fixtures. */
export function inputsOf(prompt: Prompt): string[] {
  return [...prompt.files, ...prompt.fixtures.map(({ file }) => file).filter((file) => file !== undefined)];
}

export function emptyBook(settings: Settings): Book {
  return { settings, prompts: [], fragments: [], sources: {}, diagnostics: [] };
}

/** Whether one prompt is a step of the other, which then changes with it by design. */
export function runsStep({ stepPrompts = [] }: Prompt, name: string): boolean {
  return stepPrompts.some((step) => step.name === name);
}

export function isVerbatim(prompt: Prompt | undefined): prompt is Document & Required<Pick<Document, "origin">> {
  return prompt?.kind === "document" && prompt.origin !== undefined;
}

/** Whether it is made of the strings in a file of source code. */
export function isInCode(prompt: Prompt | undefined): boolean {
  return isVerbatim(prompt) && prompt.origin.language !== undefined;
}

/** Whether two prompts, of two revisions, are in one place of their file. A file that does not parse stands for all of its keys. */
export function hasSameKey(a: Prompt, b: Prompt): boolean {
  return a.key === b.key || [a, b].some(({ key, errors }) => key === undefined && errors.length > 0);
}
