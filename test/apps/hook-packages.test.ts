import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeSnapshotted, moveInto, SORT } from "../support/history.js";
import { ROOT } from "../support/project.js";

const manifest = (fields = {}) => JSON.stringify({ devDependencies: { "git-promptbook": "*" }, ...fields });

/** The hook's advice, from a copy of the CLI that is installed in the project. */
function adviseIn(files, cwd = ".") {
  const project = makeSnapshotted({ ...moveInto("apps/bot"), ".gitignore": "node_modules\n", ...files }, "apps/bot");
  for (const part of ["bin", "dist/cli/cli.js", "package.json"])
    cpSync(join(ROOT, part), project.path(`node_modules/git-promptbook/${part}`), { recursive: true });
  project.run("hook install --dir apps/bot");
  const { stderr } = project
    .write({ [`apps/bot/${SORT}`]: "New." })
    .exec("sh", ["-c", "git add :/; git commit -m x"], { cwd });
  return /run: (.*)/.exec(stderr)[1];
}

test.each([
  ["npx --no-install", { "package-lock.json": "{}" }],
  ["pnpm exec", { "pnpm-lock.yaml": "" }],
  ["yarn run", { "yarn.lock": "" }],
  ["bun run", { "bun.lock": "", "yarn.lock": "" }],
  ["pnpm exec", { "package.json": manifest({ packageManager: "pnpm@10.0.0" }), "package-lock.json": "{}" }],
])("the advice starts with `%s`, given %j", (runner, files) => {
  expect(adviseIn({ "package.json": manifest(), ...files })).toBe(
    `${runner} promptbook snapshot --update --staged --dir apps/bot`,
  );
});

test("the advice goes to the workspace that depends on promptbook", () => {
  const files = { "apps/bot/package.json": manifest(), "pnpm-lock.yaml": "" };
  expect(adviseIn(files, "apps")).toBe("(cd bot && pnpm exec promptbook snapshot --update --staged)");
});
