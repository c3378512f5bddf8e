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

function claimIds({ name: book, fragments }: BookReadings): Map<string, Claim> {
  const claims = new Map<string, Claim>();
  for (const [id, readings] of groupBy(fragments, (reading) => reading.name)) {
    const [{ file, value }] = readings;
    const errors = [
      ...readings.flatMap((item) => item.diagnostics.filter(isError)),
      ...findDuplicate("fragment", readings),
    ];
    const fragment = value && { id, book, file, ...value };
    const files = readings.flatMap((reading) => [reading.file, ...(reading.files ?? [])]);
    claims.set(id, { files, references: readings[0].references ?? [], fragment, errors });
  }
  return claims;
}

function linkComposition(book: string, reading: Reading<CompositionData>, claims: Map<string, Claim>): Composition {
  const { file, value = { base: [], rules: [], expect: [], mentions: {} } } = reading;
  const children = findChildren(idsOf(value), (id) => claims.get(fragmentIdFor(value, id))?.fragment);
  const childIds = children.ids.length > 0 ? children.ids : undefined;
  const used = idsOf({ ...value, childIds }).flatMap((id) => {
    const claim = claims.get(fragmentIdFor(value, id));
    return claim ? { id, ...claim } : [];
  });
  return {
    kind: "composition",
    name: qualify(book, reading.name),
    book,
    file,
    ...value,
    childIds,
    fragments: Object.fromEntries(used.flatMap(({ id, fragment }) => (fragment ? [[id, fragment]] : []))),
    files: unique([file, ...used.flatMap((claim) => claim.files)]),
    references: used.flatMap((claim) => claim.references),
    fixtures: [],
    errors: [...reading.diagnostics.filter(isError), ...used.flatMap((claim) => claim.errors), ...children.errors],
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
