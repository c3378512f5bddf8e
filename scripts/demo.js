// Shows promptbook at work on a copy of this repository's own book, in a scratch repository.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import colors from "picocolors";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "promptbook-demo-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

// The user's git settings, such as signing and hooks, have no place in a throwaway repository.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(GIT_|CI$)/.test(name))),
  GIT_CONFIG_GLOBAL: join(scratch, ".git", "no-config"),
  GIT_CONFIG_NOSYSTEM: "1",
};

function run(command, args, expected = 0) {
  const { status, error } = spawnSync(command, args, { cwd: scratch, env, stdio: "inherit" });
  if (status === expected) return;
  console.error(`The demo stopped: ${error?.message ?? `${args.join(" ")} exited with ${status}, not ${expected}`}.`);
  process.exit(1);
}

function say(text) {
  console.log(`\n${colors.bold(`# ${text}`)}`);
}

function promptbook(command, expected = 0) {
  console.log(colors.cyan(`$ promptbook ${command}`));
  run(process.execPath, [join(root, "bin/run.js"), ...command.split(" ")], expected);
  if (expected !== 0) console.log(colors.red(`(exit code ${expected})`));
}

for (const path of ["prompts", "promptbook.json"]) cpSync(join(root, path), join(scratch, path), { recursive: true });
run("git", ["init", "-q"]);

say("Snapshot the support prompts of a train and ferry company, and commit them.");
promptbook("snapshot");
run("git", ["add", "-A"]);
run("git", ["-c", "user.name=Demo", "-c", "user.email=demo@example.com", "commit", "-qm", "Add the prompts"]);

say("Shorten the refund window. To git, that is one line of one file.");
const policy = join(scratch, "prompts/fragments/policy/refunds.md");
writeFileSync(policy, readFileSync(policy, "utf8").replace("30 days", "14 days"));
console.log(colors.cyan("$ git diff --stat"));
run("git", ["--no-pager", "diff", "--stat"]);

say("The check fails, as it would in CI.");
promptbook("snapshot --check", 1);

say("The rendered diff shows the change once, with all that it reaches. It works from git alone.");
promptbook("diff");

say("Accept it, and the check passes.");
promptbook("snapshot --update");
promptbook("snapshot --check");
