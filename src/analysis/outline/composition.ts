import type { Composition, Fragment, Rule } from "../../core/model/book.js";
import { idsNamedBy } from "../../core/model/book.js";
import { own, remember, sortBy } from "../../core/model/collections.js";
import type { Role } from "../../core/model/rendered.js";
import { SEPARATOR } from "../../core/model/rendered.js";
import type { Template } from "../../core/model/template.js";
import { shorten } from "../../core/model/wording.js";
import type { Formula } from "../space/diagram.js";
import { ALWAYS } from "../space/diagram.js";
import { dataOfFragment, spellFields } from "./data.js";
import { nameSyntax } from "./nodes.js";
import { listShared } from "./options.js";
import { listSlots, openDiagram, spellFormula, spellGatesOf, spellWhen } from "./selection.js";
import { type Style, styleOf } from "./style.js";
import type { Form } from "./templates.js";
import type { PromptText } from "./texts.js";
import { constantOf, textsOfFragment } from "./texts.js";

/** A template of nothing but text is that text. */
function spellBody(whole: PromptText, style: Style): string {
  const text = style.select(whole);
  const constant = text.isTemplate ? constantOf(text)?.trim() : undefined;
  if (constant) return style.spellOwnText(constant);
  const body = style.spellTemplates(text.templates);
  return text.isTemplate
    ? `«template in ${nameSyntax((text.templates[0] as Template).dialect)}»\n${body}\n«end template»`
    : body;
}

/** All that a fragment adds to a prompt, but for its role and its conditions. */
function spellFragment(fragment: Fragment, style: Style, prompt?: Composition): string {
  const [body, summary] = textsOfFragment(fragment.id, fragment, prompt);
  const fields = spellFields(dataOfFragment(fragment));
  const text = spellBody(body, style);
  if (fields.length === 0 && !summary) return text;
  const abridged = summary ? ["«its summary»", spellBody(summary, style)] : [];
  return ["«a section»", ...fields, ...abridged, "«its text»", text, "«end section»"].join("\n");
}

const spelt = new Map<Style, WeakMap<Fragment, string>>();

/** Thousands of prompts can share a fragment. It is written anew only for a prompt whose other fragments see its variables. */
export function spellShared(fragment: Fragment, form: Form | Style = "read", prompt?: Composition): string {
  const style = styleOf(form);
  const wordings = [fragment.override ?? fragment, fragment.summary ?? []].flat();
  if (prompt && wordings.some((wording) => listShared(wording, prompt).length > 0))
    return spellFragment(fragment, style, prompt);
  return remember(
    remember(spelt, style, () => new WeakMap()),
    fragment,
    () => spellFragment(fragment, style),
  );
}

function spellSlots(prompt: Composition, style: Style): string | undefined {
  const d = openDiagram([prompt]);
  const fragmentOf = (id: string): Fragment => prompt.fragments[id] as Fragment;
  const slots = listSlots(d, prompt, (id) => spellShared(fragmentOf(id), style.exact(), prompt));
  const runs: { role: Role; where: Formula; blocks: string[] }[] = [];
  for (const { id, where } of slots ?? []) {
    const [last, { role }] = [runs.at(-1), fragmentOf(id)];
    const block = spellShared(fragmentOf(id), style, prompt);
    if (last?.role === role && last.where === where) last.blocks.push(block);
    else runs.push({ role, where, blocks: [block] });
  }
  const spellRun = ({ role, where, blocks }: (typeof runs)[number], at: number): string => {
    const text = blocks.join(SEPARATOR);
    const heading = runs[at - 1]?.role === role ? "" : `=== ${role} ===\n`;
    return heading + (where === ALWAYS ? text : `«when ${spellFormula(d, where)}»\n${text}\n«end when»`);
  };
  return slots && d.attempt(() => runs.map(spellRun).join(SEPARATOR));
}

/** Names each id by how its fragment starts, so that renaming one changes nothing. */
function labelIds({ fragments, ...cascade }: Composition, style: Style): (id: string) => string {
  const entries = Object.entries(fragments);
  // A summary names its children, and is opened by a path of ids.
  if (entries.some(([, { visibility }]) => visibility)) return (id) => JSON.stringify(id);
  const labels = new Map<string, string>();
  const counts = new Map<string, number>();
  for (const id of [
    ...cascade.base,
    ...cascade.rules.flatMap(idsNamedBy),
    ...(cascade.childIds ?? []),
    ...(cascade.order ?? []),
  ]) {
    if (labels.has(id)) continue;
    const fragment = own(fragments, id);
    const words = fragment
      ? (fragment.title ?? spellShared({ ...fragment, children: undefined }, style.read()))
      : "no fragment";
    const start = shorten(
      words
        .replace(/«[^»]*»/g, "")
        .trim()
        .replace(/\s+/g, " "),
      30,
    );
    counts.set(start, (counts.get(start) ?? 0) + 1);
    labels.set(id, JSON.stringify(start) + (counts.get(start) === 1 ? "" : `#${counts.get(start)}`));
  }
  return (id) => labels.get(id) ?? JSON.stringify(id);
}

/** The rules as they are written. */
export function spellRules(prompt: Composition, label: (id: string) => string = (id) => JSON.stringify(id)): string[] {
  const list = (ids: readonly string[]): string => ids.map(label).join(", ");
  const spellAction = (rule: Rule): string => {
    if (rule.action === "replace")
      return `replace ${rule.swaps.map(({ from, to }) => `${label(from)} with ${label(to)}`).join(", ")}`;
    return `${rule.action} ${list(rule.ids)}${rule.action === "add" && rule.after !== undefined ? ` after ${label(rule.after)}` : ""}`;
  };
  const fragments = sortBy(Object.entries(prompt.fragments), ([id]) => label(id));
  return [
    `start with ${list(prompt.base)}`,
    ...(prompt.order?.length ? [`order ${list(prompt.order)}`] : []),
    ...prompt.rules.map((rule) => (rule.when.length > 0 ? `when ${spellWhen(rule.when)}: ` : "") + spellAction(rule)),
    ...fragments.flatMap(([id, fragment]) => [
      ...(spellGatesOf(fragment) ? [`${label(id)} only when ${spellGatesOf(fragment)}`] : []),
      ...(fragment.children ? [`${label(id)} holds ${list(fragment.children)}`] : []),
    ]),
  ];
}

export function spellComposition(prompt: Composition, style: Style): string {
  const canonical = spellSlots(prompt, style);
  if (canonical !== undefined) return canonical;
  const label = labelIds(prompt, style);
  const fragments = sortBy(Object.entries(prompt.fragments), ([id]) => label(id)).map(([id, fragment]) => {
    const unnamed = fragment.children ? { ...fragment, children: undefined } : fragment;
    return `=== ${fragment.role}: ${label(id)} ===\n${spellShared(unnamed, style, prompt)}`;
  });
  return [["=== rules ===", ...spellRules(prompt, label)].join("\n"), ...fragments].join(SEPARATOR);
}
