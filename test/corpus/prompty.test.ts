import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { tryCase } from "../../src/core/render/cases.js";
import { loadBook, resolve } from "../../src/sdk/index.js";
import { readInMemory } from "../support/memory.js";
import { CORPUS, makeFolder } from "../support/project.js";

const SETTINGS = { "promptbook.json": '{ "sources": [{ "files": "**/*.prompty", "syntax": "prompty" }] }' };
const read = (path) => readFileSync(join(CORPUS, "prompty", path), "utf8");
const toFile = (frontMatter, body = "") => `---\n${stringify(frontMatter)}---\n${body}`;

async function open(text, context = {}, files = {}, placeholders = false) {
  const [prompt] = (await readInMemory({ ...SETTINGS, ...files, "app/p.prompty": text })).prompts as any[];
  return { prompt, ...tryCase(prompt, { name: "", origin: "fixture", context, errors: [] }, { placeholders }) };
}

function listVectors(operation) {
  const { vectors } = JSON.parse(read("spec/vectors.json"));
  return vectors.filter((each) => each.operation === operation).map(({ vector }) => vector);
}

const ENV = "promptbook never reads the environment, so the reference stays as it is written";
/** The vectors that we differ from on purpose. Each is still run, against the result that is given here. */
const DIFFERENCES = {
  basic_load: { why: ENV, endpoint: "${env:OPENAI_ENDPOINT:https://api.openai.com/v1}" },
  embedding_load: { why: ENV, endpoint: "${env:OPENAI_ENDPOINT:https://api.openai.com/v1}" },
  env_default: { why: ENV, endpoint: "${env:MISSING_VAR:fallback_value}" },
  env_resolution: { why: ENV, endpoint: "${env:MY_VAR}" },
  env_missing_error: { why: ENV, endpoint: "${env:NONEXISTENT}" },
  // They are of a renderer that the engine does not use for files, and their values hold no role line.
  strict_forged_boundary_throws: { why: "`system: text` starts no message" },
  strict_multiline_boundary_throws: { why: "`assistant: text` starts no message" },
};

const ERRORS = {
  file_reference_traversal_rejected: "outside-project",
  input_validation_required: "missing-parameter",
  invalid_frontmatter_error: "bad-yaml",
  template_string_invalid: "bad-value",
};

async function checkLoad({ name, input, expected }) {
  if (name === "missing_file_error") {
    expect(existsSync(join(CORPUS, "prompty/spec/fixtures", input.fixture))).toBe(false);
    const book = await readInMemory({ ...SETTINGS, "other.prompty": "" });
    expect(() => resolve(book, input.fixture)).toThrow(expect.objectContaining({ code: "unknown-prompt" }));
    return;
  }
  const text = input.fixture
    ? read(`spec/fixtures/${input.fixture}`)
    : (input.frontmatter_raw ?? toFile(input.frontmatter));
  const files = Object.entries(input.files ?? {}).map(([path, data]) => [
    posix.join("app", path),
    JSON.stringify(data),
  ]);
  const names = Object.keys(input.inputs ? { ...input.frontmatter.inputs } : {}).map(
    (at) => input.frontmatter.inputs[at].name,
  );
  const body = names.map((each) => `{% if ${each} is defined %}${each}={{ ${each} }}{% endif %}`).join("");
  const { prompt, rendered, errors } = await open(text + body, input.inputs, Object.fromEntries(files));
  expect(errors?.[0].code, name).toBe(ERRORS[name]);
  const difference = DIFFERENCES[name];
  expect(expected.error !== undefined && !difference, name).toBe(errors !== undefined);
  if (errors) return;

  const { model, inputs, outputs, tools, instructions, description, validated_inputs: validated } = expected;
  const { settings = {} as any } = rendered;
  if (validated)
    expect(rendered.text, name).toBe(
      Object.entries(validated)
        .map((pair) => pair.join("="))
        .join(""),
    );
  if (instructions) expect(prompt.parts[0].body, name).toBe(instructions);
  if (description) expect(prompt.description, name).toBe(description);
  if (model === null) expect(settings, name).toEqual({});
  if (model?.id) expect(settings.model, name).toBe(model.id);
  if (model?.apiType)
    expect([settings.api ?? "chat", settings.provider], name).toEqual([model.apiType, model.provider]);
  if (model?.options) expect(settings, name).toMatchObject(model.options.additionalProperties ?? model.options);
  // A key is never copied into a snapshot.
  if (model?.connection || difference)
    expect(settings.connection, name).toEqual({
      kind: model?.connection.kind ?? "key",
      endpoint: difference?.endpoint ?? model.connection.endpoint,
    });
  if (inputs !== undefined)
    expect(
      prompt.params?.map((each) => ({ name: each.name, kind: each.type, default: each.default })) ?? null,
      name,
    ).toEqual(inputs);
  if (outputs !== undefined)
    expect(rendered.output?.properties ?? null, name).toEqual(
      outputs &&
        Object.fromEntries(outputs.map((each) => [each.name, { type: each.kind, description: each.description }])),
    );
  if (tools === null) expect([rendered.tools, settings.tools], name).toEqual([undefined, undefined]);
  else if (tools?.[0].kind === "function") {
    const [{ kind: _, bindings, parameters, ...tool }] = tools;
    const offered = parameters.map((each) => each.name).filter((each) => !bindings[each]);
    expect(rendered.tools, name).toMatchObject([{ ...tool, parameters: { required: offered } }]);
  } else if (tools) expect(settings.tools, name).toMatchObject(tools);
}

