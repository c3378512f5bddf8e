// What people wait for, against the peer's `resolve`.
import { appendFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, promptbook, run } from "./measure.js";
import { installPeer, makeBook } from "./setup.js";

const RESOLVE = "resolve flow-1 --dir . --ctx company=Northwind --ctx locale=English --ctx tier=vip".split(" ");
export const NAME = "the peer's `resolve`";

export function peer(cwd) {
  return {
    cwd,
    args: [join(installPeer(), "node_modules/@markbrutx/promptbook-cli/dist/bin/promptbook.js"), ...RESOLVE],
  };
}

export async function benchResolve() {
  const cwd = makeBook(2);
  const sides = [promptbook(cwd, ...RESOLVE), peer(cwd)];
  const [mine, theirs] = sides.map(({ args }) => run(process.execPath, args, { cwd }).trim());
  if (mine !== theirs) throw new Error("The two sides print different prompts.");
  await compare("`resolve`, 2 prompts", sides[0], NAME, sides[1], 1, 41);
}

const OWN = "fragments/flow-7-part-0.md";
const SHARED = "fragments/persona.md";
const PROMPD = { "summary.prmd": "---\nid: summary\n---\n# User\nSum up {{ text }}.\n" };

/** The book as it was made, and then with a line added to the file `edit`, and `files` committed. */
function prepare(cwd, { edit, files = {}, stage, commit }) {
  const git = (...args) => run("git", args, { cwd });
  git("reset", "-q", "--hard", "made");
  git("clean", "-fdq");
  if (edit) appendFileSync(join(cwd, edit), "One more line.\n");
  if (commit) run(process.execPath, promptbook(cwd, "commit", "flow-7", "-m", "Edit").args, { cwd });
  for (const [file, text] of Object.entries(files)) {
    writeFileSync(join(cwd, file), text);
    git("add", file);
    git("commit", "-qm", "Add", file);
  }
  if (stage) git("add", "-A");
}

const DIFF = { args: ["diff", "--exit-code"], status: 1 };
const HOOK = { args: ["hook", "run"], status: 1, stage: true };

/** What is timed in a book of 2,000 prompts, and its limit against the peer. */
const WORK = [
  ["`resolve`", 0.15, { args: RESOLVE }],
  ["`resolve`, with one Prompd file in the book", 0.15, { args: RESOLVE, files: PROMPD }],
  ["`diff`, an edit to one prompt", 0.2, { ...DIFF, edit: OWN }],
  ["the same, with one Prompd file in the book", 0.2, { ...DIFF, edit: OWN, files: PROMPD }],
  ["the hook, refusing that edit", 0.4, { ...HOOK, edit: OWN }],
  ["`commit` of that edit", 0.6, { args: ["commit", "flow-7", "-m", "Edit"], edit: OWN, writes: true }],
  ["the same, with no prompt named", 0.5, { args: ["commit", "-m", "Edit"], edit: OWN, writes: true }],
  ["`rollback` of it", 0.6, { args: ["rollback", "flow-7", "--to", "made"], edit: OWN, commit: true, writes: true }],
  ["`diff`, an edit that all prompts share", 0.8, { ...DIFF, edit: SHARED, memory: 400 }],
  ["the same, with no cache", 2, { ...DIFF, edit: SHARED, memory: 500, cold: true }],
  ["the same, `--format markdown`", 1.2, { args: ["diff", "--format", "markdown"], edit: SHARED, memory: 400 }],
  ["the hook, refusing that edit", 1.5, { ...HOOK, edit: SHARED }],
  ["`lint`", 1.5, { args: ["lint"] }],
  ["`ls`", 0.5, { args: ["ls"] }],
  ["the viewer's start", 0.7, { args: ["view"], server: true }],
];

function toProgram(cwd, work) {
  const { args, status, memory, server, cold, writes } = work;
  prepare(cwd, work);
  const before = () => {
    if (writes) prepare(cwd, work);
    if (cold) rmSync(join(cwd, ".git/promptbook"), { recursive: true, force: true });
  };
  return { ...promptbook(cwd, ...args), status, memory, server, before };
}

export async function benchLarge() {
  const cwd = makeBook(2000);
  for (const [name, limit, work] of WORK) await compare(name, toProgram(cwd, work), NAME, peer(cwd), limit, 3);
  prepare(cwd, {});
}

/** Ten times the book may cost at most 12 times the time. */
export async function benchGrowth() {
  const books = [makeBook(2000), makeBook(200)];
  for (const [name, , work] of WORK) {
    const [large, small] = books.map((cwd) => toProgram(cwd, { ...work, memory: undefined }));
    await compare(name, large, "200 prompts", small, 12, 1);
  }
  for (const cwd of books) prepare(cwd, {});
}
