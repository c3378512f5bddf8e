import { Args, Flags } from "@oclif/core";
import { count } from "../../../core/model/wording.js";
import { ProjectCommand, printReport } from "./base.js";

export class AnnotationsList extends ProjectCommand {
  static override summary = "List the open comments, each with its source file and line.";
  static override examples = ["<%= config.bin %> annotations list", "<%= config.bin %> annotations list --all --json"];
  static override flags = { all: Flags.boolean({ summary: "Also those that are resolved." }) };

  async run(): Promise<void> {
    const { flags } = await this.parse(AnnotationsList);
    const { listAnnotations } = await import("../../../review/annotations/queue.js");
    const { showAnnotations } = await import("../../terminal/annotations.js");
    const all = await listAnnotations(await this.openProject(flags));
    const annotations = all.filter(({ status }) => flags.all || status === "open");
    printReport({ json: { annotations }, text: (style) => showAnnotations(annotations, style) }, flags.json);
  }
}

export class AnnotationsResolve extends ProjectCommand {
  static override summary = "Mark comments as dealt with.";
  static override examples = ["<%= config.bin %> annotations resolve 3f9a1c07"];
  static override strict = false;
  static override args = {
    id: Args.string({ description: "One or more, from the list.", required: true, ignoreStdin: true }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(AnnotationsResolve);
    const { resolveAnnotations } = await import("../../../review/annotations/queue.js");
    const resolved = argv.map(String);
    await resolveAnnotations(await this.openProject(flags), resolved);
    printReport({ json: { resolved }, text: () => `Resolved ${count(resolved.length, "comment")}.` }, flags.json);
  }
}

export class AnnotationsClear extends ProjectCommand {
  static override summary = "Delete the comments.";
  static override examples = ["<%= config.bin %> annotations clear --resolved"];
  static override flags = { resolved: Flags.boolean({ summary: "Keep those that are open." }) };

  async run(): Promise<void> {
    const { flags } = await this.parse(AnnotationsClear);
    const { clearAnnotations } = await import("../../../review/annotations/queue.js");
    const removed = await clearAnnotations(await this.openProject(flags), flags.resolved === true);
    printReport({ json: { removed }, text: () => `Deleted ${count(removed.length, "comment")}.` }, flags.json);
  }
}
