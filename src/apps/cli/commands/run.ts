import { Flags } from "@oclif/core";
import { error } from "../../../core/model/diagnostic.js";
import { reveal } from "../../../core/model/wording.js";
import type { StepResult } from "../../../sdk/run/run.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { printExact } from "../../terminal/print.js";
import { ProjectCommand, printReport } from "./base.js";
import { contextFlags, promptArgs } from "./context-flags.js";
import { input, modelFlags, openSettings } from "./model-flags.js";

export class Run extends ProjectCommand {
  static override summary = "Send a prompt to a model, and print the reply.";
  static override description =
    "Keys come from OPENAI_API_KEY or ANTHROPIC_API_KEY. It exits with 1 if the reply is not accepted.";
  static override examples = [
    "<%= config.bin %> run answer --fixture sms --model anthropic/claude-sonnet-4-5",
    "<%= config.bin %> run answer --fixture sms --model openai/llama3.2 --base-url http://localhost:11434/v1 --stream",
  ];
  static override args = promptArgs;
  static override flags = {
    ...contextFlags,
    ...modelFlags,
    input,
    stream: Flags.boolean({ summary: "Print the reply as it comes, uncleaned. It is checked once, and not retried." }),
    strict: Flags.boolean({ summary: "Fail on a hole, such as a missing fragment or variable." }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Run);
    const { renderCase } = await import("../../../core/render/cases.js");
    const { readInput } = await import("../../../sdk/eval/fixture.js");
    const { locatePrompt } = await import("../../../versions/history/locate.js");
    const { runPrompt } = await import("../../../sdk/run/run.js");
    const { requireSettings } = await import("../../../sdk/run/settings.js");
    const { openCase, readEnvironment, toQuery } = await import("../../../repo/request.js");
    const project = await this.openProject(flags);
    const settings = await openSettings(flags);
    const { book, prompt } = await locatePrompt(project, toQuery(project, args.prompt), flags.rev, "fixtures");
    const item = await openCase(project, prompt, flags);
    const defaults = readEnvironment(prompt, process.env);
    renderCase(prompt, item, { defaults, brief: true });
    requireSettings(prompt, item.context, book.sources);

    const streams = flags.stream && !flags.json;
    const onText = (text: string): void => void (streams && printExact(text, { isPart: true }));
    const onStep = ({ label, accepted }: StepResult): void =>
      void process.stderr.write(`${streams ? "\n" : ""}${accepted ? "Finished" : "Refused"}: ${reveal(label)}\n`);

    const scripts = flags["allow-scripts"] ? { project } : undefined;
    const result = await runPrompt(
      prompt,
      item.context,
      {
        ...settings,
        defaults,
        input: flags.input ?? readInput(book, item),
        strict: flags.strict,
        onStep,
        onText: flags.stream ? onText : undefined,
      },
      { scripts },
    );
    if (streams) process.stdout.write("\n");
    const refusal = result.reason === undefined ? [] : [error("not-accepted", result.reason)];
    printReport(
      {
        json: result,
        text: () => (streams ? "" : result.output === undefined ? result.text : JSON.stringify(result.output, null, 2)),
        form: "exact",
        notes: (style) => showDiagnostics([...result.warnings, ...refusal], style).join("\n"),
        exitCode: Number(!result.accepted),
      },
      flags.json,
    );
  }
}
