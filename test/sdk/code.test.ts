import { expect, test } from "vitest";
import * as z from "zod";
import {
  createFileStore,
  definePrompt,
  PromptRenderError,
  PromptValidationError,
  provide,
  resourceKey,
  section,
  tool,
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
  ["bad-schema", () => section({ key: "a", params: z.string() })],
  ["bad-schema", () => section({ key: "a", params: { n: z.number() } })],
  ["bad-schema", () => tool({ name: "t", description: "T.", parameters: z.array(z.string()) })],
  ["bad-schema", () => definePrompt({ ns: "a", key: "p", sections: [], output: { type: "object" } })],
  ["bad-value", () => section(undefined)],
  ["bad-value", () => section({ key: "a", template: 5 })],
  ["bad-value", () => section({ key: "a", role: "human" })],
  ["bad-value", () => section({ key: "a", enabled: false })],
  ["bad-value", () => section({ key: "a", children: [{ key: "b" }] })],
  ["bad-value", () => definePrompt({ ns: "a", key: "p", sections: greeting })],
  ["bad-value", () => definePrompt({ ns: "a", namespace: "b", key: "p", sections: [] })],
  ["bad-value", () => define().bind({}, [{}])],
  ["bad-value", () => define().withDeadline(30_000)],
  ["missing-key", () => section({ title: "A" })],
  ["missing-key", () => section({ key: "a", tools: [{ name: "t" }] })],
  ["missing-key", () => definePrompt({ key: "p", sections: [] })],
  ["unknown-key", () => section({ key: "a", tempalte: "Hi." })],
  ["unknown-key", () => section({ key: "a", accepts_overrides: false })],
  ["unknown-key", () => define().bind(greeting, { vip: true })],
  ["unknown-section", () => define().bind(greeting.clone(), { name: "x" })],
])("a wrong definition throws at once: %s", (code, make) => {
  expect(make).toThrow(expect.objectContaining({ code, constructor: PromptValidationError }));
});

test("`ns` is the namespace, and a display name changes nothing that is sent", () => {
  const named = definePrompt({ ns: "hotel/desk", key: "welcome", name: "Front desk", sections: [greeting, perks] });
  expect([named.displayName, define().displayName]).toEqual(["Front desk", "welcome"]);
  expect(named.render({ name: "A" })).toEqual(define().render({ name: "A" }));
  expect([named.clone({ namespace: "x" }).name, define().clone({ ns: "y" }).name]).toEqual(["x/welcome", "y/welcome"]);
});

test("each section has its own parameters", async () => {
  const counting = (key, n, children = []) =>
    section({ key, params: z.object({ n }), template: `${key}=$n`, children });
  const inner = counting("inner", z.number().default(3));
  const [a, b] = [counting("a", z.number().default(1), [inner]), counting("b", z.coerce.string().default("two"))];
  const prompt = definePrompt({ ns: "t", key: "p", sections: [a, b] });
  const say = (each, values = {}) => each.render(values).text.replaceAll("\n\n", " ");
  expect(say(prompt)).toBe("a=1 inner=3 b=two");
  expect(say(prompt, { n: 7 })).toBe("a=7 inner=7 b=7");
  expect(say(prompt.bind(b, { n: "x" }), { n: 7 })).toBe("a=7 inner=7 b=x");
  expect(say(prompt.bind(a, { n: 5 }))).toBe("a=5 inner=5 b=two");
  expect(say(prompt.bind(inner, { n: 6 }).bind(a, { n: 5 }))).toBe("a=5 inner=6 b=two");
  expect(() => prompt.bind(inner, { n: "x" }).render()).toThrow(/n \(of `a\/inner`\)/);

  const store = createFileStore(makeFolder().dir);
  await prompt.setOverride(store, { target: "b", text: "B is ${n}" });
  expect(say(await prompt.withOverrides(store))).toBe("a=1 inner=3 B is two");
});

test.each([
  [new Date("2031-03-01"), "2031-03-01"],
  [new Date("2031-03-01T09:30:00+01:00"), "2031-03-01T08:30:00.000Z"],
  [[{ on: new Date("2031-03-01") }], '[{"on":"2031-03-01"}]'],
  [new URL("https://example.com/a"), "https://example.com/a"],
  [new Map([["a", new Set([1, 2])]]), '{"a":[1,2]}'],
])("a value prints plainly: %s", (value, text) => {
  const shown = section({ key: "s", params: z.object({ value: z.unknown() }), template: "$value" });
  expect(definePrompt({ ns: "t", key: "p", sections: [shown] }).render({ value }).text).toBe(text);
});

test("`enabled` may give any false value, and no promise", () => {
  const render = (enabled) =>
    definePrompt({ ns: "t", key: "p", sections: [section({ key: "s", template: "On.", enabled })] }).render().text;
  expect([() => 0, () => undefined, () => 2].map(render)).toEqual(["", "", "On."]);
  expect(() => render(async () => false)).toThrow(PromptRenderError);
});

test("a render carries its deadline, and is refused after it", () => {
  const [prompt, later] = [define().bind({ name: "Ada" }), new Date("2999-01-01")];
  expect(prompt.render()).not.toHaveProperty("deadline");
  expect(prompt.render({}, { deadline: later })).toEqual({ ...prompt.render(), deadline: later });
  expect(prompt.withDeadline(later).bind({ fee: 1 }).render().deadline).toEqual(later);
  expect(() => prompt.withDeadline(new Date(0)).render()).toThrow(
    expect.objectContaining({ code: "deadline", constructor: PromptRenderError }),
  );
});

test("resources are open for a block of code, and closed however it ends", async () => {
  const [key, log] = [resourceKey("db"), []];
  const named = (name, close = () => log.push(`close ${name}`)) => provide(key, { create: () => name, close });
  const prompt = define(greeting.clone({ resources: [named("section's")] }));
  expect(await prompt.withResources((get) => get(key))).toBe("section's");

  let kept: any;
  const failing = prompt.bind({}, [named("bound")]).withResources(async (get) => {
    kept = get;
    throw new Error(`No luck with the ${await get(key)} one.`);
  });
  await expect(failing).rejects.toThrow("No luck with the bound one.");
  await expect(kept(key)).rejects.toMatchObject({ code: "outside-run" });
  expect(log).toEqual(["close section's", "close bound"]);

  const stuck = prompt.bind({}, [named("stuck", () => Promise.reject(new Error("Busy.")))]);
  await expect(stuck.withResources((get) => get(key))).rejects.toMatchObject({ code: "close-failed" });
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
