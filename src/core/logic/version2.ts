// Golden files of format versions 1 and 2 are made from this form of a template: their outlines, the inferred shapes of their default cases,
// and their generated cases. So what it returns must never change. It leaves variables and macros as they are written.
import { remember } from "../model/collections.js";
import { rulesOf } from "../model/syntaxes.js";
import {
  has,
  isLink,
  listRead,
  listSet,
  type Node,
  namesBoundBy,
  namesSetBy,
  rootOf,
  type Template,
  walk,
} from "../model/template.js";
import { inline } from "./inline.js";
import { Simplifier } from "./simplify.js";

function listMentions(nodes: readonly Node[]): string[] {
  const bound: string[] = [];
  walk(nodes, { node: (node) => void bound.push(...namesBoundBy(node), ...(isLink(node) ? ["*"] : [])) });
  return [...listRead(nodes), ...listSet(nodes).map(rootOf), ...bound];
}

function countAll(names: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** Whether nothing outside could tell if what these nodes set stayed set. */
function isClosed(nodes: readonly Node[], isLexical: boolean, mentions: ReadonlyMap<string, number>): boolean {
  const inside = countAll(listMentions(nodes));
  const leaking = (list: readonly Node[]): string[] =>
    list.flatMap((node) => [
      ...namesSetBy(node),
      ...(node.type === "if" ? [node.body, node.otherwise].flatMap((each) => leaking(each?.nodes ?? [])) : []),
    ]);
  const macros = new Set(isLexical ? [] : nodes.flatMap((node) => (node.type === "macro" ? node.name : [])));
  const names = (isLexical ? leaking(nodes) : listSet(nodes)).filter(
    (name) => !name.includes(".") && !macros.has(name),
  );
  return [...new Set(names)].every((name) => {
    const first = nodes.find((node) => listMentions([node]).includes(name));
    const isFresh =
      first && namesSetBy(first).includes(name) && (first.type === "macro" || !listRead([first]).includes(name));
    return isFresh && ["*", name].every((each) => inside.get(each) === mentions.get(each));
  });
}

/** By the templates, and then by the names that the others mention. */
const flattened = new WeakMap<readonly Template[], Map<string, Template[]>>();

/** Templates that render as these do, with includes and parents in place. `others` run before or after them, and share their variables. */
export function flattenAsVersion2(templates: readonly Template[], others: readonly Template[] = []): Template[] {
  const elsewhere = [...new Set(others.flatMap(({ nodes }) => listMentions(nodes)))];
  const known = remember(flattened, templates, () => new Map<string, Template[]>());
  return remember(known, elsewhere.join(" "), () => {
    const inlined = inline(templates, {
      inlines: !templates.some(({ nodes }) => has(nodes, ({ type }) => type === "hide")),
      dropsSilent: true,
      separatesNames: false,
      enclosesAll: true,
      mayName: () => true,
    });
    const { dialect } = templates[0] as Template;
    const mentions = countAll([...inlined.flatMap(({ nodes }) => listMentions(nodes)), ...elsewhere]);
    const simplifier = new Simplifier(dialect, (nodes) => isClosed(nodes, rulesOf(dialect).isLexical, mentions), true);
    return inlined.map((template) => ({ ...template, nodes: simplifier.nodes(template.nodes) }));
  });
}
