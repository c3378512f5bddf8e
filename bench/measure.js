import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const ROUNDS = 5;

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

export function run(command, args, options) {
  const result = spawnSync(command, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    ...options,
    env: { ...env, ...options.env },
  });
  if (result.status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${result.stdout}${result.stderr}`);
  return result.stdout;
}

export function promptbook(cwd, ...args) {
  return { cwd, args: [join(root, "bin/run.js"), ...args] };
}

// Every Node process of a run notes its peak memory as it ends. Vitest stops its workers with SIGTERM.
const probe = join(scratch, "probe.mjs");
const peaks = join(scratch, "peaks");
writeFileSync(
  probe,
  `import { appendFileSync } from "node:fs";
  process.on("exit", () => appendFileSync(${JSON.stringify(peaks)}, process.resourceUsage().maxRSS + "\\n"));
  process.on("SIGTERM", () => process.exit());`,
);

function time({ cwd, args, env }) {
  writeFileSync(peaks, "");
  const start = performance.now();
  run(process.execPath, args, { cwd, env: { ...env, NODE_OPTIONS: `--import=${pathToFileURL(probe)}` } });
  const seconds = (performance.now() - start) / 1000;
  return { seconds, mebibytes: Math.max(...readFileSync(peaks, "utf8").split("\n").map(Number)) / 1024 };
}

function summarize(samples) {
  const median = (key) => samples.map((sample) => sample[key]).sort((a, b) => a - b)[samples.length >> 1];
  return {
    seconds: median("seconds"),
    text: `${median("seconds").toFixed(2)} s, ${median("mebibytes").toFixed(0)} MiB`,
  };
}

/** Runs two Node programs in turn, after one round to warm the disk cache, and prints their medians as a table row. */
export function compare(work, ours, baselineName, baseline, limit) {
  const rounds = Array.from({ length: ROUNDS + 1 }, () => [time(ours), time(baseline)]).slice(1);
  const [mine, theirs] = [0, 1].map((side) => summarize(rounds.map((round) => round[side])));
  const ratio = mine.seconds / theirs.seconds;
  console.log(`| ${work} | ${mine.text} | ${baselineName} | ${theirs.text} | ${ratio.toFixed(2)} | ${limit} |`);
  if (ratio > limit) process.exitCode = 1;
}
