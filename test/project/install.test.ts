// These run the lines of docs/install.md. They install the package's dependencies, so they need the registry.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { bash, readCheckout, readSteps, runSteps } from "../support/actions.js";
import { startGitHub } from "../support/github.js";
import { makeFolder, makeRepo, ROOT, TestProject } from "../support/project.js";
import { findTool } from "../support/tools.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const checkout = new TestProject(ROOT);
const guide = checkout.read("docs/install.md");
const [PACK, GLOBAL] = /```sh\n(.*?)\n```/s.exec(guide)[1].split("\n");
const TARBALL = /git-promptbook-\S+\.tgz/.exec(GLOBAL)[0];
const APP = { "package.json": '{ "name": "app", "type": "module" }', ".gitignore": "node_modules\n.yarn\n.pnp.*\n" };

/** The commands in a manager's row of the first table below a heading. */
function readRow(heading, manager) {
  const row = new RegExp(`^\\| ${manager} \\|.*`, "m").exec(guide.slice(guide.indexOf(heading)))[0];
  return [...row.matchAll(/`(.*?)`/g)].map((match) => match[1]);
}

/** An environment with these tools first on the path. Undefined if one is absent. */
function useTools(...names) {
  const own = { [`node-${parseInt(process.versions.node, 10)}`]: dirname(process.execPath) };
  const folders = names.map((name) => findTool(`${name}/node_modules/.bin`) ?? findTool(`${name}/bin`) ?? own[name]);
  return folders.every(Boolean) ? { PATH: [...folders, process.env.PATH].join(":") } : undefined;
}

