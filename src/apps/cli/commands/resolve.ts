import { Flags } from "@oclif/core";
import { PromptbookError } from "../../../core/model/diagnostic.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { showChain, showTokens, showTrace } from "../../terminal/explain.js";
import { joinBlocks } from "../../terminal/style.js";
import { ProjectCommand, printReport } from "./base.js";
import { contextFlags, promptArgs } from "./context-flags.js";
import { allowScripts, catchInterrupt, findRequest, requestFlags } from "./model-flags.js";

/** Where these are no holes, they are how a guard or an optional token normally behaves. */
const ROUTINE = new Set(["forbid-absent", "unresolved-token"]);

export class Resolve extends ProjectCommand {
  static override summary = "Print a prompt as the model would get it.";
  static override hiddenAliases = ["render"];
  static override description =
    "The prompt goes to stdout; warnings and the explanation go to stderr. `render` does the same.";
  static override examples = [
    "<%= config.bin %> resolve answer --fixture sms --explain",
    "<%= config.bin %> resolve answer --ctx channel=sms --ctx company=Acme --ctx message=Hello --as anthropic",
    "<%= config.bin %> resolve answer --fixture email --rev HEAD~3",
  ];
  static override args = promptArgs;
  static override flags = {
    ...contextFlags,
    explain: Flags.boolean({ summary: "Say which rules fired, why and with what effect, and count the tokens." }),
    outline: Flags.boolean({
      summary: "Print its whole logic, with includes and fragments in place, and not one render.",
      exclusive: ["as", "model", "explain", "fixture", "ctx", "ctx-json", "ctx-file"],
    }),
    strict: Flags.boolean({ summary: "Fail on a hole, such as a missing fragment or variable." }),
    "allow-scripts": allowScripts,
    ...requestFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Resolve);
    const { openCase, readEnvironment, toQuery } = await import("../../../repo/request.js");
    const { renderCase } = await import("../../../core/render/cases.js");
    const { checkUntyped } = await import("../../../analysis/lint/untyped.js");
    const { locatePrompt } = await import("../../../versions/history/locate.js");
    const project = await this.openProject(flags);
    const { book, prompt } = await locatePrompt(
      project,
      toQuery(project, args.prompt),
      flags.rev,
      flags.fixture === undefined ? "prompt" : "fixtures",
    );
    if (flags.outline) {
      if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
      const outline = (await import("../../../analysis/outline/outline.js")).outlineOf(prompt);
      return printReport({ json: { prompt: prompt.name, outline }, text: () => outline, form: "exact" }, flags.json);
    }
    const item = await openCase(project, prompt, flags);
    const options = {
      strict: flags.strict,
      placeholders: flags.placeholders,
      defaults: readEnvironment(prompt, process.env),
    };
    if (flags["allow-scripts"]) {
      const { runScripts } = await import("../../../sdk/run/scripts.js");
      item.context = await runScripts(prompt, item.context, { project, signal: catchInterrupt() }, options);
    }
    const rendered = renderCase(prompt, item, options);
    if (rendered.trace.warnings.some(({ code }) => code === "missing-fragment")) {
      const { adviseFromBook } = await import("../../../analysis/lint/meant-file.js");
      const whole = await project.load(flags.rev);
      rendered.trace.warnings = rendered.trace.warnings.map((each) => adviseFromBook(whole, prompt, each));
    }

    const tokens = flags.explain
      ? (await import("../../../analysis/tokens/count.js")).countByFragment(rendered)
      : undefined;
    const request = await findRequest({ book, prompt, item, rendered, options }, flags);
    const warnings = [
      ...book.diagnostics.filter(
        ({ file }) => file !== undefined && (prompt.files.includes(file) || file === item.file),
      ),
      ...rendered.trace.warnings.filter(({ code, hole }) => hole || flags.explain || !ROUTINE.has(code)),
      ...(request?.warnings ?? []),
      ...checkUntyped(prompt, item, flags.ctx ?? [], options),
    ];
    printReport(
      {
        json: { ...rendered, request: request?.body, tokens },
        text: () =>
          request ? JSON.stringify(request.body, null, 2) : rendered.steps ? showChain(rendered) : rendered.text,
        form: "exact",
        notes: (style) => {
          const notes = joinBlocks([
            flags.explain && showTrace(prompt, rendered.trace, style),
            tokens && showTokens(tokens, style),
            showDiagnostics(warnings, style),
          ]);
          // On a terminal both streams run together, and the prompt should start on a clear line.
          return notes && `${notes}\n`;
        },
      },
      flags.json,
    );
  }
}
