import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { CORPUS, makeFolder } from "./project.js";

const folder = CORPUS && join(CORPUS, "projects");

/** With no corpus there is one name, so that the tests are reported as skipped. */
export const PROJECTS = folder
  ? readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []))
  : ["the corpus"];

export function listProjectCases(name) {
  const all = JSON.parse(readFileSync(join(folder, "cases.json"), "utf8"));
  return (all.cases ?? all).filter(({ project }) => project === name);
}

/** A repository of one application, as it is before promptbook. */
export function makeApplication(name) {
  const project = makeFolder().copy(join(folder, name));
  project.git("init", "-q", "-b", "main");
  project.commit("Start");
  return project;
}
