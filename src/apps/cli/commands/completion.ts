import { Args, type Command, Flags } from "@oclif/core";
import { own, unique } from "../../../core/model/collections.js";
import { fail } from "../../../core/model/diagnostic.js";
import { reveal } from "../../../core/model/wording.js";
import { readTemplate } from "../../../repo/package.js";
import { ProjectCommand, printReport } from "./base.js";

const SHELLS = ["bash", "zsh", "fish"];

async function listPrompts(dir: string): Promise<string[]> {
  const { Project } = await import("../../../repo/project.js");
  const project = new Project(dir).useCache();
  return (await project.read(await project.open(), { fixtures: false })).prompts.map(({ name }) => name);
}

/** What could stand in place of the last of `words`. */
async function suggest(commands: Record<string, object>, words: readonly string[]): Promise<string[]> {
  const [first = "", second = ""] = words;
  const ids = Object.keys(commands).map((id) => id.split(":"));
  if (words.length <= 1) return unique(ids.map(([name = ""]) => name));
  const parts = ids.flatMap(([name, part]) => (name === first ? (part ?? []) : []));
  if (parts.length > 0 && words.length === 2) return parts;

  const command = own(commands, parts.length > 0 ? `${first}:${second}` : first) as typeof Command | undefined;
  const flags = { ...command?.baseFlags, ...command?.flags };
  const dir = (words.slice(0, -2).includes("--dir") && words[words.indexOf("--dir") + 1]) || ".";
  const previous = own(flags, /^--(.+)/.exec(words.at(-2) ?? "")?.[1] ?? "");
  if (previous?.type === "option")
    return words.at(-2) === "--prompt" ? listPrompts(dir) : [...(previous.options ?? [])];
  if (words.at(-1)?.startsWith("-"))
    return Object.entries(flags).flatMap(([name, { hidden }]) => (hidden ? [] : `--${name}`));
  const [[name, argument] = []] = Object.entries(command?.args ?? {});
  return name?.startsWith("prompt") ? listPrompts(dir) : [...(argument?.options ?? [])];
}

/** It is given the commands, since it is one of them. */
export function defineCompletion(
  listCommands: () => Record<string, object>,
): new (
  ...args: ConstructorParameters<typeof Command>
) => Command {
  return class Completion extends ProjectCommand {
    static override summary = "Print the script that completes commands, flags and prompt names in a shell.";
    static override examples = [
      'eval "$(<%= config.bin %> completion bash)"',
      "<%= config.bin %> completion fish | source",
    ];
    static override args = { shell: Args.string({ description: "Your shell.", options: SHELLS, ignoreStdin: true }) };
    static override flags = { words: Flags.boolean({ hidden: true }) };

    async run(): Promise<void> {
      if (this.argv[0] === "--words") {
        const words = this.argv.slice(2);
        const found = (await suggest(listCommands(), words)).filter(
          (word) => word.startsWith(words.at(-1) ?? "") && reveal(word) === word,
        );
        return printReport({ json: found, text: () => found.join("\n") }, false);
      }
      const { args, flags } = await this.parse(Completion);
      const shell = args.shell ?? fail("bad-usage", "Name your shell.", { fix: `It is one of: ${SHELLS.join(", ")}.` });
      const script = readTemplate(`completion/${shell}`);
      printReport({ json: { script }, text: () => script.trimEnd() }, flags.json);
    }
  };
}
