// Finds every difference between the outlines of two versions of a prompt. Nothing else says what has changed in a prompt.
import { textsOf } from "../../../analysis/kinds/index.js";
import { dataOf, spellFields, spellParams } from "../../../analysis/outline/data.js";
import { outlineOf, spellPart } from "../../../analysis/outline/outline.js";
import { type PromptText, textsOfDocument } from "../../../analysis/outline/texts.js";
import { startOf } from "../../../analysis/search/start.js";
import type { Document, Prompt } from "../../../core/model/book.js";
import { type Context, lookUpText } from "../../../core/model/context.js";
import type { Tag } from "../../../core/model/overrides.js";
import { SPECIAL } from "../../../core/model/params.js";
import { isSampled } from "../../../core/model/traits.js";
import { casesOf, tryCase } from "../../../core/render/cases.js";
import { listStages, toStageContext } from "../../../core/render/chain.js";
import { bindLoosely } from "../../../core/render/params/bind.js";
import { withTag } from "../../../core/render/tags.js";
import { placeholderFor } from "../../../core/render/template.js";
import { align } from "../../text/align.js";
import { diffLines, diffTexts, type Line, linesOf } from "../../text/hunks.js";
import { matters } from "../evidence/results.js";
import { suggestWhole } from "../evidence/suggest.js";
import { pairByName } from "../pairs.js";
import type { Sides } from "../result.js";
import type { Change } from "./change.js";
import { compareData, compareParams } from "./data.js";
import { compareCompositions } from "./fragments.js";
import { isPlainText, listLines } from "./lines.js";
import { compareSharing } from "./shared.js";

function nameOfPart(prompt: Document, { at: [field, key] }: PromptText): string {
  const part = field === "parts" ? prompt.parts[Number(key)] : undefined;
  return `=== ${part ? (prompt.origin ? part.role : part.id) : key} ===`;
}

const linesOfParts = (prompt: Document, texts: readonly PromptText[]): Line[] =>
  texts.flatMap((text) => [{ text: nameOfPart(prompt, text) }, ...listLines(text)]);

/** All of a prompt, with every branch. For one in code, of which only samples are known, its first sample. */
export function listWhole(prompt: Prompt): Line[] {
  if (prompt.kind === "document" && !prompt.stepPrompts && !prompt.tags?.length) {
    const head = [...spellParams(prompt), ...spellFields(dataOf(prompt))].map((text) => ({ text }));
    const texts = textsOfDocument(prompt);
    return [...head, ...linesOfParts(prompt, texts).slice(Number(texts.length === 1))];
  }
  const [sample] = isSampled(prompt) ? casesOf(prompt) : [];
  return linesOf(sample ? tryCase(prompt, sample).rendered?.text : outlineOf(prompt)).map((text) => ({ text }));
}

/** Messages that come, go, or change their role. */
function changeParts(prompts: Sides<Document>, texts: Sides<PromptText[]>): Change {
  const { file, line } = ((texts.after[0] ?? texts.before[0]) as PromptText).wording;
  const isPlain = [...texts.before, ...texts.after].every(isPlainText);
  const [old = "", fresh = ""] = (["before", "after"] as const).map((side) =>
    texts[side].map((text) => spellPart(prompts[side], text)).join("\n"),
  );
  return {
    kind: "text",
    place: JSON.stringify([file, line, old, fresh]),
    file,
    line,
    when: [],
    getRows() {
      const rows = diffLines(linesOfParts(prompts.before, texts.before), linesOfParts(prompts.after, texts.after));
      return rows.length > 0 ? rows : diffTexts(old, fresh, true);
    },
    isPlain,
    isExact: () => isPlain,
    *suggest() {
      for (const text of texts.after) yield* suggestWhole(prompts.after, text);
      for (const text of texts.before) yield* suggestWhole(prompts.before, text);
    },
  };
}

