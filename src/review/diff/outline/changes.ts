import { textsOf } from "../../../analysis/kinds/index.js";
import { dataOf } from "../../../analysis/outline/data.js";
import { haveEqualOutlines, outlineOf, spellPart } from "../../../analysis/outline/outline.js";
import type { PromptText } from "../../../analysis/outline/texts.js";
import { textsOfDocument } from "../../../analysis/outline/texts.js";
import { startOf } from "../../../analysis/search/start.js";
import type { Document, Prompt } from "../../../core/model/book.js";
import { sameItems } from "../../../core/model/collections.js";
import type { Context } from "../../../core/model/context.js";
import { lookUpText } from "../../../core/model/context.js";
import type { Tag } from "../../../core/model/overrides.js";
import { SPECIAL } from "../../../core/model/params.js";
import { SEPARATOR } from "../../../core/model/rendered.js";
import { listStages, toStageContext } from "../../../core/render/chain.js";
import { bindLoosely } from "../../../core/render/params/bind.js";
import { withTag } from "../../../core/render/tags.js";
import { placeholderFor } from "../../../core/render/template.js";
import { align } from "../../text/align.js";
import { pairByName } from "../pairs.js";
import type { Sides } from "../result.js";

import type { LogicChange } from "./change.js";
import { compareData, compareParams } from "./data.js";
import { compareCompositions } from "./fragments.js";
import { compareTexts, isPlainText, suggestWhole } from "./texts.js";

function spellPlace(prompt: Document, { at: [field, key] }: PromptText): string {
  const part = field === "parts" ? prompt.parts[Number(key)] : undefined;
  return part ? `=== ${prompt.origin ? part.role : part.id} ===` : `=== ${key} ===`;
}

function compareDocuments(prompts: Sides<Document>): LogicChange[] {
  const list = (prompt: Document): { text: PromptText; heading: string; whole: string }[] =>
    textsOfDocument(prompt).map((text) => ({
      text,
      heading: spellPlace(prompt, text),
      whole: spellPart(prompt, text),
    }));
  return align(list(prompts.before), list(prompts.after), ({ whole }) => whole).flatMap((run): LogicChange[] => {
    if (run.same) return [];
    const { removed, added } = run;
    if (
      sameItems(
        removed.map(({ heading }) => heading),
        added.map(({ heading }) => heading),
      )
    ) {
      const changes = added.map(({ text }, at) =>
        compareTexts(prompts, { before: removed[at]?.text as PromptText, after: text }),
      );
      if (changes.every(({ length }) => length > 0)) return changes.flat();
    }
    const { file, line } = ((added[0] ?? removed[0]) as { text: PromptText }).text.wording;
    const isPlain = [...removed, ...added].every(({ text }) => isPlainText(text));
    function* suggest(): Iterable<Context> {
      for (const { text } of added) yield* suggestWhole(prompts.after, text);
      for (const { text } of removed) yield* suggestWhole(prompts.before, text);
    }
    const [before = "", after = ""] = [removed, added].map((side) => side.map(({ whole }) => whole).join(SEPARATOR));
    return [{ file, line, before, after, isPlain, isExact: isPlain, suggest, matters: () => true }];
  });
}

function compareSteps({ before, after }: Sides<Prompt>): LogicChange[] {
  const [old = [], fresh = []] = [before.stepPrompts, after.stepPrompts];
  return fresh.flatMap((step, at) => {
    const earlier = old.find(({ name }) => name === step.name) ?? (old.length === fresh.length ? old[at] : undefined);
    const inputs = Object.entries(after.steps?.[at]?.inputs ?? {});
    const enter = (context: Context): Context => {
      const results = fresh
        .slice(0, at)
        .map((_, place) => lookUpText(context, `step${place + 1}_result`) ?? placeholderFor(`step${place + 1}_result`));
      return toStageContext(listStages(after, bindLoosely(after, context)), results, placeholderFor("chain_id"));
    };
    return (earlier ? compareOutlines({ before: earlier, after: step }) : []).map((change) =>
      derive(change, {
        isExact: false,
        *suggest() {
          for (const context of change.suggest())
            yield {
              ...startOf(after),
              ...context,
              ...Object.fromEntries(
                inputs.filter(([name]) => name in context).map(([name, from]) => [from, context[name]]),
              ),
            };
        },
        matters: (context) => change.matters(enter(context)),
      }),
    );
  });
}

/** A copy that still works out its texts only when asked. */
function derive(change: LogicChange, fields: Partial<LogicChange>): LogicChange {
  return Object.create(change, Object.getOwnPropertyDescriptors(fields));
}

function compareTags(prompts: Sides<Prompt>, plain: readonly LogicChange[]): LogicChange[] {
  const listed = pairByName(prompts.before.tags ?? [], prompts.after.tags ?? []);
  const identify = (change: LogicChange): string => JSON.stringify(changedLines(change));
  const known = new Set(listed.length > 0 ? plain.map(identify) : []);
  return listed.flatMap(([name, tags]) => {
    const under = (prompt: Prompt, tag?: Tag): Prompt => ({
      ...(tag ? withTag(prompt, tag) : prompt),
      tags: undefined,
    });
    const changes = compareOutlines({
      before: under(prompts.before, tags.before),
      after: under(prompts.after, tags.after),
    });
    return changes
      .filter((change) => !known.has(identify(change)))
      .map((change) =>
        derive(change, {
          under: [`«tag ${name}»`, ...(change.under ?? [])],
          isExact: change.isPlain && !change.under?.length,
          *suggest() {
            for (const context of change.suggest()) yield { ...context, [SPECIAL.tag]: name };
          },
          matters: (context) => lookUpText(context, SPECIAL.tag) === name && change.matters(context),
        }),
      );
  });
}

function changedLines({ before, after }: LogicChange): string[][] {
  return align(before.split("\n"), after.split("\n")).flatMap((run) => (run.same ? [] : [run.removed, run.added]));
}

function compareBodies({ before, after }: Sides<Prompt>): LogicChange[] {
  if (before.kind === "composition" && after.kind === "composition") return compareCompositions({ before, after });
  return before.kind === "document" && after.kind === "document" ? compareDocuments({ before, after }) : [];
}

/** Every difference between two outlines. Empty exactly if they are equal. */
export function compareOutlines(prompts: Sides<Prompt>): LogicChange[] {
  const { before, after } = prompts;
  if (haveEqualOutlines(before, after)) return [];
  const plain =
    before.kind !== after.kind
      ? []
      : [
          ...compareParams(prompts),
          ...compareData(prompts, prompts, { before: dataOf(before), after: dataOf(after) }),
          ...compareBodies(prompts),
          ...compareSteps(prompts),
        ];
  const changes = [...plain, ...(before.kind === after.kind ? compareTags(prompts, plain) : [])];
  if (changes.length > 0) return changes;
  const [old, fresh] = [outlineOf(before), outlineOf(after)];
  function* suggest(): Iterable<Context> {
    for (const side of [after, before]) for (const text of textsOf(side)) yield* suggestWhole(side, text);
  }
  return [
    {
      file: after.file,
      line: 1,
      before: old,
      after: fresh,
      isPlain: false,
      isExact: false,
      suggest,
      matters: () => true,
    },
  ];
}
