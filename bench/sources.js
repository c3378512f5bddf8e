// Prompts in real applications' own files. It needs PROMPTBOOK_CORPUS.
import { spawn } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { compare, mediansInTurn, promptbook, report, root, run, scratch, timePass } from "./measure.js";

const corpus = process.env.PROMPTBOOK_CORPUS && join(process.env.PROMPTBOOK_CORPUS, "projects");

/** As in a large repository: mostly code, with some docs and settings that discovery has to look at. */
const UNRELATED = [
  ...Array(9).fill((n) => [`module_${n}.py`, `def handle_${n}(request):\n    return request.body[${n}]\n`]),
  ...Array(7).fill((n) => [`view${n}.ts`, `export const view${n} = (title: string) => title.repeat(${n});\n`]),
  ...Array(2).fill((n) => [`notes-${n}.md`, `# Module ${n}\n\nIt handles requests, and logs each of them.\n`]),
  (n) => [`settings-${n}.json`, `{ "name": "service-${n}", "port": ${n}, "retries": 3 }\n`],
  (n) => [`deploy-${n}.yaml`, `name: service-${n}\nreplicas: 2\nlabels:\n  tier: back\n`],
];

function copyProject(name, to) {
  const cwd = join(scratch, to);
  cpSync(join(corpus, name), cwd, { recursive: true });
  run("chmod", ["-R", "u+w", cwd], {});
  return cwd;
}

function commit(cwd) {
  for (const args of ["init -q", "config gc.auto 0", "add -A", "commit -qm Change"])
    run("git", args.split(" "), { cwd });
}

function makeHolmes(unrelated) {
  const cwd = copyProject("holmesgpt", `holmes-${unrelated}`);
  for (let n = 0; n < unrelated; n++) {
    const [name, text] = UNRELATED[n % UNRELATED.length](n);
    const folder = join(cwd, `services/part-${Math.floor(n / 1000)}/unit-${Math.floor(n / 20)}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  commit(cwd);
  return cwd;
}

const ask = (cwd, ...args) => JSON.parse(run(process.execPath, promptbook(cwd, ...args, "--json").args, { cwd }));

async function findMostShared(cwd) {
  const { prompts } = await (await import("../dist/sdk/index.js")).loadBook(cwd);
  const usersOf = (file) => prompts.filter(({ files }) => files.includes(file));
  return prompts.map(({ file }) => ({ file, users: usersOf(file) })).sort((a, b) => b.users.length - a.users.length)[0];
}

export async function benchSources() {
  if (!corpus) return console.error("Skipped `sources`, which needs PROMPTBOOK_CORPUS.");
  const [large, small] = [makeHolmes(50_000), makeHolmes(0)];
  if (ask(large, "ls").prompts.length !== ask(small, "ls").prompts.length) throw new Error("Discovery differs.");
  const without = "without those files";
  await compare(
    "discovery (`ls`), holmesgpt among 50,000 files",
    promptbook(large, "ls"),
    without,
    promptbook(small, "ls"),
    3,
  );

  for (const cwd of [large, small]) {
    ask(cwd, "init");
    commit(cwd);
  }
  const { file, users } = await findMostShared(small);
  for (const cwd of [large, small]) appendFileSync(join(cwd, file), "\nOne more line.\n");
  const diff = (cwd) => ({ ...promptbook(cwd, "diff", "--exit-code"), status: 1 });
  await compare("`diff` after one edit, the same", diff(large), without, diff(small), 2);
  const work = `\`diff\` of holmesgpt's most shared partial, ${users.length} prompts`;
  await compare(work, diff(small), "one `resolve`", promptbook(small, "resolve", users.at(-1).name), 6);
  rmSync(large, { recursive: true });
}

/** The Jinja cases of one project, each as both sides take it. */
async function loadCases(name, cases) {
  const { loadBook, resolve } = await import("../dist/sdk/index.js");
  const cwd = copyProject(name, `render-${name}`);
  const entries = cases.map(({ file, key, root, options }) =>
    JSON.stringify({ files: file, keys: key ?? undefined, syntax: "jinja", root, ...options }),
  );
  writeFileSync(join(cwd, "promptbook.json"), `{ "sources": [${[...new Set(entries)]}] }`);
  const book = await loadBook(cwd);
  return cases.map(({ file, key, root, options, context }) => {
    const prompt = book.prompts.find((each) => each.file === file && each.key === (key ?? undefined));
    const { trimBlocks = false, lstripBlocks = false } = options ?? {};
    const folder = join(cwd, root ?? dirname(file));
    return {
      ours: () => resolve(book, prompt.name, context).text,
      theirs: { text: prompt.parts[0].body, root: folder, trimBlocks, lstripBlocks, context },
    };
  });
}

export async function benchJinja() {
  if (!corpus) return console.error("Skipped `jinja`, which needs PROMPTBOOK_CORPUS.");
  const all = JSON.parse(readFileSync(join(corpus, "cases.json"), "utf8")).filter(({ syntax }) => syntax === "jinja");
  const cases = [];
  for (const name of new Set(all.map(({ project }) => project)))
    cases.push(
      ...(await loadCases(
        name,
        all.filter(({ project }) => project === name),
      )),
    );

  const python = spawn("python3", [join(root, "bench/jinja2-render.py")], { stdio: ["pipe", "pipe", "inherit"] });
  const answers = createInterface(python.stdout)[Symbol.asyncIterator]();
  python.stdin.write(`${JSON.stringify(cases.map(({ theirs }) => theirs))}\n`);
  const timeJinja = async () => {
    python.stdin.write("\n");
    const { value, done } = await answers.next();
    if (done) throw new Error("Jinja2 gave no time.");
    return Number(value);
  };
  const seconds = await mediansInTurn([() => timePass(cases, ({ ours }) => ours()), timeJinja]);
  python.stdin.end();
  const [mine, theirs] = seconds.map((each) => each * 1000);
  const work = `${cases.length} real Jinja cases, in process`;
  report(work, `${mine.toFixed(1)} ms`, "Jinja2, compiled", `${theirs.toFixed(1)} ms`, mine / theirs, 1);
}