async function sh(project, script, env = {}) {
  const { code, stdout, stderr } = await bash(project, script, env);
  expect(code, `${script}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

async function expectToWork(app, program, env) {
  expect(await sh(app, `${program} init --github && ${program} snapshot --check`, env)).toMatch(
    /Snapshots: \d+ matched/,
  );
}

// npm does not decode escapes in a git URL, so the path must be plain.
const shared = new TestProject(mkdtempSync(join(tmpdir(), "promptbook-")));
const withUrl = (line) => line.replace("URL", pathToFileURL(shared.path("source")).href);
const readTarball = () => ({ [TARBALL]: readFileSync(shared.path(TARBALL)) });

// The tarball is built once, from a git URL, by the Node and the npm that run the tests.
beforeAll(async () => {
  const source = new TestProject(shared.path("source")).write(readCheckout());
  source.git("init", "-q");
  source.commit();
  await sh(shared, withUrl(PACK));
});
afterAll(() => rmSync(shared.dir, { recursive: true, force: true }));

for (const tools of [[], ["npm-11", "node-oldest"], ["npm-12", "node-22"], ["npm-12", "node-24"]]) {
  const env = useTools(...tools);
  test.skipIf(!env)(
    `a global install serves a project with no package.json (${tools.join(", ") || "as here"})`,
    async () => {
      const prefix = makeFolder();
      await sh(shared, GLOBAL, { ...env, npm_config_prefix: prefix.dir });
      const app = makeRepo({ "app.py": "" });
      const installed = { PATH: `${prefix.path("bin")}:${env.PATH}` };
      await expectToWork(app, "promptbook", installed);
      // This time from the bytecode that the first run saved.
      expect(await sh(app, "git promptbook snapshot --check", installed)).toContain("matched");
      expect(readdirSync(app.dir)).not.toContain("package.json");
    },
  );
}

for (const [manager, tool] of [
  ["npm", "npm-12"],
  ["pnpm", "pnpm-10"],
  ["pnpm", "pnpm-12"],
  ["Yarn", "yarn-1"],
  ["Yarn", "yarn-4"],
  ["Bun", "bun"],
]) {
  const env = useTools(tool, "node-24");
  const corepack = findTool("corepack/node_modules/.bin/corepack");
  test.skipIf(!env || !corepack)(
    `${tool} installs the tarball, and the workflow that init writes posts a report`,
    async () => {
      const [install, program] = readRow("### From the tarball", manager);
      const app = makeRepo({ ...APP, ...readTarball() });
      await sh(app, install, env);
      await expectToWork(app, program, env);
      expect(await sh(app, `${program} resolve --help`, env)).toContain("--fixture");
      app.commit();

      const project = app.clone();
      await sh(project, "echo 'Promise no dates.' >> prompts/fragments/persona.md");
      project.commit();
      // Corepack puts its links beside itself, and finds pnpm and Yarn on its own.
      const runner = makeFolder({ corepack: { link: corepack } });
      const { PATH } = ["npm", "Bun"].includes(manager) ? env : useTools("node-24");
      const github = await startGitHub();
      const job = { env: { PATH: `${runner.dir}:${PATH}`, COREPACK_HOME: join(findTool("corepack"), "home") } };
      const { code, log } = await runSteps(project, github, readSteps(project), job);
      expect(code, log).toBe(1);
      expect(github.comments, log).toMatchObject([{ body: expect.stringContaining("Promise no dates.") }]);
    },
  );
}

const plugAndPlay = useTools("yarn-4", "node-24");
test.skipIf(!plugAndPlay)("under Yarn Plug'n'Play, the hook runs from the archive, and its advice works", async () => {
  const [install, program] = readRow("### From the tarball", "Yarn");
  const app = makeRepo({ ...APP, ...readTarball() });
  await sh(app, `${install} && ${program} init --hook && git add -A && git commit -m Start`, plugAndPlay);
  expect(readdirSync(app.dir)).not.toContain("node_modules");
  // As in a teammate's clone, where only the project can say where promptbook is.
  await sh(app, "git config --remove-section promptbook; echo 'Promise no dates.' >> prompts/fragments/persona.md");
  const { code, stderr } = await bash(app, "git commit -am Edit", plugAndPlay);
  expect(code, stderr).toBe(1);
  const advice = /run: (yarn run .*)/.exec(stderr)?.[1];
  expect(advice, stderr).toBeDefined();
  await sh(app, `git add -u && ${advice} && git commit -m Edit && ${program} snapshot --check`, plugAndPlay);
});

test.each(["pnpm", "Yarn"])("from a git URL, the line for %s is the two that are tested above", (manager) => {
  const [install] = readRow("### From the tarball", manager);
  expect(readRow("### From the git URL", manager)).toEqual([`${PACK} && ${install}`]);
});

for (const tools of [["npm-11"], ["npm-12", "node-24"]]) {
  const env = useTools(...tools);
  test.skipIf(!env)(`${tools[0]} installs from a git URL`, async () => {
    const app = makeRepo(APP);
    await sh(app, withUrl(readRow("### From the git URL", "npm")[0]), env);
    await expectToWork(app, readRow("### From the tarball", "npm")[1], env);
  });
}

const strict = useTools("npm-12", "node-24");

test.skipIf(!strict)("npm-12 builds the tarball from a git URL", async () => {
  const folder = makeFolder();
  await sh(folder, withUrl(PACK), strict);
  expect(await sh(folder, `tar -tzf ${TARBALL}`)).toContain("package/dist/cli/cli.js\n");
});

test("from the tarball, the library type-checks and runs", async () => {
  const app = makeRepo({ ...APP, ...readTarball() });
  await sh(app, readRow("### From the tarball", "npm")[0]);
  await expectToWork(app, "node_modules/.bin/promptbook", {});

  const program = `import { loadBook, resolve } from "git-promptbook";
    console.log(resolve(await loadBook(), "answer", { company: "Acme", message: "Hi" }).messages[1]?.content);`;
  app.write({ "app.js": program, "app.ts": program });
  expect(app.exec(process.execPath, ["app.js"]).stdout).toBe("Hi\n");
  const tsc = [join(ROOT, "node_modules/typescript/bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "app.ts"];
  const entries = Object.keys(JSON.parse(checkout.read("package.json")).exports).filter((key) =>
    /^\.\/(?:code|run|runtime)$/.test(key),
  );
  app.write({ "all.js": entries.map((key) => `import "git-promptbook${key.slice(1)}";`).join("") });
  expect(app.exec(process.execPath, ["all.js"])).toMatchObject({ code: 0, stderr: "" });
  // Each of these loads a part that is bundled apart.
  const bin = "node_modules/git-promptbook/bin/run.js";
  for (const command of ["--help", "resolve answer --explain", "mcp"])
    expect(app.exec(process.execPath, [bin, ...command.split(" ")]).code).toBe(0);
  expect(
    app.exec(process.execPath, [bin, "run", "answer", "--model", "openai/m", "--base-url", "http://127.0.0.1:1"])
      .stderr,
  ).toMatch(/model-/);
  expect(app.exec(process.execPath, tsc)).toMatchObject({ code: 0, stdout: "" });
});

test("on a fresh clone, the demo installs, builds and runs, and the bytecode that it saves is not packed", async () => {
  const clone = makeRepo(readCheckout());
  expect(await sh(clone, "npm run demo")).toMatch(
    /snapshot --check.*\{\+14\+\}.*exit code 1.*promptbook diff.*3 prompts changed/s,
  );
  expect(clone.git("status", "--porcelain")).toBe("");
  const [{ files }] = Object.values<any>(JSON.parse(await sh(clone, "npm pack --dry-run --json")));
  expect(readdirSync(clone.path(".cache"))).not.toEqual([]);
  expect(files.filter(({ path }) => path.startsWith(".cache"))).toEqual([]);
});
