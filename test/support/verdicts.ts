import { expect } from "vitest";
import { partsSent } from "../../src/core/model/rendered.js";
import { tryCase } from "../../src/core/render/cases.js";

/** What a model is sent, or undefined if the prompt refuses the context. */
export function resultOf(prompt, context, placeholders = false) {
  const { rendered } = tryCase(
    prompt,
    { name: "", origin: "fixture", context, errors: [] },
    { brief: true, placeholders },
  );
  return rendered && JSON.stringify(partsSent(rendered));
}

/** Each example of a diff must render differently on its two sides, in the way that its command asks for. */
export function checkExamples(books, { groups, logic }) {
  for (const { example } of [...groups, ...logic].filter((group) => group.example)) {
    const { prompt: name, context, command } = example;
    const prompts = books.map((book) => book.prompts.find((prompt) => prompt.name === name));
    const modes = command.includes("--fixture") ? [false, true] : [command.includes("--placeholders")];
    const differs = modes.some((mode) => resultOf(prompts[0], context, mode) !== resultOf(prompts[1], context, mode));
    expect(differs, command).toBe(true);
  }
}
