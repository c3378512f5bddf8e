// Reading part of a book of mixed formats must give what reading all of it does, whatever the caches hold.
import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import fc from "fast-check";
import { expect, test } from "vitest";
import { matchPrompts } from "../../src/core/model/find-prompt.js";
import { openOverlay } from "../../src/repo/files/overlay.js";
import { identifyBlob } from "../../src/repo/git/objects.js";
import { ParseCache } from "../../src/repo/load/parse-cache.js";
import { INDEX, Project, WORK_TREE } from "../../src/repo/project.js";
import { listReached } from "../../src/repo/reach/prompts.js";
import { Summaries } from "../../src/repo/reach/summaries.js";
import { checkChange } from "../../src/review/check/check.js";
import { toScope } from "../../src/review/check/scope.js";
import { compareBooks, findEditedFiles } from "../../src/review/diff/compare.js";
import { decide, toEdits } from "../../src/review/snapshot/apply.js";
import { planWhole } from "../../src/review/snapshot/incremental.js";
import { planSnapshots } from "../../src/review/snapshot/plan.js";
import { history, name, START } from "../support/mixed-project.js";
import { makeRepo } from "../support/project.js";

const RUNS = Number(process.env.PROMPTBOOK_RUNS ?? 300);

function open(edits): any {
  const files = new Map<string, any>(edits);
  const { list, read } = openOverlay({ list: async () => [], read: async () => new Map() }, files);
  const withOid = (entry) => ({ ...entry, oid: identifyBlob(entry.link ?? files.get(entry.path), "0".repeat(40)) });
  return { read, list: async (path, skip) => (await list(path, skip)).map(withOid) };
}

const EMPTY = tmpdir();

/** Shared by all runs, so that what they have kept is mostly of other books. */
const stored: Record<string, string> = {};
const openStored = (key) => () => ({ read: () => stored[key], write: (text) => (stored[key] = text) });
const cacheState = fc.constantFrom("absent", "kept", "kept");

function openProject(state = "absent", folder = EMPTY): Project {
  const project = new Project(folder);
  if (state === "kept") {
    project.parseCache = new ParseCache(openStored("parsed"), { read: 0, write: 0 });
    project.summaries = new Summaries(openStored("reach"), 0);
  }
  return project;
}

const outcome = ({ matched, changed, missing, obsolete, errors, warnings }) => {
  return { matched, files: [changed, missing, obsolete].map((list) => list.map(({ file }) => file)), errors, warnings };
};

const query = fc.oneof(
  name,
  fc.constantFrom("t", "app/t.j2", "one", "keys#one", "keys", "y", "step", "p-d", "rules/r.yaml", "doc.prmd"),
);