function compareDocuments(prompts: Sides<Document>): Change[] {
  const [olds, news] = [textsOfDocument(prompts.before), textsOfDocument(prompts.after)];
  const owners = new Map([
    ...olds.map((text) => [text, prompts.before] as const),
    ...news.map((text) => [text, prompts.after] as const),
  ]);
  const frameOf = (text: PromptText): string => {
    const prompt = owners.get(text) as Document;
    const { continues, title, tools } = text.wording as Document["parts"][number];
    return JSON.stringify([nameOfPart(prompt, text), continues, title, tools]);
  };
  const wholeOf = (text: PromptText): string => spellPart(owners.get(text) as Document, text, "exact");
  // With one part on each side there is nothing to line up, and no need to write them out.
  const runs =
    olds.length === 1 && news.length === 1
      ? [{ same: false, removed: olds, added: news } as const]
      : align(olds, news, wholeOf);
  return runs
    .flatMap((run) => (run.same ? [] : align(run.removed, run.added, frameOf)))
    .flatMap((run) =>
      run.same
        ? run.items.flatMap((after, at) => compareSharing(prompts, { before: run.earlier[at] as PromptText, after }))
        : changeParts(prompts, { before: run.removed, after: run.added }),
    );
}

function compareSteps({ before, after }: Sides<Prompt>): Change[] {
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
    return (earlier ? compareOutlines({ before: earlier, after: step }) : []).map(
      (change): Change => ({
        ...change,
        holder: undefined,
        fragment: undefined,
        isolate: undefined,
        isExact: () => false,
        *suggest() {
          for (const context of change.suggest()) {
            const given = inputs.filter(([name]) => name in context).map(([name, from]) => [from, context[name]]);
            yield { ...startOf(after), ...context, ...Object.fromEntries(given) };
          }
        },
        matters: (context) => matters(change, enter(context)),
      }),
    );
  });
}

function compareTags(prompts: Sides<Prompt>, untagged: readonly Change[]): Change[] {
  const known = new Set(untagged.map(({ place }) => place));
  const under = (prompt: Prompt, tag?: Tag): Prompt => ({ ...(tag ? withTag(prompt, tag) : prompt), tags: undefined });
  return pairByName(prompts.before.tags ?? [], prompts.after.tags ?? []).flatMap(([name, tags]) =>
    compareOutlines({ before: under(prompts.before, tags.before), after: under(prompts.after, tags.after) })
      .filter(({ place }) => !known.has(place))
      .map(
        (change): Change => ({
          ...change,
          fragment: undefined,
          causes: [...(change.causes ?? [change.file]), ...[tags.after, tags.before].flatMap((tag) => tag?.file ?? [])],
          when: [`with the tag ${name}`, ...change.when],
          isExact: () => change.isPlain && change.when.length === 0,
          *suggest() {
            for (const context of change.suggest()) yield { ...context, [SPECIAL.tag]: name };
          },
          matters: (context) => lookUpText(context, SPECIAL.tag) === name && matters(change, context),
        }),
      ),
  );
}

function compareBodies({ before, after }: Sides<Prompt>): Change[] {
  if (before.kind === "composition" && after.kind === "composition") return compareCompositions({ before, after });
  return before.kind === "document" && after.kind === "document" ? compareDocuments({ before, after }) : [];
}

/** The differences between the parts of two outlines. Only `haveEqualOutlines` proves that there are none. */
export function compareOutlines(prompts: Sides<Prompt>): Change[] {
  const { before, after } = prompts;
  if (before.kind !== after.kind) return [];
  const untagged = [
    ...compareParams(prompts),
    ...compareData(prompts, prompts, { before: dataOf(before), after: dataOf(after) }),
    ...compareBodies(prompts),
    ...compareSteps(prompts),
  ];
  return [...untagged, ...compareTags(prompts, untagged)];
}

/** For outlines that differ, though none of their parts was found to. */
export function changeWhole({ before, after }: Sides<Prompt>): Change {
  return {
    kind: "logic",
    place: after.name,
    file: after.file,
    line: 1,
    when: [],
    getRows: () => diffTexts(outlineOf(before), outlineOf(after)),
    isPlain: false,
    isExact: () => false,
    *suggest() {
      for (const side of [after, before]) for (const text of textsOf(side)) yield* suggestWhole(side, text);
    },
  };
}
