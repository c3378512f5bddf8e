import fc from "fast-check";
import { countTokens as countWhole } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { lintBook } from "../../src/analysis/lint/lint.js";
import { toContext } from "../../src/analysis/space/axes.js";
import { measureCoverage } from "../../src/analysis/space/coverage.js";
import { describePoints } from "../../src/analysis/space/describe.js";
import { generateCases } from "../../src/analysis/space/generate.js";
import { samplePoints } from "../../src/analysis/space/points.js";
import { countMessages, countTokens, partsCounted } from "../../src/analysis/tokens/count.js";
import { casesOf } from "../../src/core/render/cases.js";
import { matches } from "../../src/core/render/conditions.js";
import { render } from "../../src/core/render/engines.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import { composition, IDS, toFragment, when } from "../support/arbitraries.js";
import { conditionsOf, listContexts, orderOf, textOf, toBook, withoutRule } from "../support/brute-force.js";

const traits = fc.record(
  { when: when.filter(({ length }) => length > 0), requires: fc.constant(["v"]), visibility: fc.constant("summary") },
  { requiredKeys: [] },
);

/** One fragment prints an axis, and one id has no fragment. Half of the prompts have sections. */
const prompt = fc
  .tuple(
    composition,
    fc.option(fc.tuple(traits, traits, fc.subarray(["b", "c"]), fc.subarray(["c", "d", "e"])), { freq: 2 }),
  )
  .map(
    ([
      {
        fragments: { e, ...plain },
        ...rest
      },
      structure,
    ]) => {
      const fragments = { ...plain, d: toFragment("d", "For ${x}.") };
      if (!structure) return { ...rest, fragments };
      const [first, second, ofA, ofB] = structure;
      const toSection = (id, more, children) => ({
        ...toFragment(id),
        ...more,
        title: id,
        children,
        summary: toFragment(id, "In short."),
      });
      const sections = { a: toSection("a", first, ofA), b: toSection("b", second, ofB) };
      return { ...rest, fragments: { ...fragments, ...sections }, childIds: [...new Set([...ofA, ...ofB])] };
    },
  );
const sizeOf = (context) => Object.keys(context).length;

function expectSmallest(finding, failing) {
  expect(finding !== undefined).toBe(failing.length > 0);
  if (!finding) return;
  expect(failing).toContainEqual(finding.context);
  expect(sizeOf(finding.context)).toBe(Math.min(...failing.map(sizeOf)));
}

test("the variants are the distinct outputs", () => {
  fc.assert(
    fc.property(prompt, (p) => {
      const outputs = new Set(listContexts(conditionsOf(p)).map((context) => textOf(p, context)));
      expect(measureCoverage(toBook(p), p).variants).toBe(outputs.size);
    }),
  );
});

test("a proof holds exactly when no context breaks it, and a counterexample is a smallest one", () => {
  fc.assert(
    fc.property(prompt, when, fc.constantFrom(...IDS), fc.boolean(), (p, conditions, id, wanted) => {
      const claim = { when: conditions, always: wanted ? [id] : [], never: wanted ? [] : [id], file: p.file, line: 1 };
      const finding = lintBook(toBook({ ...p, expect: [claim] })).find(({ code }) => code === "expect-failed");
      const failing = listContexts([...conditionsOf(p), ...conditions]).filter(
        (context) => matches(conditions, context) && orderOf(p, context).includes(id) !== wanted,
      );
      expectSmallest(finding, failing);
    }),
    { numRuns: 1000 },
  );
});

test("a token limit fails exactly when some context is over it", () => {
  fc.assert(
    fc.property(prompt, when, fc.integer({ min: 1, max: 20 }), (p, conditions, maxTokens) => {
      const claim = { when: conditions, always: [], never: [], maxTokens, file: p.file, line: 1 };
      const finding = lintBook(toBook({ ...p, expect: [claim] })).find(({ code }) => code === "expect-failed");
      const failing = listContexts([...conditionsOf(p), ...conditions]).filter(
        (context) =>
          matches(conditions, context) &&
          countMessages(partsCounted(render(p, context, { placeholders: true }))) > maxTokens,
      );
      expectSmallest(finding, failing);
    }),
  );
});

test("lint names exactly the rules without effect, and those that leave a hole", () => {
  fc.assert(
    fc.property(prompt, (p) => {
      const contexts = listContexts(conditionsOf(p));
      const findings = lintBook(toBook(p));
      // A section that moves to another parent has a new path, even where its text stays in place.
      const outline = (each, context) =>
        textOf(each, context) + render(each, context).trace.sections?.map(({ path }) => path);
      const isDead = (rule) =>
        contexts.every((context) => outline(p, context) === outline(withoutRule(p, rule), context));
      const dead = findings.filter(({ code }) => code === "dead-rule").map(({ line }) => line);
      expect(dead).toEqual(p.rules.filter(isDead).map(({ line }) => line));

      const holes = (list) =>
        new Set(
          list.filter(({ code }) => /^(?:replace|after)-absent/.test(code)).map((each) => each.line + each.message),
        );
      expect(holes(findings)).toEqual(holes(contexts.flatMap((context) => render(p, context).trace.warnings)));
    }),
  );
});

