// `log` over a long history, against reading a single revision of it.
import { join } from "node:path";
import { compare, promptbook, root, run, scratch } from "./measure.js";

const COMMITS = 2000;
const RELEVANT = 20;

/** Half of the other commits edit prompts, so that `log` cannot pass over them by their folder. */
function writeHistory(own, others) {
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  return Array.from({ length: COMMITS - 1 }, (_, index) => {
    const n = index + 1;
    const file = n % (COMMITS / RELEVANT) === 0 ? own : n % 2 ? `app/${n % 50}.js` : others[n % others.length];
    const committer = `committer Bench <bench@example.com> ${1_800_000_000 + n} +0000\n`;
    const parent = n === 1 ? "from refs/heads/main^0\n" : "";
    return `commit refs/heads/main\n${committer}${data(`Edit ${n}`)}${parent}M 100644 inline ${file}\n${data(`Text ${n}.\n`)}`;
  }).join("");
}

export async function benchLog() {
  const cwd = join(scratch, "history");
  const git = (args, input) => run("git", args.split(" "), { cwd, input });
  run(process.execPath, [join(root, "bench/make-book.mjs"), cwd, "200"], { cwd: scratch });
  for (const args of ["init -q -b main", "add -A", "commit -qm Start"]) git(args);

  const { loadBook } = await import("../dist/sdk/index.js");
  const { prompts } = await loadBook(cwd);
  const fragmentsOf = ({ files }) => files.filter((file) => file.endsWith(".md"));
  const [{ name }, mine] = [prompts[0], fragmentsOf(prompts[0])];
  const others = prompts.flatMap(fragmentsOf).filter((file) => !mine.includes(file));
  git("fast-import --quiet", writeHistory(mine[0], others));
  git("reset -q --hard");

  const { versions } = JSON.parse(run(process.execPath, promptbook(cwd, "log", name, "--json").args, { cwd }));
  if (versions.length !== RELEVANT) throw new Error(`log found ${versions.length} versions, not ${RELEVANT}.`);
  const baseline = promptbook(cwd, "resolve", name, "--rev", "HEAD~1000");
  await compare(
    "`log`, 200 prompts, 2,000 commits, 20 relevant",
    promptbook(cwd, "log", name),
    "`resolve --rev`",
    baseline,
    5,
  );
}
