import fc from "fast-check";
import { expect, test } from "vitest";
import { render } from "../../src/core/render/engines.js";
import { composition, context } from "../support/arbitraries.js";

const holds = (rule, values) => rule.when.every((condition) => condition.values.includes(values[condition.key]));
const check = (property) => fc.assert(fc.property(composition, context, property), { numRuns: 1000 });

test("forbid always wins", () => {
  check((prompt, values) => {
    const forbidden = prompt.rules
      .filter((rule) => rule.action === "forbid" && holds(rule, values))
      .flatMap((rule) => rule.ids);
    const { text } = render(prompt, values);
    expect(forbidden.filter((id) => text.includes(`Text of ${id}.`))).toEqual([]);
  });
});

test("where a forbid stands makes no difference", () => {
  check((prompt, values) => {
    const rules = prompt.rules.toSorted((a, b) => Number(b.action === "forbid") - Number(a.action === "forbid"));
    expect(render({ ...prompt, rules }, values).text).toBe(render(prompt, values).text);
  });
});

test("no fragment is rendered twice", () => {
  check((prompt, values) => {
    const paragraphs = render(prompt, values).text.split("\n\n");
    expect(paragraphs).toEqual([...new Set(paragraphs)]);
  });
});

test("a render is deterministic, whatever the order of the context, and changes nothing", () => {
  check((prompt, values) => {
    const frozen = JSON.stringify(prompt);
    const first = render(prompt, values);
    expect(render(JSON.parse(frozen), Object.fromEntries(Object.entries(values).reverse()))).toEqual(first);
    expect(JSON.stringify(prompt)).toBe(frozen);
  });
});

test("a rule that does not fire might as well not be there", () => {
  check((prompt, values) => {
    const { text, trace } = render(prompt, values);
    expect(trace.rules.map(({ fired }) => fired)).toEqual(prompt.rules.map((rule) => holds(rule, values)));
    expect(render({ ...prompt, rules: prompt.rules.filter((rule) => holds(rule, values)) }, values).text).toBe(text);
  });
});
