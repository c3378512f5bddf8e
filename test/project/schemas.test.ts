// The files in schemas/ are this test's snapshots: `npx vitest run schemas -u` writes them.
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { compositionSchema } from "../../src/formats/book/composition.js";
import { fixtureSchema } from "../../src/formats/book/fixture.js";
import { fragmentSchema } from "../../src/formats/book/fragment.js";
import { configSchema } from "../../src/formats/config.js";
import { overridesSchema } from "../../src/formats/overrides.js";
import { SECTIONED } from "../support/books.js";
import { makeFolder, ROOT } from "../support/project.js";

/** zod sees only what comes out of a preprocessing step. The readers mark what else may go in. */
function widen(_key, node) {
  if (!node?.["x-or"] && !node?.["x-or-one"]) return node;
  const { "x-or": other, "x-or-one": _one, ...rest } = node;
  return { anyOf: [rest, other ?? rest.items] };
}

test.each([
  ["composition", compositionSchema, /\/rules\//, "rules: [{ add: [[a]] }]"],
  ["fixture", fixtureSchema, /\/fixtures\//, "context: {}"],
  ["fragment", fragmentSchema, /\/fragments\//, "role: robot"],
  ["promptbook", configSchema, /^promptbook/, "generatedCases: 1"],
  ["overrides", overridesSchema, /^overrides/, "overrides: [{ target: a }]"],
])("%s.json is current, takes real files and refuses a wrong one", async (name, schema, pattern, wrong) => {
  const text = JSON.stringify(
    z.toJSONSchema(schema, { io: "input", target: "draft-7", unrepresentable: "any" }),
    widen,
    2,
  );
  await expect(`${text}\n`).toMatchFileSnapshot(join(ROOT, `schemas/${name}.json`));

  const check = new Ajv({ strict: false }).compile(JSON.parse(text));
  const samples = Object.entries<string>({
    ...makeFolder().copy(join(ROOT, "prompts"), "prompts").tree(),
    ...SECTIONED,
    promptbook: '{ "lint": { "banned": "x", "severity": { "dead-rule": "off" } }, "expect": [{ "always": "a" }] }',
    overrides: `overrides: [{ target: a, hash: "${"0".repeat(64)}", text: b }]`,
  }).filter(([file]) => pattern.test(file));
  expect(samples.length).toBeGreaterThan(0);
  for (const [file, content] of samples) {
    const data = file.endsWith(".md") ? (/^---\n(.*?)---/s.exec(content)?.[1] ?? "{}") : content;
    expect(check(parse(data)) || check.errors, file).toBe(true);
  }
  expect(check(parse(wrong))).toBe(false);
});
