import { listNodes, nameSyntax, spellHead, spellNodes } from "../../../analysis/outline/nodes.js";
import { spellTemplates } from "../../../analysis/outline/templates.js";
import type { PromptText } from "../../../analysis/outline/texts.js";
import { selectText } from "../../../analysis/search/sites.js";
import { Solver } from "../../../analysis/search/solver.js";
import { startOf } from "../../../analysis/search/start.js";
import { listSet } from "../../../core/logic/inline.js";
import { traceSites } from "../../../core/logic/trace.js";
import type { Prompt } from "../../../core/model/book.js";
import type { Context } from "../../../core/model/context.js";
import type { Expression, Node, Template } from "../../../core/model/template.js";
import { setIn } from "../../../core/render/tags.js";
import { findSites, suggestFor } from "../evidence/suggest.js";
import type { Sides } from "../result.js";
import type { LogicChange } from "./change.js";
import { tellApart } from "./change.js";
import type { NodeChange } from "./nodes.js";
import { bodiesOf, compareNodes } from "./nodes.js";

const isPrinted = (node: Node): boolean =>
  node.type === "text" ||
  node.type === "slot" ||
  node.type === "opaque" ||
  (node.type === "print" && node.value.op === "name");

/** Whether a test has no outcomes but those that the variants try: set or unset, and equal to one of some texts. */
function isClosed({ op, name, args }: Expression): boolean {
  const isText = (each: Expression): boolean =>
    each.op === "list" ? each.args.every(isText) : each.op === "literal" && typeof each.value !== "number";
  const [left, right] = args;
  if (op === "name") return !name.endsWith(".length");
  if (op !== "operator" || !left) return false;
  if (/^(?:not|and|or)$/.test(name)) return args.every(isClosed);
  return (
    left.op === "name" &&
    isClosed(left) &&
    right !== undefined &&
    isText(right) &&
    (name === "in" ? right.op === "list" : /^[=!]==?$/.test(name))
  );
}

function isExact(texts: Sides<PromptText>, { removed, added, isHead, above }: NodeChange): boolean {
  const isSimple = (node: Node): boolean => isPrinted(node) || node.type === "if";
  const nodes = isHead ? [...removed, ...added] : listNodes([...removed, ...added]);
  const sites = [findSites(texts.before, removed, isHead), findSites(texts.after, added, isHead)].flatMap(
    ({ own, inner }) => [...own, ...inner],
  );
  // Variants know nothing of what `set` gives a variable.
  const hasSet = [texts.before, texts.after].some(({ templates }) =>
    templates.some((each) => listSet(each.nodes).length > 0),
  );
  return (
    !hasSet &&
    [...nodes, ...above.map(({ node }) => node)].every(isSimple) &&
    sites.every(({ goals }) => goals.every(({ test }) => isClosed(test)))
  );
}

function spellAbove({ node, body }: NodeChange["above"][number]): string {
  const isElse = (node.type === "if" || node.type === "for") && body === bodiesOf(node).length - 1;
  return `«${isElse ? `or else, of ${spellHead(node)}` : spellHead(node)}»`;
}

function toChange(prompts: Sides<Prompt>, texts: Sides<PromptText>, place: number, change: NodeChange): LogicChange {
  const { removed, added, isHead, above, lists } = change;
  const { at, templates } = texts.after;
  const template = templates[place] as Template;
  const isTelling = (node: Node): boolean => node.type !== "text" || node.text.trim() !== "";
  const { file = template.file, line } = (added.find(isTelling) ??
    removed.find(isTelling) ??
    added[0] ??
    removed[0]) as Node;
  const withTemplates = (list: Template[]): Prompt => setIn(prompts.after, [...at, "templates"], list) as Prompt;
  return {
    file,
    line,
    get before() {
      return spellNodes(lists[0]);
    },
    get after() {
      return spellNodes(lists[1]);
    },
    under: above.filter(({ node }) => node.type !== "with").map(spellAbove),
    isPlain: !isHead && [...removed, ...added].every(isPrinted),
    get isExact() {
      return isExact(texts, change);
    },
    suggest: () => suggestFor(prompts, texts, change),
    matters: tellApart(() => [
      withTemplates(templates.with(place, { ...template, nodes: change.revert() })),
      withTemplates(templates),
    ]),
  };
}

/** Contexts for a whole text and each of its branches. */
export function* suggestWhole(
  prompt: Prompt,
  text: PromptText,
  seed: Context = selectText(prompt, text),
): Iterable<Context> {
  const start = { ...startOf(prompt), ...seed };
  const solver = new Solver(prompt, text);
  yield start;
  for (const { goals } of text.isTemplate ? traceSites(text.templates).slice(0, 60) : [])
    if (goals.length > 0) yield* solver.solve(goals, start, 1);
}

/** Whether a render that has the text at all has all of it. */
export function isPlainText({ templates }: PromptText): boolean {
  return templates.length === 1 && (templates[0] as Template).nodes.every(isPrinted);
}

const describe = ({ isTemplate, templates }: PromptText): string =>
  isTemplate ? templates.map(({ dialect }) => nameSyntax(dialect)).join() : "";

/** Of one text on both sides. */
export function compareTexts(prompts: Sides<Prompt>, texts: Sides<PromptText>): LogicChange[] {
  const { before, after } = texts;
  const [old, fresh] = [spellTemplates(before.templates), spellTemplates(after.templates)];
  if (after.isTemplate && describe(before) === describe(after)) {
    if (old === fresh) return [];
    return after.templates.flatMap(({ nodes }, place) =>
      compareNodes((before.templates[place] as Template).nodes, nodes).map((change) =>
        toChange(prompts, texts, place, change),
      ),
    );
  }
  if (old === fresh && describe(before) === describe(after)) return [];
  const label = (text: PromptText): string =>
    describe(before) === describe(after) ? "" : `«${describe(text) || "plain text"}»\n`;
  const { file, line } = after.wording;
  const reverted = (holder: unknown): object => ({
    ...(holder as object),
    body: before.wording.body,
    templates: before.wording.templates,
  });
  const isPlain = isPlainText(before) && isPlainText(after);
  return [
    {
      file,
      line,
      before: label(before) + old,
      after: label(after) + fresh,
      isPlain,
      isExact: isPlain,
      *suggest() {
        yield* suggestWhole(prompts.after, after);
        yield* suggestWhole(prompts.before, before);
      },
      matters: tellApart(() => [setIn(prompts.after, [...after.at], reverted(after.wording)) as Prompt, prompts.after]),
    },
  ];
}
