// Compares one text of a prompt, such as a message or a fragment, with its old version.
import { renameLike } from "../../../analysis/outline/names.js";
import { listNodes, nameSyntax, spellHead } from "../../../analysis/outline/nodes.js";
import { spellTemplates } from "../../../analysis/outline/templates.js";
import type { PromptText } from "../../../analysis/outline/texts.js";
import { listSet } from "../../../core/logic/inline.js";
import { skeletonOf } from "../../../core/logic/skeleton.js";
import { isVerbatim, type Prompt } from "../../../core/model/book.js";
import { remember } from "../../../core/model/collections.js";
import { type Expression, has, type Template } from "../../../core/model/template.js";
import { setIn } from "../../../core/render/tags.js";
import { diffLines } from "../../text/hunks.js";
import { findSites, suggestFor, suggestWhole } from "../evidence/suggest.js";
import type { Sides } from "../result.js";
import type { Change } from "./change.js";
import { isElse } from "./conditions.js";
import { isPlain, isPlainText, listLines } from "./lines.js";
import { joinMoves } from "./moves.js";
import { compareNodes, type NodeChange } from "./nodes.js";
import { openOrigins } from "./origins.js";
import { showChange } from "./show.js";
import { findDifferences, nodesOf, pickTelling } from "./units.js";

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
  const own = nodesOf([...removed, ...added]);
  const sites = [findSites(texts.before, removed, isHead), findSites(texts.after, added, isHead)].flatMap(
    ({ own, inner }) => [...own, ...inner],
  );
  // Variants know nothing of what `set` gives a variable.
  const hasSet = [texts.before, texts.after].some(({ templates }) =>
    templates.some((each) => listSet(each.nodes).length > 0),
  );
  return (
    !hasSet &&
    [...(isHead ? own : listNodes(own)), ...above.map(({ node }) => node)].every(
      (node) => isPlain(node) || node.type === "if",
    ) &&
    sites.every(({ goals }) => goals.every(({ test }) => isClosed(test)))
  );
}

/** What is known of a change from the two texts alone. The prompts that share a fragment share this. */
export interface Found extends Pick<Change, "kind" | "place" | "file" | "line" | "when" | "getRows" | "isPlain"> {
  nodes: NodeChange;
  /** The characters that differ, without the white space around them. */
  words: Record<"added" | "removed", string>;
  /** The place of its template among those of the text. */
  at: number;
}

const sourceNumbers = new Map<string, number>();

/** One line of a data file can hold many prompts, so a place in it also says which string it is in. */
function numberSource({ wording }: PromptText, file: string): number {
  const source = wording.templates?.find((each) => each.file === file)?.source ?? wording.body;
  if (sourceNumbers.size > 100_000) sourceNumbers.clear();
  return remember(sourceNumbers, source, () => sourceNumbers.size);
}

function describe(texts: Sides<PromptText>, at: number, nodes: NodeChange): Found {
  const own = (texts.after.templates[at] as Template).file;
  const differences = findDifferences(nodes, nodes.isHead ? spellHead : undefined);
  const { ends, text: words = "" } = pickTelling(differences) ?? {};
  const { file = own, line } = ends?.[0] ?? texts.after.wording;
  const places = differences.map(({ text, ends }, side) => {
    const numberOf = (file: string): number => numberSource(side === 0 ? texts.after : texts.before, file);
    // Where a text records no offsets, its own words tell two places on one line apart.
    const whole =
      ends[0]?.offset === undefined
        ? (side === 0 ? nodes.added : nodes.removed).map(({ key }) => key.trim()).join("")
        : "";
    return [
      text.trim() || text,
      ends.length > 0 ? whole : "",
      ends.map(({ file = own, ...rest }) => [file, numberOf(file), rest]),
    ];
  });
  const isAllPlain = !nodes.isHead && nodesOf([...nodes.removed, ...nodes.added]).every(isPlain);
  return {
    ...showChange(nodes, ends?.[0]?.file),
    ...(words.trim() === "" && !nodes.isHead && { kind: "white space" }),
    place: JSON.stringify(places),
    file,
    line,
    isPlain: isAllPlain,
    words: { added: differences[0]?.text.trim() ?? "", removed: differences[1]?.text.trim() ?? "" },
    nodes,
    at,
  };
}

type Compared = { found: Found[]; templates: Template[] };

const compared = new WeakMap<Template[], WeakMap<Template[], Compared>>();

