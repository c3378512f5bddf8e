import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { LLAMA, startLlama } from "../../support/llama.js";
import { makeRepo } from "../../support/project.js";

const output = {
  type: "object",
  properties: { queue: { enum: ["refunds", "lost"] } },
  required: ["queue"],
  additionalProperties: false,
};
const BOOK = {
  "prompts/fragments/desk.md": "Pick a queue.",
  "prompts/fragments/ask.md": "---\nrole: user\n---\nWhere is my bag?",
  "prompts/rules/plain.yaml": "base: [desk, ask]\ngeneration: { max_tokens: 8, temperature: 0 }",
  "prompts/rules/sorted.yaml": `base: [desk, ask]\ngeneration: { max_tokens: 60, temperature: 0 }\noutput: ${JSON.stringify(output)}`,
};

describe.skipIf(!LLAMA)("against llama.cpp's server", () => {
  let server: Awaited<ReturnType<typeof startLlama>>;
  beforeAll(async () => {
    server = await startLlama();
  }, 120_000);
  afterAll(() => server?.stop());
  const json = async (project, args, env = {}) => {
    const { code, stdout } = await project.runAsync([...args.split(" "), "--json"], { env: { ...server.env, ...env } });
    return { code, ...JSON.parse(stdout) };
  };

  test.each(["openai", "anthropic"])(
    "%s: a reply, whole and streamed, stops at the limit of tokens",
    async (provider) => {
      const project = makeRepo(BOOK);
      const whole = await json(project, `run plain --model ${provider}/tiny`);
      expect(whole).toMatchObject({
        code: 0,
        truncated: true,
        usage: { outputTokens: 8 },
        warnings: [{ code: "reply-truncated" }],
      });
      expect(whole.text).toHaveLength(8);
      expect(await json(project, `run plain --model ${provider}/tiny --stream`)).toMatchObject({
        text: whole.text,
        truncated: true,
      });
    },
  );

  test("a wrong key is named", async () => {
    const result = await json(makeRepo(BOOK), "run plain --model openai/tiny", { OPENAI_API_KEY: "wrong" });
    expect(result).toMatchObject({ code: 2, error: { code: "model-auth" } });
  });

  test("a model that cannot follow instructions gives valid JSON only under the native schema", async () => {
    const project = makeRepo(BOOK);
    expect(await json(project, "run sorted --model openai/tiny")).toMatchObject({
      code: 0,
      output: { queue: expect.stringMatching(/^(?:refunds|lost)$/) },
      warnings: [],
    });
    expect(await json(project, "run sorted --model openai/tiny --structured prompt")).toMatchObject({
      code: 1,
      error: { code: "bad-output" },
    });
  });

  test("eval compares two revisions, fails a cut reply, and replays both from the cache", async () => {
    const assert = "assert: [{ type: json-path, path: queue }, { type: json-schema, schema: { required: [queue] } }]";
    const project = makeRepo({ ...BOOK, "prompts/fixtures/bag.yaml": `prompt: sorted\n${assert}` });
    project.edit("prompts/rules/sorted.yaml", "max_tokens: 60", "max_tokens: 3");
    const args = "eval --against HEAD --cache --model openai/tiny";
    const cases = [{ trend: "worse", passRate: 0, against: { passRate: 1 } }];
    expect(await json(project, args)).toMatchObject({ code: 1, cases, calls: 2 });
    expect(await json(project, args)).toMatchObject({ code: 1, cases, calls: 0, cached: 2 });
  });

  test("a judge that cannot follow instructions passes nothing", async () => {
    const fixture = "prompt: sorted\nassert: [{ type: rubric, value: It names a queue. }]";
    const project = makeRepo({ ...BOOK, "prompts/fixtures/bag.yaml": fixture });
    expect(await json(project, "eval --model openai/tiny --judge anthropic/tiny")).toMatchObject({
      code: 1,
      cases: [{ modelJudged: true, samples: [{ passed: false, error: expect.stringContaining("no verdict") }] }],
    });
  });
});
