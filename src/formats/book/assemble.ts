import {
  type Book,
  type CodePrompt,
  type Composition,
  type Fragment,
  fragmentIdFor,
  idsOf,
  type Prompt,
  qualify,
  type Sample,
} from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import { type Diagnostic, distinct, error, isError } from "../../core/model/diagnostic.js";
import type { Reference } from "../../core/model/template.js";
import type { BookFile, Reading } from "../common/reading.js";
import { attachFixtures } from "./attach-fixtures.js";
import { findChildren } from "./children.js";
import { findClashes, findDuplicate } from "./clashes.js";
import type { CodePromptData } from "./code-prompt.js";
import type { CompositionData } from "./composition.js";
import type { FixtureReading } from "./fixture.js";
import type { FragmentData } from "./fragment.js";

/** The files of one book, each read on its own. */
export interface BookReadings {
  name: string;
  fragments: Reading<FragmentData>[];
  compositions: Reading<CompositionData>[];
  codePrompts: Reading<CodePromptData>[];
  fixtures: FixtureReading[];
  /** The files that samples name, by the path that they name. */
  sampleFiles: ReadonlyMap<string, Pick<BookFile, "file" | "content">>;
}

type Linked = Pick<Book, "prompts" | "fragments" | "diagnostics">;

interface Claim {
  files: string[];
  references: Reference[];
  fragment?: Fragment;
  errors: Diagnostic[];
}

/** Kept with the reading, so that two revisions which share a file have one fragment. */
const fragmentsRead = new WeakMap<Reading<FragmentData>, Fragment>();

function toFragment(book: string, reading: Reading<FragmentData>): Fragment | undefined {
  const { name: id, file, value } = reading;
  if (value && fragmentsRead.get(reading)?.book !== book) fragmentsRead.set(reading, { id, book, file, ...value });
  return fragmentsRead.get(reading);
}

// These two run for every fragment and prompt of a book, and so use loops, which are several times quicker than `flatMap`.
function claimIds({ name: book, fragments }: BookReadings): Map<string, Claim> {
  const claims = new Map<string, Claim>();
  for (const [id, readings] of groupBy(fragments, (reading) => reading.name)) {
    const [files, errors]: [string[], Diagnostic[]] = [[], []];
    for (const reading of readings) {
      files.push(reading.file, ...(reading.files ?? []));
      errors.push(...reading.diagnostics.filter(isError));
    }
    if (readings.length > 1) errors.push(...findDuplicate("fragment", readings));
    claims.set(id, {
      files,
      references: readings[0].references ?? [],
      fragment: toFragment(book, readings[0]),
      errors,
    });
  }
  return claims;
}

function linkComposition(book: string, reading: Reading<CompositionData>, claims: Map<string, Claim>): Composition {
  const { file, value = { base: [], rules: [], expect: [], mentions: {} } } = reading;
  const ids = idsOf(value);
  const fragmentOf = (id: string): Fragment | undefined => claims.get(fragmentIdFor(value, id))?.fragment;
  const children = findChildren(
    ids.filter((id) => fragmentOf(id)?.children),
    fragmentOf,
  );
  const [fragments, files]: [[string, Fragment][], Set<string>] = [[], new Set([file])];
  const [references, errors]: [Reference[], Diagnostic[]] = [[], reading.diagnostics.filter(isError)];
  for (const id of children.ids.length > 0 ? unique([...ids, ...children.ids]) : ids) {
    const claim = claims.get(fragmentIdFor(value, id));
    if (!claim) continue;
    if (claim.fragment) fragments.push([id, claim.fragment]);
    for (const each of claim.files) files.add(each);
    for (const each of claim.references) references.push(each);
    for (const each of claim.errors) errors.push(each);
  }
  return {
    kind: "composition",
    name: qualify(book, reading.name),
    book,
    file,
    ...value,
    childIds: children.ids.length > 0 ? children.ids : undefined,
    fragments: Object.fromEntries(fragments),
    files: [...files],
    references,
    fixtures: [],
    errors: [...errors, ...children.errors],
  };
}

function linkCodePrompt({ name: book, sampleFiles }: BookReadings, reading: Reading<CodePromptData>): CodePrompt {
  const { file, value = { samples: [] } } = reading;
  const labels = value.samples.map(({ label }) => ({ name: label, file }));
  const errors = distinct([...reading.diagnostics.filter(isError), ...labels.flatMap(findClashes("case", labels))]);
  const files = [file];
  const samples = value.samples.flatMap((sample): Sample[] => {
    if ("output" in sample) return [{ ...sample, file }];
    const { label, context, line, path } = sample;
    const found = sampleFiles.get(path);
    files.push(found?.file ?? path);
    if (typeof found?.content === "string")
      return [{ label, context, output: found.content, file: found.file, line: 1 }];
    const details = { file, line, fix: "The path is relative to this file." };
    errors.push(found?.content ?? error("missing-file", `The sample file ${path} does not exist.`, details));
    return [];
  });
  const name = qualify(book, reading.name);
  return { kind: "code", name, book, file, ...value, samples, files: unique(files), fixtures: [], errors };
}

function linkBook(readings: BookReadings, standalones: readonly Prompt[]): Linked {
  const claims = claimIds(readings);
  const prompts: Prompt[] = [
    ...readings.compositions.map((reading) => linkComposition(readings.name, reading, claims)),
    ...readings.codePrompts.map((reading) => linkCodePrompt(readings, reading)),
  ];
  const files = [readings.fragments, readings.compositions, readings.codePrompts, readings.fixtures].flat();
  return {
    prompts,
    fragments: [...claims.values()].flatMap((claim) => claim.fragment ?? []),
    diagnostics: [
      ...files.flatMap((reading) => reading.diagnostics),
      ...[...claims.values()].flatMap((claim) => claim.errors),
      ...attachFixtures(readings.name, readings.fixtures, prompts, standalones),
    ],
  };
}

/** Links files into prompts. An error reaches the prompts that depend on its file, and no others. */
export function assembleBooks(readings: readonly BookReadings[], standalones: readonly Prompt[]): Linked {
  const books = readings.map((book) => linkBook(book, standalones));
  return {
    prompts: books.flatMap((book) => book.prompts),
    fragments: books.flatMap((book) => book.fragments),
    diagnostics: books.flatMap((book) => book.diagnostics),
  };
}
