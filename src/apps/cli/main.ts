import { fileURLToPath } from "node:url";
import { type Command, Config, run, settings } from "@oclif/core";
import { own } from "../../core/model/collections.js";
import { fail } from "../../core/model/diagnostic.js";
import { didYouMean } from "../../core/model/wording.js";
import { PACKAGE } from "../../repo/package.js";
import { printReport } from "./commands/base.js";
import { reportFailure } from "./commands/failure.js";
import { commands } from "./commands/index.js";

export { commands };

/** oclif wants the command first. People also write `--dir X ls`, and `help ls`. */
function putCommandFirst(argv: readonly string[]): string[] {
  let at = 0;
  while (/^--(?:json$|dir(?:$|=))/.test(argv[at] ?? "")) at += argv[at] === "--dir" ? 2 : 1;
  const rest = argv.slice(at);
  if (rest.length === 0 || rest[0] === "help") return [...rest.slice(1), "--help"];
  const firstFlag = rest.findIndex((word) => word.startsWith("-"));
  return firstFlag === 0 ? rest : rest.toSpliced(firstFlag < 0 ? rest.length : firstFlag, 0, ...argv.slice(0, at));
}

function refuseCommand(name: string, names: readonly string[]): never {
  return fail("unknown-command", `There is no command \`${name}\`.`, {
    fix: didYouMean(name, names) ?? "`promptbook --help` lists the commands.",
  });
}

function listOptions(argv: readonly string[]): readonly string[] {
  return argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
}

async function showHelp(argv: string[]): Promise<void> {
  // Otherwise oclif looks for TypeScript sources to run whenever NODE_ENV is "test" or "development".
  settings.enableAutoTranspile = false;
  await run(argv, await Config.load({ root: fileURLToPath(PACKAGE), userPlugins: false }));
}

/** Undefined if oclif should answer instead: with help, or the version. */
function findCommand(argv: readonly string[]): Command | undefined {
  const [name = "", part = ""] = argv;
  const names = [...Object.keys(commands), "render"].map((id) => id.replace(/:.*/, ""));
  if (![...names, "--help", "-h", "--version"].includes(name)) refuseCommand(name, names);
  const parts = Object.keys(commands).flatMap((id) => (id.startsWith(`${name}:`) ? id.replace(":", " ") : []));
  if (parts.length > 0 && /^[^-]/.test(part) && !parts.includes(`${name} ${part}`))
    refuseCommand(`${name} ${part}`, parts);
  if (listOptions(argv).some((word) => word === "--help" || word === "-h")) return undefined;
  const found = own(commands, parts.length > 0 ? `${name}:${part}` : name.replace(/^render$/, "resolve"));
  return found && new found(argv.slice(parts.length > 0 ? 2 : 1), undefined as never);
}

export async function main(given: readonly string[]): Promise<void> {
  const argv = putCommandFirst(given);
  // A reader that has seen enough, such as `head`, is no failure. Any other, such as a full disk, is.
  for (const stream of [process.stdout, process.stderr]) {
    stream.removeAllListeners("error").on("error", ({ code, message }: NodeJS.ErrnoException) => {
      if (code === "EPIPE") return;
      if (stream === process.stdout) process.stderr.write(`error The output cannot be written. ${message}\n`);
      process.exit(2);
    });
  }
  try {
    await (findCommand(argv)?.run() ?? showHelp(argv));
  } catch (thrown) {
    printReport(reportFailure(thrown), listOptions(given).includes("--json"));
  }
}