describe.skipIf(!CORPUS)("Prompty", () => {
  test("the 28 load vectors", async () => {
    expect(listVectors("load")).toHaveLength(28);
    for (const vector of listVectors("load")) await checkLoad(vector);
  });

  test("the 28 render vectors", async () => {
    const vectors = [...listVectors("render"), ...listVectors("renderSegments")];
    expect(vectors).toHaveLength(28);
    for (const { name, input, expected } of vectors) {
      const template = { format: { kind: input.engine }, parser: "prompty" };
      if (expected.nonce_pattern) {
        const { messages } = input.inputs.conversation;
        const file = toFile({ template, inputs: [{ name: "conversation", kind: "thread" }] }, input.template);
        const { rendered } = await open(file, { ...input.inputs, conversation: messages });
        expect(rendered.messages.slice(1, -1)).toEqual(messages);
        continue;
      }
      // These are of the step before the text is cut into messages, so the cutting is turned off.
      const { prompt } = await open(toFile({ template }, input.template));
      const { rendered } = tryCase(
        { ...prompt, turns: undefined },
        { name, origin: "fixture", context: input.inputs, errors: [] },
      );
      if (expected.rendered !== undefined) expect(rendered.text, name).toBe(expected.rendered);
      else if (expected.segments) {
        const segments = rendered.spans.map(({ start, end, variable }) => [
          rendered.text.slice(start, end),
          variable ?? null,
        ]);
        expect(segments, name).toEqual(expected.segments.map(({ text, source }) => [text, source]));
      } else {
        expect(DIFFERENCES).toHaveProperty(name);
        expect((await open(input.template, input.inputs)).rendered.messages).toEqual([
          { role: "user", content: input.inputs.q },
        ]);
      }
    }
  });

  test("the 19 parse vectors", async () => {
    expect(listVectors("parse")).toHaveLength(19);
    for (const { name, input, expected } of listVectors("parse")) {
      const inputs = Object.keys(input.thread_inputs ?? {}).map((each) => ({ name: each, kind: "thread" }));
      // The comment keeps the blanks at the end from being trimmed with the file.
      const body = `${input.rendered.replace(/__PROMPTY_THREAD_\w{8}_(\w+)__/, "{{ $1 }}")}{# #}`;
      const { rendered } = await open(toFile({ inputs }, body), input.thread_inputs);
      const seen = rendered.messages.map(
        ({ role, content, attributes: { role: written = role, ...metadata } = {} }) => ({
          role: written,
          content: [{ kind: "text", value: content }],
          metadata: Object.keys(metadata).length > 0 ? metadata : undefined,
        }),
      );
      expect(seen, name).toEqual(expected.messages);
    }
  });

  test("real files render as in their engines", async () => {
    const book = await loadBook(makeFolder(SETTINGS).copy(join(CORPUS, "prompty/real"), "real").dir);
    const cases = JSON.parse(read("cases.json"));
    expect([cases.length, book.diagnostics]).toEqual([40, []]);
    for (const { file, context, messages, config } of cases) {
      const rendered = resolve(book, file, context);
      // One file prints a method of a string, whose address differs from run to run.
      for (const message of messages) message.content = message.content.replace(/(?<=object at 0x)\w+/g, "…");
      expect
        .soft(
          rendered.messages.map(({ role, content }) => ({ role, content })),
          file,
        )
        .toEqual(messages);
      const { tools, response_format: format, additionalProperties, ...plain } = config ?? {};
      expect.soft(rendered.settings ?? {}, file).toMatchObject({ ...plain, ...additionalProperties });
      if (tools) expect.soft(rendered.tools, file).toEqual(tools.map((tool) => tool.function));
      if (format)
        expect
          .soft(rendered.output ?? rendered.settings.response_format, file)
          .toEqual(format.json_schema?.schema ?? format);
    }
  });
});
