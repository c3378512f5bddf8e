import { Command, Errors, Flags, Parser } from "@oclif/core";
import { fail } from "../../../core/model/diagnostic.js";
import { count, didYouMean, reveal } from "../../../core/model/wording.js";
import type { Project } from "../../../repo/project.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { type Form, printLine } from "../../terminal/print.js";
import { startProgress } from "../../terminal/progress.js";
import { type Style, styleFor } from "../../terminal/style.js";

/** What a command has to say. Only the parts that get printed are built. */
export interface Report {
  json: unknown;
  /** The payload, for stdout. */
  text(style: Style): string;
  /** Of the text. By default it is a report, for people to read. */
  form?: Form;
  /** Warnings and explanations, for stderr. */
  notes?(style: Style): string;
  exitCode?: number;
}

export function printReport(report: Report, asJson: boolean): void {
  printLine(process.stderr, report.notes?.(styleFor(process.stderr)));
  if (asJson) printLine(process.stdout, JSON.stringify(report.json, null, 2), "exact");
  else printLine(process.stdout, report.text(styleFor(process.stdout)), report.form);
  process.exitCode = report.exitCode ?? 0;
}

/** Says it once, even in a process that reads the project again and again. */
function noteDiscovery(): Project["onDiscovery"] {
  let isSaid = false;
  return ({ files, guesses, warnings }) => {
    const style = styleFor(process.stderr);
    const used = files
      ? `the ${count(files.length, "file")} in which prompts were found`
      : "the prompts that were found";
    const found = `No promptbook.json, so this uses ${used}. \`promptbook init\` shows and saves that choice.`;
    const lines = [found, ...guesses.map((guess) => `Guessed: ${reveal(guess)}.`)];
    if (!isSaid)
      printLine(process.stderr, [style.dim(lines.join("\n")), ...showDiagnostics(warnings, style)].join("\n"));
    isSaid = true;
  };
}

/** oclif loads every command at start, so a command imports its work only when it runs. */
export abstract class ProjectCommand extends Command {
  static override baseFlags = {
    dir: Flags.string({ summary: "Act as if started in this folder.", helpValue: "FOLDER", helpGroup: "GLOBAL" }),
    json: Flags.boolean({ summary: "Print one JSON document.", helpGroup: "GLOBAL" }),
  };

  /** Whether a project with no settings and no book has the prompts that discovery finds. */
  static discovers = false;

  /** As oclif's own, less its hooks, which need a `Config`. Loading one takes longer than most commands do. */
  protected override parse: Command["parse"] = (definition) => {
    const flags = { ...definition?.baseFlags, ...definition?.flags };
    return Parser.parse(this.argv, { ...definition, flags } as never).catch((thrown) => {
      const [unknown] = thrown instanceof Errors.CLIError ? ((thrown as { flags?: string[] }).flags ?? []) : [];
      const fix =
        unknown &&
        didYouMean(
          unknown.replace(/=.*/s, ""),
          Object.keys(flags).map((name) => `--${name}`),
        );
      if (fix) fail("bad-usage", `There is no flag \`${unknown}\`.`, { fix });
      throw thrown;
    }) as never;
  };

  protected async openProject({ dir = "." }: { dir?: string }): Promise<Project> {
    const { Project } = await import("../../../repo/project.js");
    const project = new Project(dir).useCache();
    project.watchReading = () => startProgress("Reading files");
    if ((this.constructor as typeof ProjectCommand).discovers) project.onDiscovery = noteDiscovery();
    return project;
  }
}
