import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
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

/** A `server` is timed until it prints its address. */
export async function time({ args, env, before, server, memory, ...options }) {
  writeFileSync(peaks, "");
  before?.();
  const start = performance.now();
  const probed = { ...env, NODE_OPTIONS: `--require ${JSON.stringify(probe)}` };
  const child = server && spawn(process.execPath, args, { ...options, env: { ...process.env, ...probed } });
  if (child) await once(child.stdout, "data");
  else run(process.execPath, args, { ...options, env: probed });
  const seconds = (performance.now() - start) / 1000;
  if (child) await once(child.kill() && child, "exit");
  return { seconds, mebibytes: Math.max(...readFileSync(peaks, "utf8").split("\n").map(Number)) / 1024 };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The seconds that `render` takes over all the cases. */
export function timePass(cases, render) {
  const start = performance.now();
  // V8 joins a string only when it is read.
  for (const each of cases) Buffer.byteLength(render(each));
  return (performance.now() - start) / 1000;
}

const [PASSES, WARM_UP] = [61, 10];

/** Each side makes one pass and gives its time. They take turns, so that a change in the machine's load falls on both. */
export async function mediansInTurn(sides) {
  const times = sides.map(() => []);
  for (let pass = 0; pass < PASSES; pass++) for (const [at, side] of sides.entries()) times[at].push(await side());
  return times.map((each) => median(each.slice(WARM_UP)));
}

export function report(work, mine, baselineName, theirs, ratio, limit, note = "") {
  console.log(`| ${work} | ${mine} | ${baselineName} | ${theirs} | ${ratio.toFixed(2)} | ${limit}${note} |`);
  if (ratio > limit) process.exitCode = 1;
}

function summarize(samples) {
  const [seconds, mebibytes] = ["seconds", "mebibytes"].map((key) => median(samples.map((sample) => sample[key])));
  return { seconds, mebibytes, text: `${seconds.toFixed(2)} s, ${mebibytes.toFixed(0)} MiB` };
}

/**
 * Runs two Node programs in turn, after one round to warm the caches, and prints their medians as a table row. `ours.memory` is a
 * limit in MiB, or "baseline".
 */
export async function compare(work, ours, baselineName, baseline, limit, rounds = 5) {
  const samples = [];
  for (let round = 0; round <= rounds; round++) samples.push([await time(ours), await time(baseline)]);
  const [mine, theirs] = [0, 1].map((side) => summarize(samples.slice(1).map((round) => round[side])));
  const memory = ours.memory === "baseline" ? Math.round(theirs.mebibytes) : ours.memory;
  report(work, mine.text, baselineName, theirs.text, mine.seconds / theirs.seconds, limit, memory && `; ${memory} MiB`);
  if (mine.mebibytes > memory) process.exitCode = 1;
}
