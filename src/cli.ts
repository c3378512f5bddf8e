import { fileURLToPath } from "node:url";
import { Config, run, settings } from "@oclif/core";
import { printReport } from "./commands/base.js";
import { reportFailure } from "./commands/failure.js";
import { fail } from "./model/diagnostic.js";
import { didYouMean } from "./model/wording.js";
import { PACKAGE } from "./store/package.js";

/** oclif wants the command first. People also write `--dir X ls`, and `help ls`. */
function putCommandFirst(argv: readonly string[]): string[] {
  let at = 0;
  while (/^--(?:json$|dir(?:$|=))/.test(argv[at] ?? "")) at += argv[at] === "--dir" ? 2 : 1;
  const rest = argv.slice(at);
  if (rest.length === 0 || rest[0] === "help") return [...rest.slice(1), "--help"];
  const firstFlag = rest.findIndex((word) => word.startsWith("-"));
  return firstFlag === 0 ? rest : rest.toSpliced(firstFlag < 0 ? rest.length : firstFlag, 0, ...argv.slice(0, at));
}

function checkCommand(config: Config, [name = ""]: readonly string[]): void {
  const names = config.commandIDs.map((id) => id.replace(/:.*/, ""));
  if (names.includes(name) || ["--help", "-h", "--version"].includes(name)) return;
  fail("unknown-command", `There is no command \`${name}\`.`, {
    fix: didYouMean(name, names) ?? "`promptbook --help` lists the commands.",
  });
}

export async function main(given: readonly string[]): Promise<void> {
  const argv = putCommandFirst(given);
  // Otherwise oclif looks for TypeScript sources to run whenever NODE_ENV is "test" or "development".
  settings.enableAutoTranspile = false;
  try {
    const config = await Config.load({ root: fileURLToPath(PACKAGE), userPlugins: false });
    checkCommand(config, argv);
    await run(argv, config);
  } catch (thrown) {
    const options = given.includes("--") ? given.slice(0, given.indexOf("--")) : given;
    printReport(reportFailure(thrown), options.includes("--json"));
  }
}
