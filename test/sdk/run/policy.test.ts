import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadBook } from "../../../src/sdk/index.js";
import { OutputParseError, run } from "../../../src/sdk/run/index.js";
import { parseOutput, toZod } from "../../../src/sdk/run/structured.js";
import { startModel } from "../../support/model-server.js";
import { CORPUS, makeFolder } from "../../support/project.js";

async function runFiles(files, replies, options = {}) {
  const server = await startModel(...replies);
  const model = createOpenAICompatible({ name: "openai", baseURL: server.url })("m");
  return { ...(await run(await loadBook(makeFolder(files).dir), "p", {}, { model, ...options })), server };
}

const registry = (rest) => ({
  "p.json": JSON.stringify({
    assembly_order: ["base_context"],
    base_context: { items: [{ id: "a", text: "Hi." }] },
    ...rest,
  }),
});

describe.skipIf(!CORPUS)("the original's policy", () => {
  const cases = CORPUS ? JSON.parse(readFileSync(join(CORPUS, "registry/policy-cases.json"), "utf8")) : [];
  test.each(cases)("$name", async ({ registry: rest, route, replies, expected }) => {
    const { text, accepted, server } = await runFiles(registry(rest), replies, { route });
    expect([text, accepted, server.requests.length]).toEqual([expected.text, expected.accepted, expected.calls]);
  });
});

test("a reply is cleaned, checked and retried, under the route's settings", async () => {
  const files = registry({
    generation: { temperature: 0.1, top_k: 5, retries: 3 },
    output_policy: { strip_prefixes: ["sure,"], forbidden_substrings: ["sorry"] },
    routes: { hot: { generation: { temperature: 1.5 } } },
  });
  const { server, ...result } = await runFiles(files, ["Sure, sorry", "Sure,  here   it is"], { route: "hot" });
  expect(result).toMatchObject({ text: "here it is", raw: "Sure,  here   it is", accepted: true, attempts: 2 });
  expect(server.requests[0].body).toMatchObject({ temperature: 1.5, top_k: 5, max_tokens: 256 });
  expect(await runFiles(files, ["sorry"])).toMatchObject({
    accepted: false,
    attempts: 3,
    reason: expect.stringContaining("sorry"),
  });
});

test("a slip in the policy costs no call", async () => {
  await expect(runFiles(registry({ output_policy: { max_lenght: 3 } }), [])).rejects.toThrow("max_length");
  await expect(runFiles(registry({ output_policy: { require_patterns: ["("] } }), [])).rejects.toThrow("(");
});

describe("structured output", () => {
  const object = { type: "object", properties: { n: { type: "integer" }, note: { type: "string" } }, required: ["n"] };
  const parse = (text, schema: any = object) => parseOutput(text, schema, toZod(schema, "it"));

  test.each([
    ['{"n": 1}', { n: 1 }],
    ['See [1] and {this}.\n```json\n{"n": 2}\n```', { n: 2 }],
    ['Here: {"n": "3", "note": "a } b"}. Done.', { n: 3, note: "a } b" }],
    ['{"n": 4, "note": null}', { n: 4 }],
  ])("%j is read", (text, value) => expect(parse(text)).toEqual({ value }));

  test.each([
    ["No.", "no JSON object"],
    ['[{"n": 1}]', "no JSON object"],
    ['{"note": "x"}', "n:"],
    ['{"n": 1.5}', "n:"],
    ['{"n": 1, "extra": 2}', "unknown key extra"],
  ])("%j is refused", (text, problem) => expect(parse(text).problem).toContain(problem));

  test("a list may come wrapped in `items`", () => {
    expect(parse('{"items": [{"n": 1}]}', { type: "array", items: object })).toEqual({ value: [{ n: 1 }] });
  });

  test("any value is found in prose", () => {
    const prose = fc.stringMatching(/^[a-z .\n]*$/);
    const values = fc.record({ n: fc.integer(), note: fc.string() });
    fc.assert(
      fc.property(prose, values, prose, (before, value, after) => {
        expect(parse(before + JSON.stringify(value) + after)).toEqual({ value });
      }),
      { seed: 7 },
    );
  });

  test("the error carries the raw reply", async () => {
    const files = {
      "fragments/a.md": "Count.",
      "rules/p.yaml": `base: [a]\noutput: ${JSON.stringify(object)}`,
    };
    expect((await runFiles(files, ['{"n": 5}'])).output).toEqual({ n: 5 });
    const thrown = await runFiles(files, ["Five."]).catch((error) => error);
    expect(thrown).toBeInstanceOf(OutputParseError);
    expect(thrown.raw).toBe("Five.");
  });
});