test("the cases show every fragment and every effect that any context does", () => {
  fc.assert(
    fc.property(prompt, (p) => {
      const shown = (contexts) => ({
        ids: new Set(contexts.flatMap((context) => orderOf(p, context))),
        rules: p.rules.filter((rule) =>
          contexts.some((each) => textOf(p, each) !== textOf(withoutRule(p, rule), each)),
        ),
      });
      const cases = [...casesOf(p), ...generateCases(p)];
      expect(shown(cases.map(({ context }) => context))).toEqual(shown(listContexts(conditionsOf(p))));
    }),
  );
});

test("an unrelated rule adds its own case, and moves no other", () => {
  fc.assert(
    fc.property(prompt, fc.nat(7), (p, at) => {
      const rule = {
        action: "replace",
        swaps: [{ from: "old", to: "new" }],
        when: [{ key: "k", values: ["1"] }],
        line: 99,
      };
      const fragments = { ...p.fragments, old: toFragment("old"), new: toFragment("new") };
      const before = { ...p, base: ["old", ...p.base], fragments };
      const names = (each) =>
        generateCases(each)
          .map(({ name }) => name)
          .sort();
      expect(names({ ...before, rules: p.rules.toSpliced(at, 0, rule) })).toEqual([...names(before), "k=1"].sort());
    }),
  );
});

test("a diff counts exactly the variants that differ", () => {
  fc.assert(
    fc.property(prompt, prompt, fc.nat(7), (before, other, at) => {
      const after = { ...before, rules: before.rules.toSpliced(at, 1, ...other.rules.slice(0, 1)).reverse() };
      const pairs = listContexts(conditionsOf(before, after)).map((each) => [
        textOf(before, each),
        textOf(after, each),
      ]);
      const count = (list) => new Set(list.map(String)).size;
      const changed = count(pairs.filter(([old, fresh]) => old !== fresh));
      const { prompts, changes } = compareBooks(toBook(before), toBook(after));
      expect(prompts.map(({ variants }) => variants)).toEqual(
        changed > 0 ? [{ changed, total: count(pairs), method: "all" }] : [],
      );
      expect(changes.length > 0).toBe(changed > 0);
      for (const { context = {} } of changes) expect(textOf(before, context)).not.toBe(textOf(after, context));
    }),
  );
});

/** Reads a condition back, as JavaScript. */
function holds(condition, context) {
  const evaluate = (clause) =>
    new Function(
      `return ${clause
        .replace(
          /(\w)([=≠])([\d|]+)/g,
          (_, key, sign, values) => `${values.split("|").includes(context[key]) === (sign === "=")}`,
        )
        .replaceAll(" and ", "&&")
        .replaceAll(" or ", "||")}`,
    )();
  const [, when = "true", unless = "false"] = /^(?:when (.*?))?(?:(?:, )?unless (.*))?$/.exec(condition);
  return evaluate(when) && !evaluate(unless);
}

test("a condition holds at exactly the points that it describes", () => {
  const choices = [{ names: [] }, ...["1", "2", "3"].map((value) => ({ names: [value], value }))];
  const axes = ["x", "y", "z"].map((key) => ({ key, choices }));
  const { points } = samplePoints(
    axes.map(() => [0, 1, 2, 3]),
    64,
  );
  let described = 0;
  fc.assert(
    fc.property(fc.array(when, { minLength: 1, maxLength: 3 }), fc.array(when, { maxLength: 2 }), (ins, outs) => {
      const any = (list, point) => list.some((each) => matches(each, toContext(axes, point)));
      const members = points.filter((point) => any(ins, point) && !any(outs, point));
      const condition = members.length > 0 ? describePoints(axes, members) : undefined;
      if (condition === undefined) return;
      described++;
      expect(
        points.filter((point) => holds(condition, toContext(axes, point))),
        condition,
      ).toEqual(members);
    }),
  );
  expect(described).toBeGreaterThan(150);
});

test("above the limit, the points cover every pair of choices", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 2, max: 4 }), { minLength: 8, maxLength: 12 }), (sizes) => {
      const { method, points } = samplePoints(
        sizes.map((length) => Array.from({ length }, (_, at) => at)),
        200,
      );
      expect(method).toBe("pairs");
      for (const [a, size] of sizes.entries()) {
        for (let b = 0; b < a; b++)
          expect(new Set(points.map((point) => `${point[a]},${point[b]}`)).size).toBe(size * sizes[b]);
      }
    }),
    { numRuns: 30 },
  );
});

test("counting by paragraph gives what the tokenizer gives for the whole text", () => {
  const piece = fc.constantFrom(
    "\n\n",
    "\n",
    " ",
    "\t",
    "/",
    ".",
    "word",
    "Word",
    "'s",
    "123",
    "日本",
    "\r",
    "<|endoftext|>",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14, size: "max" }), (pieces) => {
      expect(countTokens(pieces.join(""))).toBe(countWhole(pieces.join(""), { disallowedSpecial: new Set() }));
    }),
    { numRuns: 2000 },
  );
});
