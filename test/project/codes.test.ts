import { expect, test } from "vitest";
import { CHECKS } from "../../src/core/model/checks.js";
import { ROOT, TestProject } from "../support/project.js";

const checkout = new TestProject(ROOT);
const source = Object.values(checkout.tree("src")).join("\n");

/** The codes in the first column of a page's tables. */
const listCodes = (page) =>
  (checkout.read(`docs/${page}.md`).match(/^\| `[^|]*/gm) ?? []).flatMap(
    (cell) => cell.match(/(?<=`)[a-z-]+(?=`)/g) ?? [],
  );

test("each code that the source gives to a diagnostic is in the docs", () => {
  const listed = ["diagnostics", "lint", "run"].flatMap(listCodes);
  const calls =
    /(?:\b(?:fail|error|warning|warn|refuse|note|remark|stop|report|deny)\(\s*(?:\d+,\s*)?|\bcode: )"([a-z-]+)"/g;
  // zod's code, and the keys that functions of the same names take.
  const others = ["custom", "template", "visibility"];
  const emitted = [...source.matchAll(calls)].map(([, code]) => code).filter((code) => !others.includes(code));
  expect(emitted).toContain("bad-yaml");
  expect([...new Set(emitted)].filter((code) => !listed.includes(code))).toEqual([]);
  expect(Object.keys(CHECKS).filter((code) => !listCodes("lint").includes(code))).toEqual([]);
});

test("each code in the docs is in the source", () => {
  const isThere = (code) => source.includes(`"${code}"`) || source.includes(`("${code.replace(/^duplicate-/, "")}",`);
  expect(listCodes("diagnostics").filter((code) => !isThere(code))).toEqual([]);
});
