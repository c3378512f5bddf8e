import { expect, test } from "vitest";
import { compareScores, testDifference, toScore } from "../../../src/sdk/eval/compare.js";
import { makeEditedShop, makeShop, refusing } from "../../support/eval.js";
import { startModel } from "../../support/model-server.js";
import { makeRepo } from "../../support/project.js";

/** `+` passes, `-` fails, and `?` met an error. */
const score = (marks) =>
  toScore(
    [...marks].map((mark) => ({
      passed: mark === "+",
      text: "",
      failures: mark === "+" ? [] : ["Why"],
      error: mark === "?" ? "Why" : undefined,
    })),
  );

test("the chance of a difference is the share of all splits of the passes that differ as much", () => {
  const size = 5;
  const passes = (bits) => bits.toString(2).replaceAll("0", "").length;
  const splits = Array.from({ length: 4 ** size }, (_, bits) => [passes(bits >> size), passes(bits % 2 ** size)]);
  for (let a = 0; a <= size; a++)
    for (let b = 0; b <= size; b++) {
      const alike = splits.filter(([x, y]) => x + y === a + b);
      const asFar = alike.filter(([x, y]) => Math.abs(x - y) >= Math.abs(a - b));
      expect(testDifference(a, b, size)).toBeCloseTo(asFar.length / alike.length, 10);
    }
});

test.each([
  ["+", "-", { trend: "worse", mayBeChance: true }],
  ["++++", "----", { trend: "worse", mayBeChance: false }],
  ["--", "-+", { trend: "better", mayBeChance: true }],
  ["+-", "-+", { trend: "same" }],
  ["++", "+?", { trend: "unknown" }],
  ["??", "++", { trend: "unknown" }],
  ["++", "-?", { trend: "worse" }],
])("%s, then %s", (before, after, expected) => {
  expect(compareScores(score(before), score(after))).toMatchObject(expected);
});

test("a regression comes first, and one beyond chance fails at any threshold", async () => {
  const [project, model] = [makeEditedShop(), await startModel(refusing(3))];
  const args = "eval --against HEAD --threshold 0";
  const { stdout } = await project.runAsync(`${args} --model openai/m`.split(" "), model);
  expect(stdout).toMatch(/^pass +reply +c3 +1\/1 → 0\/1 worse, may be chance/);
  expect(await model.json(project, `${args} --samples 4`)).toMatchObject({
    code: 1,
    cases: [
      { case: "c3", trend: "worse", passed: false },
      { case: "c2", trend: "same", passed: true },
    ],
  });
});

test.each(["generation: { temperature: 0 }", "policy: { max_length: 50 }"])("`%s` changes every case", (line) => {
  const project = makeRepo(makeShop()).edit("prompts/rules/reply.yaml", "base:", `${line}\nbase:`);
  expect(project.json("eval --against HEAD --dry-run")).toMatchObject({ cases: 4, calls: 8 });
});
