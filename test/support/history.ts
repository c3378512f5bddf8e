import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { BOOK, makeFolder, makeRepo } from "./project.js";

export const PERSONA = "prompts/fragments/persona.md";
export const ANSWER = "prompts/fragments/answer.md";
export const SORT = "prompts/fragments/sort.md";
export const REPLY = "prompts/rules/reply.yaml";

/** A repository whose one commit holds a book and its snapshots. */
export function makeSnapshotted(files: object = BOOK, cwd = ".") {
  const project = makeRepo(files);
  project.run("snapshot", { cwd });
  project.git("add", "-A");
  project.git("commit", "-q", "--amend", "--no-edit");
  return project;
}

export function moveInto(folder, files: object = BOOK) {
  return Object.fromEntries(Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text]));
}

export function writeScript(project, file, body, shebang = "#!/bin/sh") {
  project.write({ [file]: `${shebang}\n${body}\n` });
  chmodSync(project.path(file), 0o755);
}

/** All that a command which fails must leave as it was. */
export function captureState(project) {
  return {
    head: project.exec("git", ["rev-parse", "HEAD"]).stdout,
    index: project.git("ls-files", "--stage"),
    status: project.git("status", "--porcelain"),
    files: project.tree(),
  };
}

export const filesOf = (project, commit) =>
  project.git("show", "--format=", "--name-only", "--no-renames", commit).split("\n");

/** Runs a command with a `git` on the path that counts its starts. */
export function countGitProcesses(project, args) {
  const real = project.exec("sh", ["-c", "command -v git"]).stdout.trim();
  const shim = makeFolder();
  writeScript(shim, "git", `echo >> "$0.log"\nexec "${real}" "$@"`);
  const result = project.json(args, { env: { PATH: shim.dir + delimiter + process.env.PATH } });
  return { ...result, processes: shim.read("git.log").length };
}
