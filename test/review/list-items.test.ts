// Prompts in a list are named by their places, and compared by what they are.
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { makeRepo } from "../support/project.js";

const [GREET, SORT, CLOSE, QUOTE] = [
  { name: "greet", prompt: "Greet the customer by name, and ask how you can help." },
  { name: "sort", prompt: "Sort the ticket into billing, delivery or other." },
  { name: "close", prompt: "Thank them, and close the conversation." },
  { name: "quote", prompt: "Give a price for the repair." },
];
const ITEMS = [GREET, SORT, CLOSE];

const WRITERS = {
  yaml: (items) => stringify({ items }),
  json: (items) => JSON.stringify({ items }, null, 2),
  toml: (items) =>
    items
      .map(
        (item) =>
          `[[items]]\n${Object.entries(item)
            .map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`)
            .join("")}`,
      )
      .join("\n"),
};

function compare(before, after, ending = "yaml") {
  const [file, write] = [`p.${ending}`, WRITERS[ending]];
  const settings = JSON.stringify({ sources: [{ files: file, keys: "items.*.prompt", syntax: "text" }] });
  const project = makeRepo({ "promptbook.json": settings, [file]: write(before) }).write({ [file]: write(after) });
  const { code, prompts, renamed } = project.json("diff --exit-code");
  const placeOf = (name) => /\d+/.exec(name)[0];
  return {
    code,
    changes: prompts.map(({ name, status }) => `${status} ${placeOf(name)}`),
    moves: renamed.map(({ from, to }) => `${placeOf(from)} to ${placeOf(to)}`),
  };
}

test.each(Object.keys(WRITERS))("in %s, an item at the top is one addition", (ending) => {
  expect(compare(ITEMS, [QUOTE, ...ITEMS], ending)).toEqual({ code: 1, changes: ["added 0"], moves: [] });
});

describe.each([
  ["a name", (items) => items],
  ["an id", (items) => items.map(({ name, prompt }) => ({ id: name, prompt }))],
  ["a running number", (items) => items.map(({ prompt }, at) => ({ id: at + 1, prompt }))],
  ["no label", (items) => items.map(({ prompt }) => ({ prompt }))],
])("with %s", (_, label) => {
  test("a removal is one removal", () => {
    expect(compare(label(ITEMS), label([SORT, CLOSE]))).toEqual({ code: 1, changes: ["removed 0"], moves: [] });
  });

  test("an insertion does not hide an edit", () => {
    const edited = { ...SORT, prompt: SORT.prompt.replace("other", "repairs") };
    expect(compare(label(ITEMS), label([QUOTE, GREET, edited, CLOSE])).changes).toEqual(["added 0", "changed 2"]);
  });
});

test("a new order is no change to named items, and is reported for items with no name", () => {
  expect(compare(ITEMS, [CLOSE, GREET, SORT])).toEqual({ code: 0, changes: [], moves: [] });
  const [first, second] = ITEMS.map(({ prompt }) => ({ prompt }));
  expect(compare([first, second], [second, first])).toMatchObject({ changes: [], moves: ["1 to 0", "0 to 1"] });
});

test("two items that trade their texts have both changed", () => {
  const traded = [{ ...GREET, prompt: SORT.prompt }, { ...SORT, prompt: GREET.prompt }, CLOSE];
  expect(compare(ITEMS, traded).changes).toEqual(["changed 0", "changed 1"]);
});
