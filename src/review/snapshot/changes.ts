import { groupBy } from "../../core/model/collections.js";
import { type Context, toSortedJson } from "../../core/model/context.js";
import { type Part, partsSent, SEPARATOR, type Span } from "../../core/model/rendered.js";
import { decodeSnapshot, listContext } from "../../formats/snapshot.js";
import { ChangeCollector, type Group } from "../diff/groups.js";
import { type Output, sourceOf } from "../diff/passages.js";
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

/**
 * The distinct changes among golden files that no longer match. A golden file does not say where its text came from, so
 * `files` holds where the new text comes from, and is empty for text that is simply gone.
 */
export function groupSnapshotChanges(changed: readonly Pending[]): Group<Pending>[] {
  const collector = new ChangeCollector<Pending>();
  const newContexts = new Set<Pending>();
  for (const pending of changed) {
    const { rendered, item, previous = "", text } = pending;
    const golden = decodeSnapshot(previous);
    if (!golden || golden.prompt !== pending.prompt || golden.case !== pending.case) {
      collector.add(pending, toRawOutput(previous), toRawOutput(text), () => [pending.file]);
      continue;
    }
    if (toSortedJson(golden.context) !== toSortedJson(item.context)) newContexts.add(pending);
    const after = toOutput(partsSent(rendered), item.context, rendered.spans);
    collector.add(pending, toOutput(golden.messages, golden.context, []), after, ({ added }) =>
      added.flatMap((passage) => sourceOf(after, passage)?.file ?? item.file ?? []),
    );
  }
  // What shows only in a case whose context changed is put down to that, so that one edited fixture is one change.
  const ownerOf = (group: Group<Pending>): Pending | undefined =>
    group.subjects.length === 1 ? group.subjects.find((subject) => newContexts.has(subject)) : undefined;
  return [...groupBy(collector.toGroups(), (group) => ownerOf(group) ?? group).values()].map((groups) => {
    const fixture = ownerOf(groups[0])?.item.file;
    const files = fixture === undefined ? groups[0].files : [fixture];
    return { ...groups[0], files, hunks: groups.flatMap((group) => group.hunks) };
  });
}
