// `snapshot --check` against the nearest thing that exists without promptbook: the peer's engine under vitest.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, promptbook, root, run, scratch } from "./measure.js";

// One test for all the fixtures, and one load of the book: the fastest way to write it.
const PEER_TEST = `import { loadFixtures, loadPrompts, resolveBook } from "@markbrutx/promptbook-core";
import { expect, test } from "vitest";

test("snapshots", async () => {
  const book = await loadPrompts("../book");
  for (const { name, prompt, context } of await loadFixtures("../book")) {
    await expect(resolveBook(book, prompt, context).text).toMatchFileSnapshot(\`golden/\${prompt}/\${name}.txt\`);
  }
}, 600_000);
`;

export function benchSnapshot() {
  const [book, peer] = [join(scratch, "book"), join(scratch, "peer")];
  run(process.execPath, [join(root, "bench/make-book.mjs"), book, "200"], { cwd: scratch });
  run(process.execPath, promptbook(book, "snapshot").args, { cwd: book });

  mkdirSync(peer);
  const vitest = JSON.parse(readFileSync(join(root, "node_modules/vitest/package.json"), "utf8")).version;
  const dependencies = { "@markbrutx/promptbook-core": "0.4.4", vitest };
  writeFileSync(join(peer, "package.json"), JSON.stringify({ type: "module", dependencies }));
  writeFileSync(join(peer, "snapshots.test.js"), PEER_TEST);
  run("npm install --ignore-scripts --prefix .", [], { cwd: peer, shell: true });
  const args = ["node_modules/vitest/vitest.mjs", "run"];
  run(process.execPath, [...args, "--update"], { cwd: peer });

  const work = "`snapshot --check`, 200 prompts, 2,000 fixtures";
  compare(
    work,
    promptbook(book, "snapshot", "--check"),
    "the peer under vitest",
    { cwd: peer, args, env: { CI: "true" } },
    1,
  );
}
