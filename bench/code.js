// Prompts in source code, with no cache, against `git diff` plus a bare start of Node.
// It needs PROMPTBOOK_COMMITS, a JSON list of { repo, sha }, and PROMPTBOOK_REPOSITORIES, which holds each at OWNER+NAME/repo.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { median, promptbook, report, run, scratch, time } from "./measure.js";

const { PROMPTBOOK_COMMITS, PROMPTBOOK_REPOSITORIES } = process.env;
const BASELINE = "`git diff` and Node's start";
const CODE = /\.(?:py|[cm]?[jt]sx?|go|rs|java|kt|cs|rb|php)$/;

function clone(repo) {
  const cwd = join(scratch, repo.replace("/", "+"));
  const from = resolve(PROMPTBOOK_REPOSITORIES, repo.replace("/", "+"), "repo");
  run("git", ["clone", "-q", "--shared", "--no-checkout", from, cwd], {});
  return cwd;
}

/** In seconds. */
async function timeBoth(cwd, args, revisions) {
  const before = () => rmSync(join(cwd, ".git/promptbook"), { recursive: true, force: true });
  const ours = await time({ ...promptbook(cwd, ...args), before });
  const start = performance.now();
  spawnSync("git", ["diff", ...revisions], { cwd, maxBuffer: 2 ** 30 });
  const git = (performance.now() - start) / 1000;
  const baseline = git + (await time({ cwd, args: ["-e", "0"] })).seconds;
  return { ...ours, baseline, ratio: ours.seconds / baseline };
}

function print(work, { seconds, mebibytes, baseline, ratio }, limit, memory) {
  const ours = `${seconds.toFixed(2)} s, ${mebibytes.toFixed(0)} MiB`;
  report(work, ours, BASELINE, `${baseline.toFixed(2)} s`, ratio, limit, memory && `; ${memory} MiB`);
  if (mebibytes > memory) process.exitCode = 1;
}

/** In the repository whose number of files of code is nearest to 3,000. */
async function benchListing(clones) {
  const counted = clones.map((cwd) => {
    const paths = run("git", ["ls-tree", "-r", "-z", "--name-only", "HEAD"], { cwd }).split("\0");
    return { cwd, files: paths.filter((path) => CODE.test(path)).length };
  });
  const [{ cwd, files }] = counted.sort((a, b) => Math.abs(a.files - 3000) - Math.abs(b.files - 3000));
  // A copy may lack the largest blobs, so a failure to check some out is let pass.
  for (const args of [
    ["read-tree", "HEAD"],
    ["checkout-index", "-a", "-u"],
  ])
    spawnSync("git", args, { cwd });
  const samples = [];
  for (let round = 0; round < 4; round++) samples.push(await timeBoth(cwd, ["ls"], ["HEAD", "HEAD"]));
  const ratio = median(samples.slice(1).map((each) => each.ratio));
  print(
    `\`ls\`, ${files.toLocaleString("en-US")} files of code`,
    samples.find((each) => each.ratio === ratio),
    70,
    400,
  );
}

export async function benchCode() {
  if (!PROMPTBOOK_COMMITS || !PROMPTBOOK_REPOSITORIES)
    return console.error("Skipped `code`, which needs PROMPTBOOK_COMMITS and PROMPTBOOK_REPOSITORIES.");
  const commits = JSON.parse(readFileSync(PROMPTBOOK_COMMITS, "utf8")).filter(({ kind }) => kind !== "control");
  const clones = new Map([...new Set(commits.map(({ repo }) => repo))].map((repo) => [repo, clone(repo)]));
  const samples = [];
  for (const { repo, sha } of commits)
    samples.push(await timeBoth(clones.get(repo), ["diff", `${sha}^!`], [`${sha}^!`]));
  samples.sort((a, b) => a.ratio - b.ratio);
  const at = (share) => samples[Math.ceil(samples.length * share) - 1];
  print(`\`diff\` of a real commit, the median of ${samples.length}`, at(0.5), 8);
  print("the same, where the slowest tenth starts", at(0.9), 20);
  await benchListing([...clones.values()]);
}
