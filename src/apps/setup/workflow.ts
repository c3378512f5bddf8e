import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Diagnostic, warning } from "../../core/model/diagnostic.js";
import { quoteForShell } from "../../core/model/wording.js";
import { joinPath } from "../../formats/common/paths.js";
import { stepsTo } from "../../repo/files/source.js";
import { exists } from "../../repo/files/write.js";
import type { Repository } from "../../repo/git/repository.js";
import { readTemplate } from "../../repo/package.js";

const INSTALLERS = {
  "package-lock.json": "npm ci",
  "pnpm-lock.yaml": "corepack enable && pnpm install --frozen-lockfile",
  "yarn.lock": "corepack enable && yarn install --frozen-lockfile",
};

export interface Workflow {
  /** From the top of the repository. */
  file: string;
  text: string;
  warnings: Diagnostic[];
}

interface Installation {
  install: string;
  bin: string;
  env?: string;
}

function readManifest(top: string, folder: string): string {
  return exists(top, joinPath(folder, "package.json")) ? readFileSync(join(top, folder, "package.json"), "utf8") : "";
}

/** The project's own promptbook, so that CI runs the version that its developers do. */
function findOwn({ top, prefix }: Repository): Installation | undefined {
  const folders = [".", ...stepsTo(prefix)].reverse();
  const home = folders.findIndex((folder) => readManifest(top, folder).includes('"git-promptbook":'));
  const folder = folders[home];
  if (folder === undefined) return undefined;
  const isOurs = /"name":\s*"git-promptbook"/.test(readManifest(top, folder));
  const locked = folders
    .slice(home)
    .flatMap((place) =>
      Object.entries(INSTALLERS).flatMap(([lock, command]) =>
        exists(top, joinPath(place, lock)) ? { place, command } : [],
      ),
    );
  const { place, command } = locked[0] ?? { place: folder, command: "npm install" };
  const installedIn =
    [folder, place].find((each) => exists(top, joinPath(each, "node_modules/.bin/git-promptbook"))) ?? folder;
  const bin = joinPath(installedIn, isOurs ? "bin/run.js" : "node_modules/.bin/git-promptbook");
  return {
    install: place === "." ? command : `cd ${quoteForShell(`./${place}`)} && ${command}`,
    bin: quoteForShell(`./${bin}`),
  };
}

const FROM_VARIABLE: Installation = {
  install: 'npm install --prefix "$RUNNER_TEMP" -- "${PACKAGE:?Set the repository variable PROMPTBOOK_PACKAGE}"',
  bin: '"$RUNNER_TEMP/node_modules/.bin/git-promptbook"',
  env: "\n        env:\n          PACKAGE: ${{ vars.PROMPTBOOK_PACKAGE }}",
};

/** As a YAML scalar, in which a folder's name cannot be an expression for GitHub to evaluate. */
function toScalar(command: string): string {
  const text = command.replaceAll("${{", () => "${{ '${{' }}");
  return /^[\w./][\w ./&-]*$/.test(text) ? text : `|\n${text.replace(/^/gm, " ".repeat(10))}`;
}

export function planWorkflow(repository: Repository): Workflow {
  const { prefix } = repository;
  const own = findOwn(repository);
  const { install, bin, env = "" } = own ?? FROM_VARIABLE;
  const review = `${bin} github${prefix === "." ? "" : ` --dir ${quoteForShell(`./${prefix}`)}`}`;
  const text = readTemplate("workflow.yml").replace(/INSTALL|REVIEW/g, (word) =>
    word === "INSTALL" ? toScalar(install) + env : toScalar(review),
  );
  const file = `.github/workflows/promptbook${prefix === "." ? "" : `-${prefix.replace(/[^\w-]+/g, "-")}`}.yml`;
  const unlisted = warning(
    "not-a-dependency",
    "No package.json here lists git-promptbook, so the workflow has to be told where it is.",
    {
      file,
      fix: "On GitHub, set the repository variable PROMPTBOOK_PACKAGE to the git URL or tarball that you installed it from.",
    },
  );
  return { file, text, warnings: own ? [] : [unlisted] };
}
