import { Args } from "@oclif/core";
import { reveal } from "../../../core/model/wording.js";
import type { Project } from "../../../repo/project.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { joinBlocks } from "../../terminal/style.js";
import { ProjectCommand, printReport, type Report } from "./base.js";

async function judge(project: Project): Promise<Report> {
  const { judgeIndex } = await import("../../hook/run.js");
  const { isOwnCommit } = await import("../../../repo/git/commit.js");
  const verdict = isOwnCommit(project.repository) ? undefined : await judgeIndex(project);
  if (!verdict) {
    const { warnIfMoved } = await import("../../hook/moved.js");
    const warnings = await warnIfMoved(project);
    return {
      json: { checked: false, ...(warnings.length > 0 && { warnings }) },
      text: () => "",
      notes: (style) => showDiagnostics(warnings, style).join("\n"),
    };
  }

  const { isFailing } = await import("../../../review/snapshot/apply.js");
  const { toSnapshotJson } = await import("../../../review/snapshot/snapshot.js");
  const { showSnapshotProblems, showSnapshots } = await import("../../terminal/snapshot.js");
  const { warnOfIgnored } = await import("../../../repo/git/ignored.js");
  const { plan, fix } = verdict;
  // Updating those would never help.
  plan.warnings.push(
    ...(await warnOfIgnored(
      project.repository,
      plan.missing.map(({ file }) => file),
    )),
  );
  const done = { write: [], remove: [] };
  const [broken, stale] = [plan.errors.length + plan.findings.length > 0, isFailing(plan, done, "check")];
  const advice = broken && "Mend these files, and stage them with `git add`.";
  return {
    json: { checked: true, ...toSnapshotJson(plan, done), findings: plan.findings, fix: stale ? fix : undefined },
    text: (style) => (stale ? showSnapshots({ plan, done, accept: fix }, style) : ""),
    notes: (style) =>
      joinBlocks([
        (broken || stale) && style.bold("promptbook stopped the commit."),
        showSnapshotProblems(plan, style),
        showDiagnostics(plan.findings, style),
        advice,
      ]),
    exitCode: Number(broken || stale),
  };
}

async function change(project: Project, install: boolean): Promise<Report> {
  const { installHook, uninstallHook } = await import("../../hook/install.js");
  const result = await (install ? installHook : uninstallHook)(project.repository);
  if (install) result.warnings.push(...(await (await import("../../setup/found.js")).warnIfNotSetUp(project)));
  const [done, idle] = install ? ["was added to", "is already in"] : ["was removed from", "is not in"];
  return {
    json: result,
    text: () => `The check ${result.changed ? done : idle} ${reveal(result.file)}.`,
    notes: (style) => showDiagnostics(result.warnings, style).join("\n"),
  };
}

export class Hook extends ProjectCommand {
  static override summary = "Install, uninstall or run the pre-commit check.";
  static override description =
    "The check judges what is staged, never the work tree. It is added to your own or husky's hook if there is one.";
  static override examples = ["<%= config.bin %> hook install", "<%= config.bin %> hook run"];
  static override args = {
    action: Args.string({ options: ["install", "uninstall", "run"], required: true, ignoreStdin: true }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Hook);
    const project = await this.openProject(flags);
    printReport(
      await (args.action === "run" ? judge(project) : change(project, args.action === "install")),
      flags.json,
    );
  }
}