/** The changes, and the old templates that they refer to. In those, a renamed variable has its new name. */
function compareTemplates({ before, after }: Sides<PromptText>): Compared {
  const known = remember(compared, after.templates, () => new WeakMap());
  return remember(known, before.templates, () => {
    const mayRename = skeletonOf(before.wording.templates ?? []) !== skeletonOf(after.wording.templates ?? []);
    const templates = mayRename ? renameLike(before.templates, after.templates) : before.templates;
    const origins = { before: openOrigins(before.wording.templates), after: openOrigins(after.wording.templates) };
    const found = after.templates.flatMap(({ nodes }, at) =>
      compareNodes(templates[at]?.nodes ?? [], nodes, origins).map((each) => describe({ before, after }, at, each)),
    );
    return { found: joinMoves(found), templates };
  });
}

const syntaxOf = ({ isTemplate, templates }: PromptText): string =>
  isTemplate ? nameSyntax((templates[0] as Template).dialect) : "plain text";

/** Whether the nodes of one side mean in the other's place what they mean in their own. */
function areComparable({ before, after }: Sides<PromptText>): boolean {
  const shapeOf = ({ templates }: PromptText): string =>
    JSON.stringify(templates.map(({ dialect, links }) => [nameSyntax(dialect), links]));
  return before.isTemplate === after.isTemplate && shapeOf(before) === shapeOf(after);
}

function findRoute(prompt: Prompt, { above }: NodeChange): Change["route"] {
  const branches = above.map((step) => {
    const { node } = step;
    return node.type === "if" || node.type === "for" ? (isElse(step) ? node.otherwise : node.body) : undefined;
  });
  return branches.every((branch) => branch !== undefined) ? { prompt, branches } : undefined;
}

export function compareTexts(prompts: Sides<Prompt>, { before, after }: Sides<PromptText>): Change[] {
  const { found, templates: renamed } = compareTemplates({ before, after });
  const texts = { before: { ...before, templates: renamed }, after };
  const put = (path: readonly string[], value: unknown): Prompt =>
    setIn(prompts.after, [...after.at, ...path], value) as Prompt;
  if (after.isTemplate && areComparable(texts)) {
    const whole = found.length > 0 ? put(["templates"], after.templates) : prompts.after;
    const isStraight =
      found.length > 1 &&
      isVerbatim(whole) &&
      !after.templates.some(({ nodes }) => has(nodes, ({ type }) => type === "jump"));
    return found.map(({ nodes, at, words, ...shown }) => ({
      ...shown,
      route:
        isStraight && at === 0 && shown.kind === "text" && shown.isPlain && /^[^\0]+$/.test(words.added + words.removed)
          ? findRoute(whole, nodes)
          : undefined,
      isExact: () => isExact(texts, nodes),
      suggest: () => suggestFor(prompts, texts, nodes),
      isolate() {
        const reverted = after.templates.with(at, { ...(after.templates[at] as Template), nodes: nodes.revert() });
        return { before: put(["templates"], reverted), after: whole };
      },
    }));
  }

  // A part of such a text cannot be taken back by itself, so its changes share their examples.
  let pair: Sides<Prompt> | undefined;
  const shared = {
    isExact: () => isPlainText(before) && isPlainText(after),
    *suggest() {
      for (const { nodes } of after.isTemplate ? found : []) yield* suggestFor(prompts, texts, nodes);
      yield* suggestWhole(prompts.after, after);
      yield* suggestWhole(prompts.before, before);
    },
    isolate() {
      const { body, templates } = before.wording;
      pair ??= { before: put([], { ...after.wording, body, templates }), after: prompts.after };
      return pair;
    },
  };
  const changes = found.map(({ nodes: _nodes, at: _at, words: _words, ...shown }): Change => ({ ...shown, ...shared }));
  const [old, fresh] = [syntaxOf(before), syntaxOf(after)];
  if (
    old === fresh &&
    (changes.length > 0 || spellTemplates(before.templates, "exact") === spellTemplates(after.templates, "exact"))
  )
    return changes;
  const { file, line } = after.wording;
  const getRows = () => {
    const [a = [], b = []] =
      old === fresh ? [before, after].map(listLines) : [old, fresh].map((name) => [{ text: `syntax: ${name}` }]);
    return diffLines(a, b);
  };
  const place = JSON.stringify([file, line, old, fresh]);
  // Where only the syntax differs, text alone renders as before.
  const isIdle = changes.length > 0 && [before, after].every(isPlainText);
  return isIdle
    ? changes
    : [{ ...shared, kind: "setting", place, file, line, when: [], getRows, isPlain: false }, ...changes];
}
