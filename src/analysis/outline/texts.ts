import { flatten } from "../../core/logic/flatten.js";
import { make } from "../../core/logic/trace.js";
import { flattenAsVersion2 } from "../../core/logic/version2.js";
import type { Document, Fragment, Prompt } from "../../core/model/book.js";
import { remember, sortBy } from "../../core/model/collections.js";
import type { Wording } from "../../core/model/sections.js";
import type { Expression, Node, NodeOf, Template } from "../../core/model/template.js";
import { partsOf } from "../../core/render/template.js";
import { optionsFor } from "./options.js";

/** Keys that lead into a prompt. */
export type Path = readonly (string | number)[];

/** One body of a prompt, as logic. */
export interface PromptText {
  at: Path;
  wording: Wording;
  /** Flattened. Those of a plain text are only for spelling it. */
  templates: Template[];
  /** Whether what it shows depends on more than the values that it prints. */
  isTemplate: boolean;
}

/** Any text can name a plain fragment's variable, and it must not read as a marker. */
const toName = (variable: string): Expression =>
  make("name", /^[\p{L}\p{N}_.@-]+$/u.test(variable) ? variable : `$${JSON.stringify(variable)}`);

function toTemplate(wording: Wording): Template {
  const { file, body, flat } = wording;
  const nodes = partsOf(wording).map(
    ({ text, line, variable }): Node =>
      variable === undefined ? { type: "text", text, line, flat } : { type: "print", value: toName(variable), line },
  );
  return { file, source: body, dialect: {}, nodes, links: {} };
}

const plain = new WeakMap<Wording, Template[]>();

/** The templates that share their variables with a text. */
const neighbours = new WeakMap<PromptText, readonly Template[]>();

function toText(at: Path, wording: Wording, prompt?: Prompt, beside: readonly Template[] = []): PromptText {
  const { templates } = wording;
  if (!templates)
    return { at, wording, templates: remember(plain, wording, () => [toTemplate(wording)]), isTemplate: false };
  let flat: Template[] | undefined;
  const text = {
    at,
    wording,
    get templates() {
      flat ??= flatten(templates, optionsFor(wording, prompt));
      return flat;
    },
    isTemplate: true,
  };
  neighbours.set(text, beside);
  return text;
}

/** A text in the form that golden files of format versions 1 and 2 are made from. */
export function asVersion2(text: PromptText): PromptText {
  const { at, wording } = text;
  if (!wording.templates) return text;
  return { at, wording, templates: flattenAsVersion2(wording.templates, neighbours.get(text)), isTemplate: true };
}

/** Its text, if it has nothing but text. */
export function constantOf({ templates: [first, second] }: PromptText): string | undefined {
  const nodes = first?.nodes ?? [];
  return second || nodes.some(({ type }) => type !== "text")
    ? undefined
    : nodes.map((node) => (node as NodeOf<"text">).text).join("");
}

/** Fragments in Nunjucks share their variables. Without `prompt`, the fragment is taken to be alone. */
export function textsOfFragment(
  id: string,
  fragment: Fragment,
  prompt?: Prompt,
): [body: PromptText, summary?: PromptText] {
  const { override, summary } = fragment;
  const body = toText(override ? ["fragments", id, "override"] : ["fragments", id], override ?? fragment, prompt);
  return summary ? [body, toText(["fragments", id, "summary"], summary, prompt)] : [body];
}

const parts = new WeakMap<Document, PromptText[]>();

/** Its parts, and then what a tag puts in the place of some. */
export function textsOfDocument(prompt: Document): PromptText[] {
  return remember(parts, prompt, () => {
    const replaced = sortBy(Object.entries(prompt.replaced ?? {}), ([id]) => id);
    const others = prompt.origin ? [] : [...prompt.parts, ...replaced.map(([, wording]) => wording)];
    const beside = (wording: Wording): Template[] =>
      others.flatMap((other) => (other === wording ? [] : (other.templates ?? [])));
    return [
      ...prompt.parts.map((part, at) => toText(["parts", at], part, prompt, beside(part))),
      ...replaced.map(([id, wording]) => toText(["replaced", id], wording, prompt, beside(wording))),
    ];
  });
}
