import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { tryCase } from "../../src/core/render/cases.js";
import { loadBook, resolve } from "../../src/sdk/index.js";
import { inEngineTerms, toContext } from "../support/dotprompt.js";
import { readInMemory } from "../support/memory.js";
import { CORPUS, makeFolder } from "../support/project.js";

const SETTINGS = { "promptbook.json": '{ "sources": [{ "files": "**/*.prompt", "syntax": "dotprompt" }] }' };
const withoutMetadata = (messages) => messages.map(({ role, content }) => ({ role, content }));

/** What we give in place of the suite's result, and why. */
const DIFFERENCES = {
  // A schema that is registered in code is not in the repository, so its name stands for it.
  named_schema_override_description: { type: "object", title: "Foo", description: "an overridden foo" },
  nested_named_schema: {
    type: "object",
    additionalProperties: false,
    required: ["foo"],
    properties: {
      foo: { type: "object", title: "Foo" },
      foo2: { type: ["object", "null"], title: "Foo", description: "this one is optional" },
    },
  },
};

describe.skipIf(!CORPUS)("Dotprompt", () => {
  test("the official suite", async () => {
    const folder = join(CORPUS, "dotprompt/spec");
    const suites = readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".yaml"))
      .flatMap((name) => parse(readFileSync(join(folder, name), "utf8")));
    const tests = suites.flatMap((suite) => suite.tests.map((each) => ({ suite, ...each })));
    expect(tests).toHaveLength(117);
    for (const { suite, desc, data, options, expect: wanted } of tests) {
      const partials = Object.entries({ ...suite.partials, ...suite.resolverPartials });
      const { prompts } = await readInMemory({
        ...SETTINGS,
        ...Object.fromEntries(partials.map(([name, text]) => [`_${name}.prompt`, text])),
        "p.prompt": suite.template.replaceAll("\r\n", "\n"),
      });
      const given = { ...suite.data, ...data };
      // A caller's own defaults are values like any other to us.
      const context = toContext({ ...given, input: { ...options?.input?.default, ...given.input } });
      const prompt = prompts.find(({ name }) => name === "p");
      const { rendered, errors } = tryCase(prompt, { name: "", origin: "fixture", context, errors: [] });
      const label = `${suite.name}: ${desc}`;
      expect(errors, label).toBeUndefined();
      expect.soft(inEngineTerms(rendered), label).toEqual(withoutMetadata(wanted.messages));
      expect.soft(rendered.output, label).toEqual(DIFFERENCES[suite.name] ?? wanted.output?.schema);
      const ext = Object.entries(wanted.ext ?? {}).flatMap(([space, fields]) =>
        Object.entries(fields).map(([key, value]) => [`${space}.${key}`, value]),
      );
      expect
        .soft(rendered.settings ?? {}, label)
        .toEqual({ model: wanted.model, ...wanted.config, ...Object.fromEntries(ext) });
    }
  });

  test("real files render as in the engine, or a warning says why not", async () => {
    const project = makeFolder(SETTINGS).copy(join(CORPUS, "dotprompt/real"), "real");
    const book = await loadBook(project.dir);
    const cases = JSON.parse(readFileSync(join(CORPUS, "dotprompt/cases.json"), "utf8"));
    expect([cases.length, book.diagnostics]).toEqual([48, []]);
    const counts = { same: 0, "engine-trap": 0, "unknown-call": 0 };
    for (const { file, context, history, messages, messagesWithDefaults = messages, error, ...wanted } of cases) {
      const rendered = resolve(book, file, toContext({ input: context, messages: history }));
      const warnings = (error ? resolve(book, file, { ...context, ingredients: ["salt"] }) : rendered).trace.warnings
        .map(({ code, message }) => `${code} ${message}`)
        .join("\n");
      if (error || readFileSync(project.path(file), "utf8").startsWith("# Copyright")) {
        expect(warnings, file).toMatch(error ? /^unknown-call `list\(/m : /^engine-trap .*whole file as text/m);
        counts[error ? "unknown-call" : "engine-trap"]++;
        continue;
      }
      const spread = ({ role, content }) => ({
        role,
        content: typeof content === "string" ? [{ text: content }] : content,
      });
      expect.soft(inEngineTerms(rendered), file).toEqual(messagesWithDefaults.map(spread));
      expect
        .soft(rendered.settings ?? {}, file)
        .toMatchObject({ ...wanted.config, ...(wanted.model && { model: wanted.model }) });
      expect.soft(rendered.output, file).toEqual(wanted.output?.schema);
      expect
        .soft(
          rendered.tools?.map(({ name }) => name),
          file,
        )
        .toEqual(wanted.tools);
      counts.same++;
    }
    expect(counts).toEqual({ same: 40, "engine-trap": 6, "unknown-call": 2 });
  });
});
