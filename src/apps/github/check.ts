import { lintBook } from "../../analysis/lint/lint.js";
import { type Diagnostic, distinct, findNew, formatPlace } from "../../core/model/diagnostic.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { readHeader } from "../../formats/snapshot.js";
import { loadSettings } from "../../repo/load/settings.js";
import type { Project } from "../../repo/project.js";
import type { DiffReport } from "../../review/diff/diff.js";
import { toFindings } from "../../review/snapshot/findings.js";
import { listGoldens, readFolders } from "../../review/snapshot/goldens.js";
import { planProject } from "../../review/snapshot/snapshot.js";
import { lintBase, rank } from "./rank.js";

export interface Check {
  findings: Diagnostic[];
  /** Whether a case does not render, so that its snapshot could not be checked. */
  broken: boolean;
  /** False for a project that is not set up. */
  snapshots: boolean;
}

async function isSetUp(project: Project, revision?: string): Promise<boolean> {
  const source = await project.open(revision);
  if ((await source.list(CONFIG_FILE)).length > 0) return true;
  // Jest has a folder of the same name.
  for await (const [, goldens] of readFolders(source, await listGoldens(source, await loadSettings(source), {})))
    if (goldens.some(({ content }) => typeof content !== "string" || readHeader(content))) return true;
  return false;
}

/** Checks the snapshots and lints. `base` is the commit that the pull request starts from. */
export async function checkPullRequest(project: Project, base: string, diff: DiffReport): Promise<Check> {
  // The base counts too, or deleting the snapshots would be a way to pass.
  const snapshots = (await isSetUp(project)) || (await isSetUp(project, base));
  const plan = snapshots ? await planProject(project, { prompts: [] }) : undefined;
  const found = lintBook(await project.load());
  // With no settings there is no way to accept an old fault, so only what the pull request brings counts.
  const lint = plan ? found : findNew(await lintBase(project, base), found);
  // Lint sees the same holes as the diff does, and says more about them.
  const linted = new Set(lint.map(formatPlace));
  const findings = distinct([
    ...(plan ? toFindings(plan) : []),
    ...lint,
    // These come last, since lint only warns of what the pull request leaves newly broken.
    ...diff.errors,
    ...diff.warnings.filter((item) => !linted.has(formatPlace(item))),
  ]);
  return { findings: await rank(project, base, findings), broken: (plan ?? diff).errors.length > 0, snapshots };
}
