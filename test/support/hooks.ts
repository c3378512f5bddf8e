import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { makeSnapshotted } from "./history.js";
import { hasPackage } from "./programs.js";
import { BOOK, ROOT } from "./project.js";

export const canFormat = ["husky", "lint-staged", "prettier"].every(hasPackage);

export const runHusky = (project, ...args) =>
  project.exec(process.execPath, [join(ROOT, "node_modules/husky/bin.js"), ...args]);

/** A project in which husky runs lint-staged, which runs prettier. */
export function makeFormatted(script = "lint-staged\n") {
  const project = makeSnapshotted({
    ...BOOK,
    ".gitignore": "node_modules\n",
    ".husky/pre-commit": script,
    "package.json": JSON.stringify({ "lint-staged": { "*.{md,yaml}": "prettier --write" } }),
  });
  mkdirSync(project.path("node_modules/.bin"), { recursive: true });
  for (const name of ["lint-staged", "prettier"])
    symlinkSync(join(ROOT, "node_modules/.bin", name), project.path(`node_modules/.bin/${name}`));
  runHusky(project);
  return project;
}
