import { createOpenAICompatible } from "@ai-sdk/openai-compatible";
import { expect, test } from "vitest";
import * as z from "zod";
import {
  definePrompt,
  filesystem,
  provide,
  resourceKey,
  section,
  tool,
  workspace,
} from "../../../src/sdk/code/index.js";
import { run } from "../../../src/sdk/run/index.js";
import { startModel } from "../../support/model-server.js";

const define = (sections, rest = {}) => definePrompt({ namespace: "t", key: "p", sections, ...rest });
const withTool = (execute, rest = {}) =>
  section({ key: "s", template: "Work.", tools: [tool({ name: "act", description: "Acts.", execute })], ...rest });
const call = (name, input = {}) => ({ calls: [[name, input]] });

async function talk(prompt, replies, options = {}) {
  const server = await startModel(...replies);
  const model = createOpenAICompatible({ name: "openai", baseURL: server.url })("m");
  const result = await run(prompt, {}, { model, ...options });
  return { ...result, bodies: server.requests.map(({ body }) => body), answers: server.lastTexts().slice(1) };
}

test("tools are answered until there is a reply, and a bad call is told to the model", async () => {
  const double = tool({
    name: "double",
    description: "Doubles.",
    parameters: z.object({ n: z.number() }),
    execute: ({ n }) => n * 2,
  });
  const prompt = define([section({ key: "s", template: "Work.", tools: [double] })], {
    output: z.object({ total: z.number() }),
  });
  const result = await talk(prompt, [
    call("double", { n: "x" }),
    call("halve"),
    call("double", { n: 4 }),
    '{"total": 8}',
  ]);
  expect(result).toMatchObject({ output: { total: 8 }, calls: 4, attempts: 1 });
  expect(result.answers).toEqual([expect.stringContaining("n: "), expect.stringContaining("no tool"), "8"]);
  await expect(talk(prompt, [call("double", { n: 1 })], { maxTurns: 3 })).rejects.toMatchObject({
    code: "too-many-turns",
  });
});

test("open_sections renders again, with the section's tools", async () => {
  const prompt = define([withTool(() => "Acted.", { title: "Work", summary: "About work.", visibility: "summary" })]);
  const { bodies, answers } = await talk(prompt, [
    call("open_sections", { section_keys: ["s"] }),
    call("act"),
    "Done.",
  ]);
  expect(bodies.map(({ tools }) => tools.map((each) => each.function.name))).toEqual([
    ["open_sections"],
    ["act"],
    ["act"],
  ]);
  expect(bodies[0].messages[0].content).toBe(prompt.render({}).text);
  expect(bodies[1].messages[0].content).toBe(prompt.render({}, { open: ["s"] }).text);
  expect(answers[1]).toBe("Acted.");
});

test("read_section gives the text, and leaves the prompt abridged", async () => {
  const terms = section({
    key: "terms",
    title: "Terms",
    template: "No refunds.",
    summary: "The terms.",
    visibility: "summary",
  });
  const prompt = define([terms, section({ key: "end", title: "End", template: "Be brief." })]);
  const replies = [
    call("read_section", { section_key: "terms" }),
    call("read_section", { section_key: "nope" }),
    "Done.",
  ];
  const { bodies, answers } = await talk(prompt, replies);
  expect(JSON.parse(answers[0]).content).toMatch(/Terms\n\nNo refunds\.$/);
  expect(answers[1]).toContain("The abridged ones are: terms");
  expect(bodies[2].messages[0]).toEqual(bodies[0].messages[0]);
});

test("a resource comes from the binding, else the section, else the prompt", async () => {
  const key = resourceKey("who");
  const from = (name) => [provide(key, { create: () => name })];
  const ask = async (prompt) => (await talk(prompt, [call("act"), "Done."])).answers[0];
  const make = (resources?) =>
    define([withTool((_, { get }) => get(key), { resources })], { resources: from("prompt") });
  expect(await ask(make())).toBe("prompt");
  expect(await ask(make(from("section")))).toBe("section");
  expect(await ask(make(from("section")).bind({}, from("bind")))).toBe("bind");
});

test("resources open and close with the run, also one that fails, and are an error outside it", async () => {
  const [pool, link, events] = [resourceKey("pool"), resourceKey("link"), []];
  const log = (key, rest) =>
    provide(key, { create: () => events.push(`+${key.name}`), close: () => events.push(`-${key.name}`), ...rest });
  let leaked: any;
  const execute = (_, { get }) => {
    leaked = get;
    return get(link);
  };
  const prompt = define([withTool(execute)], { resources: [log(pool, { eager: true }), log(link, { scope: "call" })] });
  await expect(talk(prompt, [call("act"), call("act"), { status: 400, message: "No" }])).rejects.toMatchObject({
    code: "model-error",
  });
  expect(events).toEqual(["+pool", "+link", "-link", "+link", "-link", "-pool"]);
  await expect(leaked(pool)).rejects.toMatchObject({ code: "outside-run" });
});

test("a tool that fails leaves the workspace as it found it", async () => {
  const wreck = async (_, { get }) => {
    (await get(filesystem)).clear();
    throw new Error("Halfway.");
  };
  let left = {};
  const prompt = define([workspace({ files: { "a.txt": "A" }, onClose: (files) => (left = files) }), withTool(wreck)]);
  const { answers } = await talk(prompt, [
    call("write_file", { path: "b.txt", text: "B" }),
    call("act"),
    call("read_file", { path: "../secret" }),
    call("list_files"),
    "Done.",
  ]);
  expect(answers).toEqual(["Written.", "Error: Halfway.", expect.stringContaining("no path"), '["a.txt","b.txt"]']);
  expect(left).toEqual({ "a.txt": "A", "b.txt": "B" });
});

test("the deadline reaches a tool, and ends one that ignores it", async () => {
  let seen: AbortSignal;
  const prompt = define([withTool((_, { signal }) => new Promise(() => (seen = signal)))]);
  await expect(talk(prompt, [call("act")], { deadlineMs: 2000 })).rejects.toMatchObject({ code: "deadline" });
  expect(seen.aborted).toBe(true);
});
