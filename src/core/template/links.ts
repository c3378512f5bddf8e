// Includes, imports, parents and blocks.

import { own, remember } from "../model/collections.js";
import { type LinkNode, linkKey, type NodeOf, type Template, targetsOf, walk } from "../model/template.js";
import { nameInPlaceholder, placeholderFor } from "../render/template.js";
import { type Family, Frame } from "./frame.js";
import { Attributes, Callable } from "./machine.js";
import type { Run } from "./run.js";

const blocksOf = new WeakMap<Template, NodeOf<"block">[]>();

export function listBlocks(template: Template): NodeOf<"block">[] {
  return remember(blocksOf, template, () => {
    const blocks: NodeOf<"block">[] = [];
    walk(template.nodes, { node: (node) => void (node.type === "block" && blocks.push(node)) });
    return blocks;
  });
}

/** The template that a link leads to, or else the name that it asks for. */
function follow(run: Run, node: LinkNode, frame: Frame): Template | string {
  const { m } = run;
  const chosen = node.choice ? run.evaluate(node.choice, frame) : node.target;
  const names = (Array.isArray(chosen) ? chosen : [chosen]).map((each) =>
    node.choice ? m.print(each, node.choice) : each,
  );
  const found = names.flatMap((name) => run.templates[own(m.template.links, linkKey(node, name)) ?? -1] ?? []);
  return found[0] ?? (names[0] || node.target);
}

function standIn({ m }: Run, tag: string, name: string): unknown {
  const fix = "If it is a file, name its folder in `root`.";
  return m.hole(`${tag} ${JSON.stringify(name)}`, "names a template that only the application can find", fix);
}

/** `depth` counts the younger templates that have a block of this name. */
export function runBlock(run: Run, name: string, depth: number, outer: Frame): void {
  const versions = outer.family?.blocks.get(name) ?? [];
  const { node, template } = versions[depth] as (typeof versions)[number];
  if (node.required && versions.length === 1) {
    run.out.emit(
      run.m.text(run.m.hole(`block ${name}`, "is required, and no template that extends this one is rendered")),
    );
    return;
  }
  const frame = outer.seal();
  const older = new Callable(() => run.out.capture(() => runBlock(run, name, depth + 1, outer)));
  frame.values.set("super", versions[depth + 1] && older);
  run.m.job.options.visit?.(node.body);
  run.within(template, () => run.execute(node.body.nodes, frame));
}

function adopt(run: Run, family: Family, template: Template): void {
  for (const node of listBlocks(template)) {
    const { name } = node;
    const { shared, blocks } = family;
    if (!shared.values.has("self")) shared.values.set("self", new Attributes(new Map()));
    const again = new Callable(() => run.out.capture(() => runBlock(run, name, 0, shared)));
    (shared.values.get("self") as Partial<Attributes>).values?.set(name, again);
    remember(blocks, name, (): NonNullable<ReturnType<Family["blocks"]["get"]>> => []).push({ node, template });
  }
}

/** Runs a template and the parents that it extends. Returns what they have set at their top level. */
export function runFamily(run: Run, first: Template, outer: Frame | undefined, blind = false): Frame {
  const { out } = run;
  const shared = new Frame(outer, { sealed: true, blind: blind || undefined });
  const family: Family = { shared, blocks: new Map() };
  shared.family = family;
  const { muted } = out;
  adopt(run, family, first);
  let next: Family["parent"] = first;
  while (typeof next === "object") {
    const { nodes }: Template = next;
    [family.parent, out.muted] = [undefined, false];
    run.within(next, () => run.execute(nodes, new Frame(shared, { sealed: true, exports: shared })));
    next = family.parent as Family["parent"];
  }
  // Without their parent, the blocks are all that can be shown.
  if (next !== undefined) {
    out.muted = false;
    const inner = new Set([...family.blocks.values()].flat().flatMap(({ node }) => listInner(node)));
    for (const name of family.blocks.keys()) if (!inner.has(name)) runBlock(run, name, 0, shared);
  }
  out.muted = muted;
  return shared;
}

function listInner({ body }: NodeOf<"block">): string[] {
  return listBlocks({ nodes: body.nodes } as Template).map(({ name }) => name);
}

export function extend(run: Run, node: NodeOf<"extends">, frame: Frame): void {
  const family = frame.family as Family;
  if (family.parent !== undefined) run.m.fail("template-error", "The template extends twice.", "Keep one `extends`.");
  family.parent = follow(run, node, frame);
  if (typeof family.parent === "string") run.out.emit(run.m.text(standIn(run, "extends", family.parent)));
  else adopt(run, family, family.parent);
  run.out.muted = true;
}

/** A placeholder has every member, and is a list of itself, so a recursion over one would never end. */
function recursesOnPlaceholder({ m, stack }: Run, template: Template, frame: Frame): boolean {
  const isPlaceholder = (value: unknown): boolean => nameInPlaceholder(value) !== undefined;
  return m.job.options.placeholders === true && stack.includes(template) && frame.holds(isPlaceholder);
}

export function include(run: Run, node: NodeOf<"include">, frame: Frame): void {
  const { m, out } = run;
  const template = follow(run, node, frame);
  if (typeof template === "string") {
    // A computed name may mean a file that we have not linked, and then we cannot know that it is missing.
    const isSurelyMissing = run.templates[0]?.computed?.isComplete && !template.includes("«");
    if (!node.optional || (node.choice && targetsOf(node).length === 0 && !isSurelyMissing))
      out.emit(m.text(standIn(run, "include", template)), undefined, true);
  } else if (recursesOnPlaceholder(run, template, frame)) out.emit(placeholderFor("and so on"), undefined, true);
  else if (m.isLexical) runFamily(run, template, node.blind ? undefined : frame, node.blind);
  else run.within(template, () => run.execute(template.nodes, frame.seal()));
}

export function importNames(run: Run, node: NodeOf<"import">, frame: Frame): void {
  const template = follow(run, node, frame);
  let values = new Map<string, unknown>();
  if (typeof template === "string") standIn(run, "import", template);
  else {
    run.out.capture(() => {
      values = runFamily(run, template, node.blind ? undefined : frame, node.blind).values;
    });
  }
  const exported = new Map([...values].filter(([name]) => !name.startsWith("_")));
  for (const [name, alias] of node.names)
    frame.set(alias, name === "*" ? new Attributes(exported) : exported.get(name));
}
