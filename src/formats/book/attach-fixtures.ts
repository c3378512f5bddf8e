import { type Case, localName, type Prompt, qualify } from "../../core/model/book.js";
import { groupBy, sortBy } from "../../core/model/collections.js";
import { type Diagnostic, error, isError } from "../../core/model/diagnostic.js";
import { matchNearest } from "../../core/model/find-prompt.js";
import { didYouMean, listSome } from "../../core/model/wording.js";
import { findClashes } from "./clashes.js";
import type { FixtureReading } from "./fixture.js";

/** Gives each prompt its fixtures. Returns the errors of those that no prompt can take. */
export function attachFixtures(
  book: string,
  fixtures: readonly FixtureReading[],
  own: Prompt[],
  standalones: readonly Prompt[],
): Diagnostic[] {
  const prompts = [...standalones, ...own];
  const byName = new Map(prompts.map((prompt) => [prompt.name, prompt]));
  const findOthers = ({ prompt = "", file }: FixtureReading): Prompt[] => matchNearest(standalones, prompt, file);
  const ownerOf = (fixture: FixtureReading): Prompt | undefined => {
    const { prompt = "" } = fixture;
    const others = findOthers(fixture);
    return byName.get(qualify(book, prompt)) ?? byName.get(prompt) ?? (others.length === 1 ? others[0] : undefined);
  };
  const strays: Diagnostic[] = [];

  for (const [prompt, readings] of groupBy(fixtures, ownerOf)) {
    if (prompt && prompt.kind !== "code") {
      const clashesOf = findClashes("case", [
        ...prompt.fixtures.map(({ name, file = "" }) => ({ name, file })),
        ...readings,
      ]);
      const cases = readings.map((reading): Case => {
        const errors = [...reading.diagnostics.filter(isError), ...clashesOf(reading)];
        return { name: reading.name, origin: "fixture", context: reading.value ?? {}, file: reading.file, errors };
      });
      prompt.fixtures = sortBy([...prompt.fixtures, ...cases], ({ name }) => name);
      continue;
    }
    const names = prompts.map(localName);
    for (const reading of readings.filter(({ value }) => value)) {
      const { file, prompt: wanted = "", findPromptLine } = reading;
      const others = findOthers(reading).map(({ name }) => name);
      const [problem, fix] = prompt
        ? ["is built in code and takes no fixtures", `Add a sample to ${prompt.file} instead.`]
        : others.length > 1
          ? [`could be ${listSome(others)}`, "Give the full name."]
          : ["does not exist", didYouMean(wanted, names) ?? "Correct the name, or delete the fixture."];
      strays.push(
        error("stray-fixture", `The prompt \`${wanted}\` ${problem}.`, { file, line: findPromptLine(), fix }),
      );
    }
  }
  return strays;
}
