import { type Case, localName, type Prompt, qualify } from "../../core/model/book.js";
import { groupBy, sortBy } from "../../core/model/collections.js";
import { type Diagnostic, error, isError } from "../../core/model/diagnostic.js";
import { matchNearest } from "../../core/model/find-prompt.js";
import { isSampled } from "../../core/model/traits.js";
import { didYouMean, listSome } from "../../core/model/wording.js";
import { findClashes } from "./clashes.js";
import type { FixtureReading } from "./fixture.js";
import { findPromptLine } from "./fixture.js";

type Naming = Pick<FixtureReading, "prompt" | "file">;

/** Finds the prompt that a fixture of this book names. */
export function openOwners(
  book: string,
  own: readonly Prompt[],
  standalones: readonly Prompt[],
): (fixture: Naming) => Prompt | undefined {
  const byName = new Map([...standalones, ...own].map((prompt) => [prompt.name, prompt]));
  return ({ prompt = "", file }) => {
    const found = byName.get(qualify(book, prompt)) ?? byName.get(prompt);
    const others = found ? [found] : matchNearest(standalones, prompt, file);
    return others.length === 1 ? others[0] : undefined;
  };
}

/** Gives each prompt its fixtures. Returns the errors of those that no prompt can take. */
export function attachFixtures(
  book: string,
  fixtures: readonly FixtureReading[],
  own: Prompt[],
  standalones: readonly Prompt[],
): Diagnostic[] {
  const prompts = [...standalones, ...own];
  const ownerOf = openOwners(book, own, standalones);
  const strays: Diagnostic[] = [];

  for (const [prompt, readings] of groupBy(fixtures, ownerOf)) {
    if (prompt && !isSampled(prompt)) {
      const clashesOf = findClashes("case", [
        ...prompt.fixtures.map(({ name, file = "" }) => ({ name, file })),
        ...readings,
      ]);
      const cases = readings.map((reading): Case => {
        const errors = [...reading.diagnostics.filter(isError), ...clashesOf(reading)];
        return {
          name: reading.name,
          origin: "fixture",
          context: reading.value ?? {},
          file: reading.file,
          row: reading.line,
          errors,
        };
      });
      prompt.fixtures = sortBy([...prompt.fixtures, ...cases], ({ name }) => name);
      continue;
    }
    const names = prompts.map(localName);
    for (const reading of readings.filter(({ value }) => value)) {
      const { file, prompt: wanted = "" } = reading;
      const others = matchNearest(standalones, wanted, file).map(({ name }) => name);
      const [problem, fix] = prompt
        ? ["is built in code and takes no fixtures", `Add a sample to ${prompt.file} instead.`]
        : others.length > 1
          ? [`could be ${listSome(others)}`, "Give the full name."]
          : ["does not exist", didYouMean(wanted, names) ?? "Correct the name, or delete the fixture."];
      strays.push(
        error("stray-fixture", `The prompt \`${wanted}\` ${problem}.`, { file, line: findPromptLine(reading), fix }),
      );
    }
  }
  return strays;
}
