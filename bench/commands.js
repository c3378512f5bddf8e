// What people wait for, against the peer's `resolve`.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { compare, promptbook, run } from "./measure.js";
import { installPeer, makeBook } from "./setup.js";

const RESOLVE = "resolve flow-1 --dir . --ctx company=Northwind --ctx locale=English --ctx tier=vip".split(" ");
const NAME = "the peer's `resolve`";

function peer(cwd) {
  return {
    cwd,
    args: [join(installPeer(), "node_modules/@markbrutx/promptbook-cli/dist/bin/promptbook.js"), ...RESOLVE],
  };
}

export function benchResolve() {
  for (const [prompts, limit, rounds] of [
    [2, 1, 41],
    [2000, 0.2, 5],
  ]) {
    const cwd = makeBook(prompts);
    const sides = [promptbook(cwd, ...RESOLVE), peer(cwd)];
    const [mine, theirs] = sides.map(({ args }) => run(process.execPath, args, { cwd }).trim());
    if (mine !== theirs) throw new Error("The two sides print different prompts.");
    compare(`\`resolve\`, ${prompts.toLocaleString("en-US")} prompts`, sides[0], NAME, sides[1], limit, rounds);
  }
}

export function benchEdit() {
  const cwd = makeBook(2000);
  appendFileSync(join(cwd, "fragments/flow-7-part-0.md"), "One more line.\n");
  const diff = { ...promptbook(cwd, "diff", "--exit-code"), status: 1 };
  compare("`diff` after one edit, 2,000 prompts", diff, NAME, peer(cwd), 0.4);
  run("git", ["add", "-A"], { cwd });
  compare("the hook, refusing that edit", { ...promptbook(cwd, "hook", "run"), status: 1 }, NAME, peer(cwd), 0.4);
  run("git", ["reset", "-q", "--hard"], { cwd });
}
