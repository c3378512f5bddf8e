import { type Book, type Composition, fragmentIdFor, idsNamedBy, idsOf, qualify } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { compositionsOf } from "../../core/model/traits.js";
import { didYouMean } from "../../core/model/wording.js";
import { adviseOnMissing, findMention } from "../../core/render/holes.js";
import { reachOf } from "../space/reach.js";
import type { Check, Flaw } from "./finding.js";
import { nameMeantFile } from "./meant-file.js";

function findDangling(book: Book, known: ReadonlySet<string>, prompt: Composition): Flaw[] {
  const named = unique([...prompt.base, ...(prompt.order ?? []), ...prompt.rules.flatMap(idsNamedBy)]);
  const mentions = [
    ...named.map((id) => ({ id, ...findMention(prompt, id) })),
    ...Object.values(prompt.fragments).flatMap((parent) =>
      (parent.children ?? []).map((id) => ({ id, ...findMention(prompt, id, parent) })),
    ),
    ...prompt.expect.flatMap(({ always, never, file, line }) =>
      [...always, ...never].map((id) => ({ id, file, line })),
    ),
  ];
  return mentions.flatMap(({ id, file, line }): Flaw[] => {
    const missing = fragmentIdFor(prompt, id);
    if (known.has(qualify(prompt.book, missing))) return [];
    const { diagram, presence } = reachOf(prompt).proofs;
    const witness = diagram.ask(() => presence.selects(id));
    // An id that rules always replace or forbid is a slot, and needs no text.
    if (witness === "none" && idsOf(prompt).includes(id)) return [];
    const ids = book.fragments.flatMap((fragment) => (fragment.book === prompt.book ? fragment.id : []));
    const fix = nameMeantFile(book, prompt, missing) ?? didYouMean(missing, ids) ?? adviseOnMissing(missing);
    const [message, context] = [
      `There is no fragment \`${missing}\`.`,
      typeof witness === "object" ? witness : undefined,
    ];
    return [{ code: "dangling-reference", prompt: prompt.name, message, file, line, fix, context }];
  });
}

export const dangling: Check = {
  codes: ["dangling-reference"],
  run({ book, prompts }) {
    const known = new Set(book.fragments.map((fragment) => qualify(fragment.book, fragment.id)));
    const ids = new Set(book.fragments.map(({ id }) => id));
    return [
      ...compositionsOf(prompts).flatMap((prompt) => findDangling(book, known, prompt)),
      // A misspelt `never` would hold for ever.
      ...book.settings.expect.flatMap(({ always, never, file, line }) =>
        [...always, ...never].flatMap((id): Flaw[] => {
          if (ids.has(id)) return [];
          const fix = didYouMean(id, ids) ?? "Correct the id.";
          return [{ code: "dangling-reference", message: `There is no fragment \`${id}\`.`, file, line, fix }];
        }),
      ),
    ];
  },
};

export const unused: Check = {
  codes: ["unused-fragment"],
  run({ book, files }) {
    const included = new Set(book.prompts.flatMap(({ references = [] }) => references.map(({ target }) => target)));
    const wanted = new Set(files.filter((file) => !included.has(file)));
    const compositions = compositionsOf(book.prompts);
    // A broken prompt may use anything in its book.
    const unsure = new Set(compositions.filter(({ errors }) => errors.length > 0).map((prompt) => prompt.book));
    const left = new Map(
      book.fragments
        .filter((fragment) => wanted.has(fragment.file) && !unsure.has(fragment.book))
        .map((fragment) => [qualify(fragment.book, fragment.id), fragment]),
    );
    const named = new Set<string>();
    for (const prompt of compositions) {
      for (const [id, fragment] of Object.entries(prompt.fragments)) {
        const name = qualify(fragment.book, fragment.id);
        named.add(name);
        if (left.has(name) && reachOf(prompt).findWitness({ kind: "fragment", id }) !== "none") left.delete(name);
      }
    }
    return [...left].map(([name, { id, file }]) => ({
      code: "unused-fragment",
      message: named.has(name) ? `No context renders \`${id}\`, although rules name it.` : `No prompt uses \`${id}\`.`,
      file,
      line: 1,
      fix: "Delete it, or start the file's name with `_` to keep it aside.",
    }));
  },
};
