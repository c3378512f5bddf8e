// Notes in dist/ which commit of which GitHub repository is being built, so that `init --github` can name it as an action.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const ON_GITHUB = /^(?:[\w+]+:\/\/)?(?:[^@/]+@)?github\.com[:/]([\w-]+\/[\w.-]+?)(?:\.git)?\/?#([0-9a-f]{40})$/;

/** Undefined for a commit that is not pushed, which GitHub could not find. */
function askClone(root) {
  const git = (...args) => spawnSync("git", args, { cwd: root, encoding: "utf8" }).stdout?.trim();
  if (!git("for-each-ref", "--contains=HEAD", "refs/remotes/origin")) return undefined;
  return `${git("config", "remote.origin.url")}#${git("rev-parse", "HEAD")}`;
}

export function noteOrigin(root) {
  // npm may fetch a git URL as an archive, and then only this variable says from where.
  const fromNpm = process.env._PACOTE_NO_PREPARE_?.split("\n").at(-1);
  const isClone = existsSync(join(root, ".git"));
  // npm builds that archive a second time, without the variable.
  if (!fromNpm && !isClone) return;
  const [, repository, commit] = ON_GITHUB.exec(fromNpm ?? askClone(root) ?? "") ?? [];
  const file = join(root, "dist/origin.txt");
  if (repository) writeFileSync(file, `${repository}@${commit}`);
  else rmSync(file, { force: true });
}
