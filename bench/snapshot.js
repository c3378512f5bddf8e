// `snapshot --check` against the nearest thing that exists without promptbook: the peer's engine under vitest.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compare, promptbook, run } from "./measure.js";
import { installPeer, makeBook } from "./setup.js";

// One test for all the fixtures, and one load of the book: the fastest way to write it.
const PEER_TEST = `import { loadFixtures, loadPrompts, resolveBook } from "@markbrutx/promptbook-core";
import { expect, test } from "vitest";

test("snapshots", async () => {
  const book = await loadPrompts("../book-200");
  for (const { name, prompt, context } of await loadFixtures("../book-200")) {
    await expect(resolveBook(book, prompt, context).text).toMatchFileSnapshot(\`golden/\${prompt}/\${name}.txt\`);
  }
}, 600_000);
`;

function checkCold(cwd) {
  const before = () => rmSync(join(cwd, ".git/promptbook"), { recursive: true, force: true });
  return { ...promptbook(cwd, "snapshot", "--check"), before };
}

export async function benchSnapshot() {
  const [book, cwd] = [makeBook(200), installPeer()];
  writeFileSync(join(cwd, "snapshots.test.js"), PEER_TEST);
  const args = ["node_modules/vitest/vitest.mjs", "run"];
  run(process.execPath, [...args, "--update"], { cwd });
  const peer = { cwd, args, env: { CI: "true" } };
  await compare(
    "`snapshot --check`, 200 prompts, no cache",
    { ...checkCold(book), memory: "baseline" },
    "the peer under vitest",
    peer,
    0.6,
  );
  await compare("the same, warm", promptbook(book, "snapshot", "--check"), "the peer under vitest", peer, 0.3);
}

export async function benchScale() {
  const work = "`snapshot --check`, 2,000 prompts, no cache";
  await compare(work, checkCold(makeBook(2000)), "200 prompts", checkCold(makeBook(200)), 12, 3);
}
