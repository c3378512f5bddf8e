import { count } from "../../../core/model/wording.js";
import { ProjectCommand, printReport } from "./base.js";

export class Upgrade extends ProjectCommand {
  static override summary = "Move the project to the newest format version.";
  static override description =
    "Version 2 adds each prompt's outline to its snapshots, and cases for the branches that none showed. No golden file is changed or removed.";
  static override examples = ["<%= config.bin %> upgrade"];

  async run(): Promise<void> {
    const { flags } = await this.parse(Upgrade);
    const { upgradeProject } = await import("../../../review/snapshot/upgrade.js");
    const upgrade = await upgradeProject(await this.openProject(flags));
    const { from, to, written, stale } = upgrade;
    const done =
      from === to
        ? `The project is at format version ${to} already.`
        : `Moved from format version ${from} to ${to}, and wrote ${count(written.length, "file")}. Commit them together.`;
    const left = `${count(stale.length, "snapshot was", "snapshots were")} out of date before. \`promptbook snapshot --check\` shows why.`;
    printReport({ json: upgrade, text: () => done, notes: () => (stale.length > 0 ? left : "") }, flags.json);
  }
}
