import { type Book, type Case, type Fragment, fragmentIdFor, type Prompt, qualify } from "../../core/model/book.js";
import { own, remember, sameItems, unique } from "../../core/model/collections.js";
import { cascadeContent, sameFragment } from "../../core/model/content.js";
import { toSortedJson } from "../../core/model/context.js";
import { SPECIAL } from "../../core/model/params.js";
import type { Rendered } from "../../core/model/rendered.js";
import { isSampled, traitsOf } from "../../core/model/traits.js";
import type { Edit } from "../text/passages.js";
import { type Output, sourceOf, traceChangedLines } from "../text/passages.js";

/** One case of one prompt, as it renders on one side of a diff. */
export interface Side {
  book: Book;
  prompt: Prompt;
  item: Case;
  output: Pick<Rendered, "trace"> & Output;
}

const fragmentsByName = new WeakMap<Book, Map<string, Fragment>>();
const cascades = new WeakMap<Prompt, string>();

function findFragment({ book, prompt }: Side, id: string): Fragment | undefined {
  const index = (): Map<string, Fragment> => new Map(book.fragments.map((item) => [qualify(item.book, item.id), item]));
  const meant = prompt.kind === "composition" ? fragmentIdFor(prompt, id) : id;
  return remember(fragmentsByName, book, index).get(qualify(prompt.book, meant));
}

function describeCascade(prompt: Prompt): string {
  return prompt.kind !== "composition" ? "" : remember(cascades, prompt, () => toSortedJson(cascadeContent(prompt)));
}

/** The files whose change brought about an edit in the output. */
export function findCauses(edit: Edit, before: Side, after: Side): string[] {
  const spans = edit.sources ?? [
    ...edit.removed.flatMap((passage) => sourceOf(before.output, passage) ?? []),
    ...edit.added.flatMap((passage) => sourceOf(after.output, passage) ?? []),
  ];
  if (isSampled(after.prompt)) return [spans.at(-1)?.file ?? after.prompt.file];

  /** Of some files, those that were edited, and of these the ones that hold the text if any does. */
  const pickEdited = (files: readonly string[]): string[] => {
    const edited = unique(files).filter((file) => own(before.book.sources, file) !== own(after.book.sources, file));
    if (edited.length <= 1) return edited;
    // A paragraph may start in one file and go on in an include.
    const lines = [
      ...traceChangedLines(before.output, edit.removed, edit.added),
      ...traceChangedLines(after.output, edit.added, edit.removed),
    ];
    const holding = [lines, spans].map((some) => edited.filter((file) => some.some((span) => span.file === file)));
    return holding.find(({ length }) => length > 0) ?? edited;
  };
  const [oldTags = [], tags = []] = [before, after].map(({ prompt }) => prompt.tags?.map(({ file }) => file));
  const ofTags = SPECIAL.tag in after.item.context ? pickEdited([...tags, ...oldTags]) : [];
  if (ofTags.length > 0 && (spans.length === 0 || spans.some(({ file }) => ofTags.includes(file)))) return ofTags;
  if (!traitsOf(after.prompt).hasRules) {
    const edited = pickEdited([...after.prompt.files, ...before.prompt.files]);
    return edited.length > 0 ? edited : [after.item.file ?? after.prompt.file];
  }
  const findEditedFile = (id: string): string[] => {
    const [old, fresh] = [findFragment(before, id), findFragment(after, id)];
    if (sameFragment(old, fresh)) return [];
    const edited = pickEdited([fresh, old].flatMap((side) => side?.templates?.map(({ file }) => file) ?? []));
    return edited.length > 0 ? edited : [(fresh ?? old)?.file ?? after.prompt.file];
  };
  const [oldOrder, newOrder] = [before.output.trace.finalOrder, after.output.trace.finalOrder];
  const ids = unique(spans.flatMap((span) => span.fragment ?? []));
  const editedInPlace = ids.filter((id) => oldOrder.includes(id) && newOrder.includes(id)).flatMap(findEditedFile);
  if (editedInPlace.length > 0) return editedInPlace;

  const causes = ids.flatMap(findEditedFile);
  if (!sameItems(oldOrder, newOrder) && describeCascade(before.prompt) !== describeCascade(after.prompt)) {
    causes.push(after.prompt.file);
  }
  if (causes.length > 0) return causes;
  // The text itself is as it was, and a neighbour's new role put it into another message.
  const neighbours = unique([...oldOrder, ...newOrder]).flatMap(findEditedFile);
  return neighbours.length > 0 ? neighbours : [after.prompt.file];
}
