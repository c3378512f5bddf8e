import type { Book, Prompt } from "./book.js";
import { remember } from "./collections.js";
import { fail } from "./diagnostic.js";
import { didYouMean, listSome } from "./wording.js";

/** The prompts that `query` could mean: by full name, by file, or by an ending of the name. */
export function matchPrompts(book: Pick<Book, "prompts">, query: string): Prompt[] {
  const name = query.normalize("NFC");
  const file = query.replaceAll("\\", "/").replace(/^\.\//, "");
  const tests: ((prompt: Prompt) => boolean)[] = [
    (prompt) => prompt.name === name,
    (prompt) => prompt.file === file,
    (prompt) => prompt.name.endsWith(`/${name}`) || `/${prompt.file}`.endsWith(`/${file}`),
    ({ file: path, key }) => key !== undefined && `/${path}#${key}`.endsWith(`/${file}`),
    ({ key }) => key !== undefined && (`.${key}`.endsWith(`.${name}`) || `#${key}` === name),
    // Its file does not parse, so its keys are not known.
    (prompt) =>
      prompt.errors.length > 0 &&
      prompt.key === undefined &&
      [prompt.name, prompt.file].some((each) => `/${each}`.endsWith(`/${file.replace(/#.*/s, "")}`)),
    ({ name: whole, key }) => key !== undefined && `/${whole}`.endsWith(`/${name}#${key}`),
  ];
  for (const test of tests) {
    const matches = book.prompts.filter(test);
    if (matches.length > 0) return matches;
  }
  return [];
}

const indexes = new WeakMap<readonly Prompt[], Map<string, Prompt>>();

export function findPrompt(book: Pick<Book, "prompts" | "strays">, query: string): Prompt {
  const { prompts } = book;
  const named = remember(indexes, prompts, () => new Map(prompts.map((prompt) => [prompt.name, prompt]))).get(query);
  if (named) return named;
  const matches = matchPrompts(book, query);
  if (matches.length > 1) {
    const names = listSome(matches.map((prompt) => prompt.name));
    fail("ambiguous-prompt", `\`${query}\` could mean ${names}.`, { fix: "Give the full name." });
  }
  if (matches[0]) return matches[0];
  const names = book.prompts.flatMap(({ name }) => [name, name.slice(name.lastIndexOf("/") + 1)]);
  const stray = book.strays?.find((file) =>
    [file, file.replace(/\.\w+$/, "")].some((each) => `/${each}`.endsWith(`/${query}`)),
  );
  return fail("unknown-prompt", `There is no prompt \`${query}\`.`, {
    fix:
      (stray && `There is ${stray}, but nothing reads it. \`promptbook lint\` says why.`) ??
      didYouMean(query, names) ??
      "`promptbook ls` lists the prompts.",
  });
}

/** The prompts that an id written in the file `from` could mean. Of several, those that share most of its path. */
export function matchNearest<T extends { name: string; file: string }>(
  prompts: readonly T[],
  id: string,
  from: string,
): T[] {
  const exact = prompts.filter(({ name }) => name === id);
  const matches = exact.length > 0 ? exact : prompts.filter(({ name }) => name.endsWith(`/${id}`));
  const folders = from.split("/");
  const closeness = matches.map(({ file }) => `${file}/`.split("/").findIndex((folder, at) => folder !== folders[at]));
  return matches.filter((_, at) => closeness[at] === Math.max(...closeness));
}
