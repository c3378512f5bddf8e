import { Args, Flags } from "@oclif/core";
import { isError } from "../../../core/model/diagnostic.js";
import { TARGET_KINDS } from "../../../core/model/overrides.js";
import { count, listSome, reveal } from "../../../core/model/wording.js";
import type { Edited } from "../../../versions/overrides/edit.js";
import { showDiagnostics } from "../../terminal/diagnostics.js";
import { ProjectCommand, printReport } from "./base.js";
import { promptArgs, promptListArgs } from "./context-flags.js";

const tag = Flags.string({ summary: "The tag.", helpValue: "TAG", default: "latest" });
const anyTag = Flags.string({ summary: "Only this tag.", helpValue: "TAG" });
const kind = Flags.option({ options: TARGET_KINDS })({ summary: "What is meant, where a name has several meanings." });
const TARGET = "A section's path, a tool, `tool.param`, `tool#0` or `path#0`.";
const optionalTarget = Args.string({ description: `${TARGET} By default, the whole tag.`, ignoreStdin: true });

function printEdited(result: Edited, sentence: string, asJson: boolean): void {
  const text = (): string => `${reveal(sentence)}\nNext: promptbook snapshot --update`;
  printReport({ json: result, text, notes: (style) => showDiagnostics(result.warnings, style).join("\n") }, asJson);
}

export class OverrideSeed extends ProjectCommand {
  static override summary = "Start a tag from today's text. No output changes.";
  static override examples = ["<%= config.bin %> override seed answer --tag shorter"];
  static override args = promptArgs;
  static override flags = { tag };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(OverrideSeed);
    const { seedTag } = await import("../../../versions/overrides/edit.js");
    const result = await seedTag(await this.openProject(flags), { ...args, tag: flags.tag });
    const text = (): string => reveal(`Added ${count(result.targets.length, "entry", "entries")} to ${result.file}.`);
    printReport({ json: result, text }, flags.json);
  }
}

export class OverrideSet extends ProjectCommand {
  static override summary = "Give one target other wording under a tag.";
  static override examples = [
    '<%= config.bin %> override set answer tone-warm --tag shorter --text "Be kind, and brief."',
  ];
  static override args = {
    ...promptArgs,
    target: Args.string({ description: TARGET, required: true, ignoreStdin: true }),
  };
  static override flags = {
    tag,
    kind,
    text: Flags.string({ summary: "The new wording.", helpValue: "TEXT", exactlyOne: ["text", "file"] }),
    file: Flags.string({ summary: "A file that holds it.", helpValue: "FILE" }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(OverrideSet);
    const { setOverride } = await import("../../../versions/overrides/edit.js");
    const { readUserFile } = await import("../../../repo/request.js");
    const project = await this.openProject(flags);
    const text = flags.text ?? readUserFile(project, flags.file ?? "");
    const result = await setOverride(project, { ...args, tag: flags.tag, kind: flags.kind }, text);
    printEdited(result, `Set ${result.targets} in ${result.file}.`, flags.json);
  }
}

export class OverrideRemove extends ProjectCommand {
  static override summary = "Remove one entry, or a whole tag.";
  static override examples = ["<%= config.bin %> override remove answer tone-warm --tag shorter"];
  static override args = { ...promptArgs, target: optionalTarget };
  static override flags = { tag, kind };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(OverrideRemove);
    const { removeOverride } = await import("../../../versions/overrides/edit.js");
    const result = await removeOverride(await this.openProject(flags), { ...args, tag: flags.tag, kind: flags.kind });
    printEdited(result, `Removed ${listSome(result.targets)} from ${result.file}.`, flags.json);
  }
}

export class OverridePromote extends ProjectCommand {
  static override summary = "Write an override into the source, and remove the entry.";
  static override examples = ["<%= config.bin %> override promote answer tone-warm --tag shorter"];
  static override args = { ...promptArgs, target: optionalTarget };
  static override flags = {
    tag,
    kind,
    shared: Flags.boolean({ summary: "Go ahead even if other prompts share the text." }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(OverridePromote);
    const { promoteOverride } = await import("../../../versions/overrides/promote.js");
    const result = await promoteOverride(
      await this.openProject(flags),
      { ...args, tag: flags.tag, kind: flags.kind },
      flags.shared,
    );
    const others = result.affected.length > 0 ? ` This also changes ${listSome(result.affected)}.` : "";
    printEdited(
      result,
      `Wrote ${listSome(result.targets)} into ${listSome(result.files.filter((file) => file !== result.file))}.${others}`,
      flags.json,
    );
  }
}

export class OverrideStatus extends ProjectCommand {
  static override summary = "List the overrides, and show what changed under the stale ones.";
  static override examples = ["<%= config.bin %> override status"];
  static override usage = "override status [PROMPT...] [--tag TAG]";
  static override strict = false;
  static override args = promptListArgs;
  static override flags = { tag: anyTag };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(OverrideStatus);
    const { listTags, inspectTag } = await import("../../../versions/overrides/status.js");
    const { requirePrompts } = await import("../../../repo/load/load.js");
    const { pickPrompts } = await import("../../../repo/request.js");
    const { showStatus } = await import("../../terminal/overrides.js");
    const project = await this.openProject(flags);
    const book = requirePrompts(await project.load());
    const named = pickPrompts(project, book, argv.map(String));
    const tags = listTags(named ?? book.prompts, flags.tag);
    const overrides: Awaited<ReturnType<typeof inspectTag>> = [];
    for (const each of tags) overrides.push(...(await inspectTag(project, book, each.prompt, each.tag)));
    const strays = named ? [] : book.diagnostics.filter(({ code }) => code === "stray-override");
    const errors = tags.flatMap((each) => [...each.prompt.errors, ...each.tag.errors]).filter(isError);
    printReport(
      {
        json: { overrides, errors: [...errors, ...strays] },
        text: (style) => showStatus(overrides, style),
        notes: (style) => showDiagnostics([...errors, ...strays], style).join("\n"),
        exitCode: errors.length > 0 ? 2 : Number(strays.length > 0 || overrides.some(({ state }) => state !== "fresh")),
      },
      flags.json,
    );
  }
}

export class OverrideRebase extends ProjectCommand {
  static override summary = "Merge the source's edits into stale overrides.";
  static override description =
    "It finds the text that each was written against in git, and merges three ways. An entry that conflicts is left untouched.";
  static override examples = [
    "<%= config.bin %> override rebase",
    "<%= config.bin %> override rebase answer --tag shorter",
  ];
  static override usage = "override rebase [PROMPT...] [--tag TAG]";
  static override strict = false;
  static override args = promptListArgs;
  static override flags = { tag: anyTag };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(OverrideRebase);
    const { findRepository } = await import("../../../repo/git/repository.js");
    const { warnIfShallow } = await import("../../../versions/history/locate.js");
    const { rebaseOverrides } = await import("../../../versions/overrides/rebase.js");
    const { showRebase } = await import("../../terminal/overrides.js");
    const project = await this.openProject(flags);
    const overrides = await rebaseOverrides(project, argv.map(String), flags.tag);
    const lacksBase = overrides.some(({ outcome }) => outcome === "no-base") && findRepository(project.root);
    const warnings = lacksBase ? await warnIfShallow(project) : [];
    printReport(
      {
        json: { overrides, warnings },
        text: (style) => showRebase(overrides, style),
        notes: (style) => showDiagnostics(warnings, style).join("\n"),
        exitCode: Number(overrides.some(({ outcome }) => outcome !== "merged" && outcome !== "moved")),
      },
      flags.json,
    );
  }
}
