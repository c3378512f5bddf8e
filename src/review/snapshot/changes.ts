import { groupBy, unique } from "../../core/model/collections.js";
import { type Context, toSortedJson } from "../../core/model/context.js";
import { type Part, partsSent, SEPARATOR, type Span, traceOffset } from "../../core/model/rendered.js";
import { decodeSnapshot, listContext } from "../../formats/snapshot.js";
import { align } from "../text/align.js";
import { ChangeCollector, type Group } from "../text/groups.js";
import { linesOf } from "../text/hunks.js";
import type { Output, Passage } from "../text/passages.js";
import type { Pending } from "./plan.js";

/** The context is part of the golden file, so it is compared too, as if it were a last message. */
function toOutput(messages: readonly Part[], context: Context, spans: Span[]): Output {
  const text = messages.map((message) => message.content).join(SEPARATOR);
  return {
    text,
    messages: [...messages, { role: "context", content: listContext(context).join("\n") }],
    spans,
    context,
  };
}

function toRawOutput(content: string): Output {
  return { text: content, messages: [{ role: "file", content }], spans: [], context: {} };
}

function toOutline(file: string): Output {
  const content = file.replace(/^promptbook snapshot \d+\n.*\n.*\n\n/, "").replace(/\n$/, "");
  return { text: content, messages: [{ role: "outline", content }], spans: [], context: {} };
}

/** Where the first new word of a passage was written. A paragraph may start in one file, and print a string from another. */
function traceChange(output: Output, passage: Passage, removed: readonly Passage[]): Span | undefined {
  const { text, offset, heading } = passage;
  const countShared = ({ text: old }: Passage): number => {
    let length = 0;
    while (length < text.length - 1 && text[length] === old[length]) length++;
    return length;
  };
  const shared = heading ? 0 : removed.reduce((most, old) => Math.max(most, countShared(old)), 0);
  return traceOffset(output, offset + shared + (heading ? 0 : Math.max(text.slice(shared).search(/\S/), 0)));
}

const QUOTED = /"(?:[^"\\]|\\.)*"/g;

/** The strings that a marker gives to a variable are text, which a case may show. */
function liftStrings(part: string): string[] {
  if (!/^«(?:set|macro) /.test(part)) return [part];
  const strings = (part.match(QUOTED) ?? []).flatMap((quoted) =>
    quoted.slice(1, -1).replaceAll('\\"', '"').split("\\n"),
  );
  return [part.replace(QUOTED, '""'), ...strings];
}

/** Whether all that changed in an outline is text that its changed cases show too. It then goes with them, and is not shown again. */
function isExplained({ previous = "", text }: Pending, siblings: readonly Pending[]): boolean {
  const cases = siblings.filter(({ item }) => item);
  // Text, and the markers between it. A marker for a plain value or for abridged text stands for what a case shows.
  const partsOf = (lines: readonly string[]): string[] =>
    lines
      .flatMap((line) => line.split(/«(?:… \w+|(?!else»)[\w.]+)»|(«[^»]*»)/))
      .filter(Boolean)
      .flatMap(liftStrings);
  const areShown = (parts: readonly string[], side: "previous" | "text"): boolean => {
    let unseen = parts;
    for (const each of cases) {
      const shown = unseen.length > 0 ? each[side] : "";
      unseen = unseen.filter((part) => part.includes("«") || !shown?.includes(part));
    }
    return unseen.length === 0;
  };
  return (
    cases.length > 0 &&
    align(partsOf(linesOf(previous)), partsOf(linesOf(text))).every(
      (run) => run.same || (areShown(run.removed, "previous") && areShown(run.added, "text")),
    )
  );
}

/**
 * The distinct changes among golden files that no longer match. A golden file does not say where its text came from, so
 * `files` holds where the new text comes from, and is empty for text that is simply gone. `exhaustive` takes no shortcut, to the same result.
 */
export function groupSnapshotChanges(changed: readonly Pending[], exhaustive = false): Group<Pending>[] {
  const collector = new ChangeCollector<Pending>();
  const newContexts = new Set<Pending>();
  const byPrompt = groupBy(changed, ({ prompt }) => prompt);
  const repeats = new Map<string, typeof collector.last>();
  const followers = new Map<string, Pending>();
  for (const pending of changed) {
    const repeat = exhaustive ? undefined : pending.repeat;
    const known = repeat === undefined ? undefined : repeats.get(repeat);
    if (known) {
      collector.addAgain(pending, known);
      continue;
    }
    const { rendered, item, previous = "", text } = pending;
    if (!rendered || !item) {
      if (isExplained(pending, byPrompt.get(pending.prompt) ?? [])) followers.set(pending.prompt, pending);
      else collector.add(pending, toOutline(previous), toOutline(text), () => []);
      continue;
    }
    const golden = decodeSnapshot(previous);
    if (!golden || golden.prompt !== pending.prompt || golden.case !== pending.case) {
      collector.add(pending, toRawOutput(previous), toRawOutput(text), () => [pending.file]);
      continue;
    }
    if (toSortedJson(golden.context) !== toSortedJson(item.context)) newContexts.add(pending);
    const after = toOutput(partsSent(rendered), item.context, rendered.spans);
    collector.add(pending, toOutput(golden.messages, golden.context, []), after, ({ added, removed }) =>
      added.flatMap((passage) => traceChange(after, passage, removed)?.file ?? item.file ?? []),
    );
    if (repeat !== undefined) repeats.set(repeat, collector.last);
  }
  // What shows only in a case whose context changed is put down to that, so that one edited fixture is one change.
  const ownerOf = (group: Group<Pending>): Pending | undefined =>
    group.subjects.length === 1 ? group.subjects.find((subject) => newContexts.has(subject)) : undefined;
  return [...groupBy(collector.toGroups(), (group) => ownerOf(group) ?? group).values()].map((groups) => {
    const fixture = ownerOf(groups[0])?.item?.file;
    const { subjects } = groups[0];
    const isOutline = subjects.every(({ item }) => !item);
    const files = isOutline
      ? unique(subjects.map(({ source }) => source))
      : fixture === undefined
        ? groups[0].files
        : [fixture];
    const outlines = unique(subjects.flatMap(({ prompt }) => followers.get(prompt) ?? []));
    return { ...groups[0], files, subjects: [...subjects, ...outlines], hunks: groups.flatMap((group) => group.hunks) };
  });
}
