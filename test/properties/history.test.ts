import fc from "fast-check";
import { expect, test } from "vitest";
import { loadBook, resolve } from "../../src/sdk/index.js";
import "../support/arbitraries.js";
import { makeRepo } from "../support/project.js";

const PROMPTS = ["p", "q", "r"];
const CONTEXTS = [{}, { x: "1" }, { x: "2" }];

const id = fc.constantFrom("a", "b", "c", "d");
const rule = fc
  .tuple(fc.constantFrom("1", "2"), fc.constantFrom("add", "forbid", "order", "replace"), id, id)
  .map(([x, action, one, other]) => ({ when: { x }, [action]: action === "replace" ? { [one]: other } : [one] }));
const prompt = fc
  .record({ base: fc.uniqueArray(id, { minLength: 2 }), rules: fc.array(rule, { maxLength: 2 }) })
  .map((value) => JSON.stringify(value));
const name = fc.constantFrom(...PROMPTS);

const writeFragment = (which, folder, text) => ({
  [`prompts/fragments/${which}.md`]: null,
  [`prompts/fragments/moved/${which}.md`]: null,
  [`prompts/fragments/${folder}${which}.md`]: text,
});
const edit = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .tuple(id, fc.constantFrom("", "moved/"), fc.nat(9))
      .map(([which, folder, n]) => writeFragment(which, folder, `${which} says ${n}.`)),
  },
  id.map((which) => writeFragment(which, "", null)),
  fc.tuple(name, prompt).map(([which, text]) => ({ [`prompts/rules/${which}.yaml`]: text })),
  fc.nat(9).map((n) => ({ "notes.txt": `${n}` })),
);
const history = fc.record({
  prompts: fc.tuple(prompt, prompt, prompt),
  edits: fc.array(edit, { minLength: 4, maxLength: 8 }),
});

function build({ prompts, edits }) {
  const project = makeRepo({
    ...Object.fromEntries(["a", "b", "c"].map((which) => [`prompts/fragments/${which}.md`, `${which} starts.`])),
    ...Object.fromEntries(PROMPTS.map((which, index) => [`prompts/rules/${which}.yaml`, prompts[index]])),
  });
  return { project, commits: [project.git("rev-parse", "HEAD"), ...edits.map((each) => project.write(each).commit())] };
}

async function renderAll(project, rev) {
  const book = await loadBook(project.dir, { rev });
  return Object.fromEntries(
    book.prompts.map(({ name }) => [name, CONTEXTS.map((context) => resolve(book, name, context).messages)]),
  );
}

test("after each rollback --isolate, the prompt renders as it did and no other changes", async () => {
  const rollbacks = fc.array(fc.tuple(name, fc.nat(3), fc.boolean()), { minLength: 2, maxLength: 2 });
  let copies = 0;
  await fc.assert(
    fc.asyncProperty(history, rollbacks, async (steps, wanted) => {
      const { project, commits } = build(steps);
      for (const [which, index, deleteFirst] of wanted) {
        if (deleteFirst) project.write({ [`prompts/rules/${which}.yaml`]: null }).commit();
        const [past, before] = [await renderAll(project, commits[index]), await renderAll(project, "HEAD")];
        const result = project.json(["rollback", which, "--to", commits[index], "--isolate"]);
        expect(result).toMatchObject({ code: 0, affected: [] });
        expect(await renderAll(project, "HEAD")).toEqual({ ...before, [which]: past[which] });
        expect(project.git("status", "--porcelain")).toBe("");
        copies += result.files.filter((file) => file.endsWith(`.${which}.md`)).length;
      }
    }),
    { numRuns: 12 },
  );
  expect(copies).toBeGreaterThan(0);
});

test("log lists every commit that changed the output, and none that left the prompt's files alone", async () => {
  await fc.assert(
    fc.asyncProperty(history, async (steps) => {
      const { project, commits } = build(steps);
      const listed = project.json("log p").versions.map(({ commit }) => commit);
      let last = { output: "", files: [] };
      for (const commit of commits) {
        const output = JSON.stringify((await renderAll(project, commit)).p);
        const { files } = (await loadBook(project.dir, { rev: commit })).prompts.find((each) => each.name === "p");
        const touched = project.git("show", "--format=", "--name-only", commit, "--", ...files, ...last.files) !== "";
        if (output !== last.output) expect(listed).toContain(commit);
        if (!touched) expect(listed).not.toContain(commit);
        last = { output, files };
      }
      expect(listed).toEqual(commits.filter((commit) => listed.includes(commit)).reverse());
    }),
    { numRuns: 8 },
  );
});
