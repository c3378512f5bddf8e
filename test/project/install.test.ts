// These install the package's dependencies, so they need npm's cache or its registry.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { makeFolder, makeRepo, ROOT, TestProject } from "../support/project.js";

const checkout = new TestProject(ROOT);
// npm passes its own settings on to scripts, and they describe this checkout.
const env = { npm_config_local_prefix: undefined, npm_config_prefer_offline: "true" };

function npm(project, ...args) {
  const { code, stdout, stderr } = project.exec("npm", args, { env });
  expect(code, stderr).toBe(0);
  return stdout;
}

/** A repository of the checkout as it stands now, with nothing installed or built. */
function cloneCheckout() {
  const files = checkout
    .git("-c", "safe.directory=*", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    .split("\0");
  const present = files.filter((file) => file !== "" && existsSync(join(ROOT, file)));
  return makeRepo(Object.fromEntries(present.map((file) => [file, readFileSync(join(ROOT, file))])));
}

function installAndUse(spec) {
  const app = makeRepo({ "package.json": '{ "type": "module" }', ".gitignore": "node_modules\n" });
  npm(app, "install", "--save-dev", spec);
  const path = { PATH: `${app.path("node_modules/.bin")}:${process.env.PATH}` };
  const used = app.exec("sh", ["-c", "promptbook init && promptbook snapshot --check && git promptbook ls"], {
    env: path,
  });
  expect(used).toMatchObject({ code: 0, stderr: "", stdout: expect.stringContaining("Snapshots: 3 matched.") });
  return app;
}

test("from a tarball, the CLI works and the library type-checks and runs", { timeout: 600_000 }, () => {
  const out = makeFolder();
  npm(checkout, "pack", "--pack-destination", out.dir);
  const app = installAndUse(out.path(Object.keys(out.tree())[0]));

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

test("from a git URL, the CLI works", { timeout: 600_000 }, () => {
  // npm does not decode escapes in a git URL, so the path must be plain.
  const plain = makeFolder({}, "promptbook-");
  plain.git("clone", "-q", cloneCheckout().dir, ".");
  installAndUse(`git+${pathToFileURL(plain.dir)}`);
});

test("on a fresh clone, the demo installs, builds and runs", { timeout: 600_000 }, () => {
  const clone = cloneCheckout();
  expect(npm(clone, "run", "demo")).toMatch(
    /snapshot --check.*\{\+14\+\}.*exit code 1.*promptbook diff.*3 prompts changed/s,
  );
  expect(clone.git("status", "--porcelain")).toBe("");
});
