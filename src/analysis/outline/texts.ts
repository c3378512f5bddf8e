import { flatten } from "../../core/logic/flatten.js";
import { make } from "../../core/logic/trace.js";
import type { Document, Fragment } from "../../core/model/book.js";
import { remember, sortBy } from "../../core/model/collections.js";
import type { Wording } from "../../core/model/sections.js";
import type { Expression, Node, NodeOf, Template } from "../../core/model/template.js";
import { partsOf } from "../../core/render/template.js";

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
  const { file, body } = wording;
  const nodes = partsOf(wording).map(
    ({ text, line, variable }): Node =>
      variable === undefined ? { type: "text", text, line } : { type: "print", value: toName(variable), line },
  );
  return { file, source: body, dialect: {}, nodes, links: {} };
}

const plain = new WeakMap<Wording, Template[]>();

/** `others` share their variables with it. */
function toText(at: Path, wording: Wording, others: readonly Wording[] = []): PromptText {
  if (!wording.templates)
    return { at, wording, templates: remember(plain, wording, () => [toTemplate(wording)]), isTemplate: false };
  const beside = others.flatMap((other) => (other === wording ? [] : (other.templates ?? [])));
  // What is flattened is remembered by its list, and this one depends on its neighbours.
  const templates = beside.length > 0 ? flatten([...wording.templates], beside) : flatten(wording.templates);
  return { at, wording, templates, isTemplate: true };
}

/** Its text, if it has nothing but text. */
export function constantOf({ templates: [first, second] }: PromptText): string | undefined {
  const nodes = first?.nodes ?? [];
  return second || nodes.some(({ type }) => type !== "text")
    ? undefined
    : nodes.map((node) => (node as NodeOf<"text">).text).join("");
}

export function textsOfFragment(id: string, fragment: Fragment): [body: PromptText, summary?: PromptText] {
  const { override, summary } = fragment;
  const body = toText(override ? ["fragments", id, "override"] : ["fragments", id], override ?? fragment);
  return summary ? [body, toText(["fragments", id, "summary"], summary)] : [body];
}

const parts = new WeakMap<Document, PromptText[]>();

/** Its parts, and then what a tag puts in the place of some. */
export function textsOfDocument(prompt: Document): PromptText[] {
  return remember(parts, prompt, () => {
    const replaced = sortBy(Object.entries(prompt.replaced ?? {}), ([id]) => id);
    const others = prompt.origin ? [] : [...prompt.parts, ...replaced.map(([, wording]) => wording)];
    return [
      ...prompt.parts.map((part, at) => toText(["parts", at], part, others)),
      ...replaced.map(([id, wording]) => toText(["replaced", id], wording, others)),
    ];
  });
}
