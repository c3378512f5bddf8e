import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), "promptbook-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const env = {
  ...process.env,
  CI: "",
  GIT_CONFIG_GLOBAL: join(scratch, "no-config"),
  GIT_AUTHOR_NAME: "Bench",
  GIT_AUTHOR_EMAIL: "bench@example.com",
  GIT_COMMITTER_NAME: "Bench",
  GIT_COMMITTER_EMAIL: "bench@example.com",
};

/** `status` is the exit code that it must give. */
export function run(command, args, { status = 0, ...options }) {
  const result = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    ...options,
    env: { ...env, ...options.env },
  });
  if (result.status !== status)
    throw new Error(`${command} ${args.join(" ")} failed:\n${result.stdout}${result.stderr}`);
  return result.stdout;
}

export function promptbook(cwd, ...args) {
  return { cwd, args: [join(root, "bin/run.js"), ...args] };
}

// Every Node process of a run notes its peak memory as it ends. Vitest stops its workers with SIGTERM.
const probe = join(scratch, "probe.cjs");
const peaks = join(scratch, "peaks");
writeFileSync(
  probe,
  `process.on("exit", () => require("fs").appendFileSync(${JSON.stringify(peaks)}, process.resourceUsage().maxRSS + "\\n"));
  process.on("SIGTERM", () => process.exit());`,
);

function time({ args, env, before, ...options }) {
  writeFileSync(peaks, "");
  before?.();
  const start = performance.now();
  run(process.execPath, args, { ...options, env: { ...env, NODE_OPTIONS: `--require ${JSON.stringify(probe)}` } });
  const seconds = (performance.now() - start) / 1000;
  return { seconds, mebibytes: Math.max(...readFileSync(peaks, "utf8").split("\n").map(Number)) / 1024 };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function report(work, mine, baselineName, theirs, ratio, limit) {
  console.log(`| ${work} | ${mine} | ${baselineName} | ${theirs} | ${ratio.toFixed(2)} | ${limit} |`);
  if (ratio > limit) process.exitCode = 1;
}

/** Runs two Node programs in turn, after one round to warm the caches, and prints their medians as a table row. */
export function compare(work, ours, baselineName, baseline, limit, rounds = 5) {
  const samples = Array.from({ length: rounds + 1 }, () => [time(ours), time(baseline)]).slice(1);
  const [mine, theirs] = [0, 1].map((side) => {
    const [seconds, mebibytes] = ["seconds", "mebibytes"].map((key) =>
      median(samples.map((round) => round[side][key])),
    );
    return { seconds, text: `${seconds.toFixed(2)} s, ${mebibytes.toFixed(0)} MiB` };
  });
  report(work, mine.text, baselineName, theirs.text, mine.seconds / theirs.seconds, limit);
}
