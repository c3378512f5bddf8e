import { join } from "node:path";
import { expect, test } from "vitest";
import { parseDocument } from "yaml";
import { openOverlay } from "../../src/repo/files/overlay.js";
import { Project } from "../../src/repo/project.js";
import { compareBooks } from "../../src/review/diff/compare.js";
import { isFailing } from "../../src/review/snapshot/apply.js";
import { planSnapshots } from "../../src/review/snapshot/plan.js";
import { conditionsOf, listContexts, textOf } from "../support/brute-force.js";
import { CORPUS, makeFolder, ROOT } from "../support/project.js";

function* listMutants({ fragments, prompts, sources }) {
  for (const { file } of fragments) yield { what: file, file, text: `${sources[file]}\nMutated.` };
  for (const { file, rules = [] } of prompts) {
    for (const [index, { line }] of rules.entries()) {
      const document = parseDocument(sources[file]);
      document.deleteIn(["rules", index]);
      yield { what: `${file}:${line}`, file, text: String(document) };
    }
  }
}

function findChanged(before, after, file) {
  return before.prompts
    .filter((old, at) => {
      const contexts = old.files.includes(file) ? listContexts(conditionsOf(old)) : [];
      return contexts.some((context) => textOf(old, context) !== textOf(after.prompts[at], context));
    })
    .map(({ name }) => name);
}

/** Tries each mutant in memory, through what `snapshot --check` and `diff` call. Returns how many changed the output. */
async function mutate(folder) {
  const copy = makeFolder().copy(folder, "prompts");
  expect(copy.run("snapshot").code).toBe(0);
  const project = new Project(copy.dir);
  const original = await project.loadState(await project.open());
  const fails = async ({ source, book }) =>
    isFailing(await planSnapshots(source, book), { write: [], remove: [] }, "check");
  expect(await fails(original)).toBe(false);

  let effective = 0;
  for (const { what, file, text } of listMutants(original.book)) {
    const mutant = await project.loadState(openOverlay(original.source, new Map([[file, text]])));
    const changed = findChanged(original.book, mutant.book, file);
    const { prompts, changes } = compareBooks(original.book, mutant.book);
    expect(
      prompts.map(({ name }) => name),
      what,
    ).toEqual(changed);
    expect([...new Set(changes.map(({ prompt }) => prompt))], what).toEqual(changed);
    expect(await fails(mutant), what).toBe(changed.length > 0);
    if (changed.length > 0) effective++;
  }
  return effective;
}

test("no edit to a fragment of our book, and no deleted rule, slips through", async () => {
  expect(await mutate(join(ROOT, "prompts"))).toBeGreaterThan(30);
});

test.skipIf(!CORPUS).each([
  ["sports-broadcast", 125],
  ["support-assistant", 15],
])("nor in %s", async (name, mutants) => {
  expect(await mutate(join(CORPUS, "books", name))).toBe(mutants);
});
