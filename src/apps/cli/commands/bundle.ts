import { Flags } from "@oclif/core";
import { count, quoteForShell, reveal } from "../../../core/model/wording.js";
import { ProjectCommand, printReport, type Report } from "./base.js";
import { watchProject } from "./watch.js";

export class Bundle extends ProjectCommand {
  static override summary = "Compile the book into one typed module, for an application to import.";
  static override examples = [
    "<%= config.bin %> bundle --out src/prompts.ts",
    "<%= config.bin %> bundle --out src/prompts.ts --check",
  ];
  static override flags = {
    out: Flags.string({
      char: "o",
      summary: "The module: .ts or .js. By default, prompts.generated.ts in the project's root.",
      helpValue: "FILE",
    }),
    check: Flags.boolean({ summary: "Write nothing. Fail if the module is missing or out of date." }),
    watch: Flags.boolean({ summary: "Write it again on every save.", exclusive: ["check", "json"] }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Bundle);
    const { bundleBook } = await import("../../../sdk/bundle/bundle.js");
    const project = await this.openProject(flags);
    const report = async (): Promise<Report> => {
      const result = await bundleBook(project, flags.out, flags.check);
      const { file, prompts, state, written } = result;
      const fails = flags.check === true && state !== "current";
      const place = flags.dir === undefined ? "" : ` --dir ${quoteForShell(flags.dir)}`;
      const advice = fails ? ` Run: promptbook bundle --out ${quoteForShell(file)}${place}` : "";
      const text = written ? `Wrote ${count(prompts, "prompt")} to ${file}.` : `${file} is ${state}.${advice}`;
      return { json: result, text: () => reveal(text), exitCode: Number(fails) };
    };
    if (flags.watch) await watchProject(project, report);
    else printReport(await report(), flags.json);
  }
}
