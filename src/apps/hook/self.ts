import { existsSync, realpathSync } from "node:fs";
import { delimiter, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { quoteForShell } from "../../core/model/wording.js";
import type { Repository } from "../../repo/git/repository.js";
import { PACKAGE } from "../../repo/package.js";
import { dependsOn, findRunner, listPackages } from "../setup/package-manager.js";

export const BIN = fileURLToPath(new URL("bin/run.js", PACKAGE));

/** How to start this very promptbook, and the folder to do it in if that matters. */
function findStart(repository: Repository): { command: string; folder?: string } {
  const { top } = repository;
  // Under Plug'n'Play we are in an archive, which may be anywhere.
  if (process.versions.pnp || (BIN.startsWith(top + sep) && BIN.includes("node_modules", top.length))) {
    const packages = listPackages(repository);
    const installedIn = BIN.slice(0, BIN.indexOf(`${sep}node_modules`, top.length));
    const folder =
      packages.find((each) => dependsOn(each, "git-promptbook"))?.folder ?? (process.versions.pnp ? top : installedIn);
    return { command: `${findRunner(packages)} promptbook`, folder };
  }
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "promptbook"))
    .find((path) => existsSync(path));
  return {
    command: onPath !== undefined && realpathSync(onPath) === BIN ? "promptbook" : `node ${quoteForShell(BIN)}`,
  };
}

/** A command on this project, for a user whose shell is in the folder `from`. A bare `npx promptbook` could download another package. */
export function spellCommand(repository: Repository, from: string, args: string): string {
  const { command, folder = from } = findStart(repository);
  const spell = (start: string, end: string): string => quoteForShell(relative(start, end).replaceAll(sep, "/"));
  const root = join(repository.top, repository.prefix);
  const line = `${command} ${args}${relative(folder, root) === "" ? "" : ` --dir ${spell(folder, root)}`}`;
  // A package manager finds only the programs of the package that it is started in.
  return relative(from, folder) === "" ? line : `(cd ${spell(from, folder)} && ${line})`;
}
