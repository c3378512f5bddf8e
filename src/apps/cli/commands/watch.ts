import type { Project } from "../../../repo/project.js";
import { printReport, type Report } from "./base.js";
import { reportFailure } from "./failure.js";

/** Prints a report now, and a new one after every save. */
export async function watchProject(project: Project, report: () => Promise<Report>): Promise<never> {
  const { foldersOf, watchAndRun } = await import("../../../repo/watch.js");
  return watchAndRun(project, async () => {
    const folders = foldersOf(await project.load().catch(() => undefined));
    const result = await report().catch(reportFailure);
    console.clear();
    printReport(result, false);
    process.stderr.write("\nWatching for changes. Ctrl-C stops.\n");
    return folders;
  });
}
