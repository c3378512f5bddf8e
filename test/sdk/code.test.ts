import { expect, test } from "vitest";
import * as z from "zod";
import {
  createFileStore,
  definePrompt,
  PromptRenderError,
  PromptValidationError,
  section,
} from "../../src/sdk/code/index.js";
import { loadBook, resolve } from "../../src/sdk/index.js";
import { makeFolder } from "../support/project.js";

const greeting = section({
  key: " Greeting ",
  title: "Greeting",
  params: z.object({ name: z.string(), fee: z.number().default(5) }),
  template: `
    Greet $name.
      The fee is $$\${fee}.
  `,
});
const perks = section({
  key: "perks",
  title: "Perks",
  params: z.object({ vip: z.boolean().default(false) }),
  enabled: ({ vip }) => vip,
  children: [section({ key: "lounge", params: z.object({ lounge: z.string() }), template: "Use $lounge." })],
  tools: [{ name: "upgrade", description: "Moves a guest up.", parameters: z.object({ room: z.number() }) }],
});
const define = (first = greeting) =>
  definePrompt({ namespace: "hotel/desk", key: "welcome", sections: [first, perks] });

test("it renders as the same sections do from files", async () => {
  const { dir } = makeFolder({
    "rules/p.yaml": "base: [greeting]",
    "fragments/greeting.md": "---\ntitle: Greeting\n---\nGreet ${name}.\n  The fee is $${fee}.",
  });
  const prompt = definePrompt({ namespace: "a", key: "p", sections: [greeting] });
  const { messages, hash } = resolve(await loadBook(dir), "p", { name: "$x", fee: 5 });
  expect(prompt.render({ name: "$x" })).toMatchObject({ messages, hash, prompt: "a/p" });
  expect(prompt.descriptor.hash).toBe(hash);
});

test("a disabled section takes its children and tools with it, and needs none of their values", () => {
  const prompt = define().bind({ name: "Ada" });
  expect(prompt.render({}).tools).toBeUndefined();
  expect(prompt.render({ vip: true, lounge: "B" })).toMatchObject({
    text: expect.stringMatching(/Ada.*## 2. Perks\n\nUse B\.$/s),
    tools: [{ name: "upgrade", parameters: { required: ["room"] } }],
  });
});

test("bind and clone leave the original as it was", () => {
  const first = define().bind({ name: "Ada" });
  expect([first.bind({ name: "Bo" }), first].map((each) => /Greet (\w+)/.exec(each.render().text)[1])).toEqual([
    "Bo",
    "Ada",
  ]);
  expect([first.clone({ key: "again" }).name, first.name]).toEqual(["hotel/desk/again", "hotel/desk/welcome"]);
  expect(define(greeting.clone({ title: "Hello" })).render({ name: "A" }).text).toContain("1. Hello");
  expect(first.render().text).toContain("1. Greeting");
});

test.each([
  ["unknown-placeholder", () => greeting.clone({ template: "Hi $nmae" })],
  ["unknown-placeholder", () => section({ key: "a", summary: "$x" })],
  ["bad-name", () => section({ key: "a/b" })],
  ["bad-name", () => definePrompt({ namespace: "", key: "p", sections: [] })],
  ["duplicate-section", () => section({ key: "a", children: [greeting, greeting] })],
  ["duplicate-tool", () => define(perks.clone({ key: "more" }))],
  ["bad-schema", () => definePrompt({ namespace: "a", key: "p", sections: [], output: z.string() })],
  ["unknown-key", () => define().bind({ nmae: "x" })],
])("a wrong definition throws at once: %s", (code, make) => {
  expect(make).toThrow(expect.objectContaining({ code, constructor: PromptValidationError }));
});

test("wrong values throw together", () => {
  const render = () => define().render({ fee: "5", vip: true });
  expect(render).toThrow(PromptRenderError);
  expect(render).toThrow(/name.*\n.*fee.*\n.*lounge/);
});

test("a store keeps overrides, also a stale one, and writers at once lose none", async () => {
  const folder = makeFolder();
  const [store, prompt] = [createFileStore(folder.dir), define().bind({ name: "Ada" })];
  await prompt.seedOverrides(store, "b");
  expect((await prompt.withOverrides(store, "b")).render().text).toBe(prompt.render().text);
  await Promise.all([
    prompt.setOverride(store, { tag: "b", target: "greeting", text: "Hail ${name}." }),
    prompt.setOverride(store, { tag: "b", target: "upgrade", text: "Better room." }),
  ]);
  await expect(prompt.setOverride(store, { target: "greeting", text: "${who}" })).rejects.toThrow(
    PromptValidationError,
  );
  const tagged = (await prompt.withOverrides(store, "b")).render({ vip: true, lounge: "B" });
  expect([tagged.text, tagged.tools[0].description]).toEqual([expect.stringContaining("Hail Ada."), "Better room."]);

  const edited = define(greeting.clone({ template: "Welcome $name." }));
  await edited.setOverride(store, { tag: "b", target: "lounge", text: "Rest." });
  const { text, trace } = (await edited.withOverrides(store, "b")).render({ name: "Ada" });
  expect([text, trace.warnings[0].code]).toEqual([expect.stringContaining("Welcome"), "stale-override"]);
  expect(folder.read("hotel/desk/welcome/b.yaml")).toContain("Hail");
});
