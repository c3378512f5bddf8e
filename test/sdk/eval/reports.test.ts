import { expect, test } from "vitest";
import { makeEditedShop, makeShop, refusing } from "../../support/eval.js";
import { HOSTILE, readHtml, readMarkdown } from "../../support/markup.js";
import { startModel } from "../../support/model-server.js";
import { makeRepo } from "../../support/project.js";

test.each([
  ["markdown", readMarkdown],
  ["html", readHtml],
])("%s: a regression heads the report, and its replies stand side by side as text", async (format, read) => {
  const model = await startModel(refusing(3, `</td></table></pre>\n\n${HOSTILE}`));
  const args = `eval --against HEAD --model openai/m --format ${format}`;
  const { code, stdout } = await makeEditedShop().runAsync(args.split(" "), model);
  const { text, tags, attributes, prose } = read(stdout);
  expect(code).toBe(1);
  expect(text).toMatch(/1 regression in 2 changed cases.*c3\s*1\/1\s*0\/1\s*worse.*c2.*difference may be chance/s);
  expect(text).toMatch(/Before.*After.*A refund\..*<script>alert\(1\)<\/script>/s);
  expect([...tags, ...attributes].filter((name) => /^(?:script|img|a|onerror)$/.test(name))).toEqual([]);
  if (format === "markdown") expect(prose).not.toContain("@someone");
});

test("Markdown fits in a comment, and counts what it leaves out", async () => {
  const model = await startModel("長い返事。".repeat(1000));
  const { stdout } = await makeRepo(makeShop(20)).runAsync("eval --model openai/m --format markdown".split(" "), model);
  expect(Buffer.byteLength(stdout)).toBeLessThan(60_000);
  expect(stdout).toMatch(/For length, \d+ cases left out/);
});
