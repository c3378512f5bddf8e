import { ProjectCommand, printReport } from "./base.js";
import { contextFlags, promptArgs } from "./context-flags.js";

export class Descriptor extends ProjectCommand {
  static override summary = "Print the content hashes of a prompt, its sections and its tools.";
  static override examples = [
    "<%= config.bin %> descriptor answer",
    "<%= config.bin %> descriptor answer --rev HEAD~3 --json",
  ];
  static override args = promptArgs;
  static override flags = { rev: contextFlags.rev };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Descriptor);
    const { locatePrompt, requireSound } = await import("../../../versions/history/locate.js");
    const { toQuery } = await import("../../../repo/request.js");
    const { describePrompt } = await import("../../../analysis/targets/descriptor.js");
    const { showDescriptor } = await import("../../terminal/overrides.js");
    const project = await this.openProject(flags);
    const located = await locatePrompt(project, toQuery(project, args.prompt), flags.rev, "prompt");
    requireSound(located);
    const descriptor = describePrompt(located.prompt);
    printReport({ json: descriptor, text: (style) => showDescriptor(descriptor, style) }, flags.json);
  }
}
