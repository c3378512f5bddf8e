// What the benchmarks share. Each is made on first use.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promptbook, root, run, scratch } from "./measure.js";

export function installPeer() {
  const cwd = join(scratch, "peer");
  if (existsSync(cwd)) return cwd;
  mkdirSync(cwd);
  const vitest = JSON.parse(readFileSync(join(root, "node_modules/vitest/package.json"), "utf8")).version;
  const dependencies = { "@markbrutx/promptbook-cli": "0.4.4", "@markbrutx/promptbook-core": "0.4.4", vitest };
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ type: "module", dependencies }));
  run("npm install --ignore-scripts --prefix .", [], { cwd, shell: true });
  return cwd;
}

/** Makes a repository, whose first commit has the tag `made`. */
export function commitAll(cwd) {
  // Git would otherwise pack its objects in the background, during a measurement.
  for (const args of ["init -q", "config gc.auto 0", "add -A", "commit -qm Start", "tag made"])
    run("git", args.split(" "), { cwd });
}

/** Committed, with its snapshots. */
export function makeBook(prompts) {
  const cwd = join(scratch, `book-${prompts}`);
  if (existsSync(cwd)) return cwd;
  run(process.execPath, [join(root, "bench/make-book.mjs"), cwd, String(prompts)], { cwd: scratch });
  run(process.execPath, promptbook(cwd, "snapshot").args, { cwd });
  commitAll(cwd);
  return cwd;
}