test("one prompt reads the same", async () => {
  let partial = 0;
  const property = fc.asyncProperty(history, query, cacheState, async ([first, second], wanted, state) => {
    const source = open([...START, ...first, ...second]);
    const [part, whole] = [
      await openProject(state).read(source, { queries: [wanted] }),
      await openProject().read(source),
    ];
    expect(matchPrompts(part, wanted)).toEqual(matchPrompts(whole, wanted));
    partial += Number(part.prompts.length < whole.prompts.length);
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(partial).toBeGreaterThan(RUNS / 3);
  expect(stored.parsed).toContain("mentions");
});

/** Holds the diff and the hook's check of a part to those of the whole. Gives the share of the prompts that the part left out. */
async function expectSameChange(parts, wholes): Promise<number> {
  const edited = new Set(findEditedFiles(wholes[0].book, wholes[1].book));
  const judge = async ([{ book }, after]: any, exhaustive) => {
    const plan = await checkChange(book, after, edited, toScope(after.book, listReached(book, after.book, edited)));
    return {
      diff: compareBooks(book, after.book, { exhaustive }),
      check: { ...outcome(plan), findings: plan.findings },
    };
  };
  expect(await judge(parts, false)).toEqual(await judge(wholes, true));
  // This does not rely on what a prompt says that it depends on.
  const [old, fresh] = wholes.map(
    ({ book }) => new Map<string, unknown>(book.prompts.map((each) => [each.name, each])),
  );
  const read = new Set(parts.flatMap(({ book }) => book.prompts.map((each) => each.name)));
  for (const each of new Set([...old.keys(), ...fresh.keys()]))
    if (!read.has(each)) expect(fresh.get(each)).toEqual(old.get(each));
  return 1 - parts[1].book.prompts.length / wholes[1].book.prompts.length;
}

test("a diff and the hook's check come out the same", async () => {
  let spared = 0;
  const property = fc.asyncProperty(history, cacheState, async ([first, second], state) => {
    const [old, fresh] = [open([...START, ...first]), open([...START, ...first, ...second])];
    const wholes = [await openProject().loadState(old), await openProject().loadState(fresh)];
    spared += await expectSameChange(await openProject(state).readChange(old, fresh), wholes);
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(spared).toBeGreaterThan(RUNS / 2);
  expect(stored.reach).toContain("lib/mid.inc");
});

test("they do so in git too, cold and warm, whether the change is on disk, overlooked, staged or committed", async () => {
  const repo = makeRepo(Object.fromEntries(START));
  const start = repo.git("rev-parse", "HEAD");
  // A file is removed before it is written, or the text would go to where a link leads.
  const apply = (edits) => edits.map(([path, content]) => repo.write({ [path]: null }).write({ [path]: content }));
  const place = fc.constantFrom("disk", "overlooked", "staged", "committed", "committed and gone");
  let spared = 0;
  const property = fc.asyncProperty(history, place, async ([first, second], where) => {
    rmSync(repo.path(".git/index"));
    repo.git("reset", "-q", "--hard", start);
    repo.git("clean", "-fdq");
    apply(first);
    const before = repo.commit();
    if (where === "overlooked")
      for (const [path] of second) repo.exec("git", ["update-index", "--assume-unchanged", path]);
    apply(second);
    if (where === "staged") repo.git("add", "-A");
    const after = where.startsWith("committed") ? repo.commit() : where === "staged" ? INDEX : WORK_TREE;
    if (where === "committed and gone") repo.git("rm", "-rq", ".");

    const load = async (revision) => {
      const project = openProject("absent", repo.dir);
      return project.loadState(await project.open(revision));
    };
    const wholes = [await load(before), await load(after)];
    for (const state of ["absent", "kept", "kept"]) {
      const project = openProject(state, repo.dir);
      const sides = [await project.open(before), await project.open(after)] as const;
      spared += await expectSameChange(await project.readChange(...sides), wholes);
      const [old, fresh] = [new Map([...START, ...first]), new Map([...START, ...first, ...second])];
      const differs = (path) => JSON.stringify(old.get(path) ?? null) !== JSON.stringify(fresh.get(path) ?? null);
      expect(await project.listChanged(...sides)).toEqual([...fresh.keys()].filter(differs).sort());
    }
  });
  const runs = Math.ceil(RUNS / 12);
  await fc.assert(property, { numRuns: runs });
  expect(spared).toBeGreaterThan(runs);
});

test("a check with the cache of an earlier state is the check without it", async () => {
  let cached = 0;
  const property = fc.asyncProperty(history, fc.nat(12), async ([first, second], spoilt) => {
    const project = openProject("kept");
    const bare = open([...START, ...first]);
    const goldens = [...toEdits(decide(await planSnapshots(bare, await project.read(bare)), "update"))];
    let kept: any;
    const cache = { read: () => kept, write: (value) => (kept = JSON.parse(JSON.stringify(value))) };
    await planWhole(project, open([...START, ...first, ...goldens]), {}, cache);
    cached += Number(kept !== undefined);

    const damage = goldens
      .slice(spoilt, spoilt + 1)
      .map(([file, text]) => (spoilt % 2 ? [file, null] : [`${file}.txt`, text]));
    const source = open([...START, ...first, ...goldens, ...second, ...damage]);
    const { plan } = await planWhole(project, source, {}, cache);
    expect(outcome(plan)).toEqual(outcome(await planSnapshots(source, await openProject().read(source))));
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(cached).toBeGreaterThan(RUNS / 10);
});
