import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { packJson, readJson, Spelled, unpackJson, writeJson } from "../../src/core/model/spelled.js";
import { renderCase } from "../../src/core/render/cases.js";
import { listContext } from "../../src/formats/snapshot.js";
import { oneFragment, tryFiles } from "../support/values.js";

const LONG = "1234567890123456789";
const CONTEXT = `{ a: 10.50, b: 9.90, z: 0.0, two: 2.0, e: 1e3, hex: 0x1F, zip: 00123, vip: False, on: TRUE, id: ${LONG},
  next: 1234567890123456790, order: { total: 10.50, paid: False }, rows: [{ n: 2.0, ok: False, id: ${LONG} }] }`;

async function print(body, options = {}, context = CONTEXT) {
  return (await tryFiles(oneFragment(body, context, options))).text;
}

test.each([
  ["${a} ${z} ${zip} ${vip} ${id}", `10.50 0.0 00123 False ${LONG}`],
  ["${order.total} ${rows.0.id}", `10.50 ${LONG}`],
  ["${order} ${rows}", `{"total":10.5,"paid":false} [{"n":2,"ok":false,"id":${LONG}}]`],
  ["[${a.value}${a.text}]", "[]"],
])("a plain fragment prints %s as written", async (body, text) => {
  expect(await print(body)).toBe(text);
});

test.each([
  ["{{ a + b }} {{ a > b }} {{ 'y' if z else 'n' }} {{ 'y' if vip else 'n' }} {{ not on }}", "20.4 true n n false"],
  ["{{ a }} {{ a ~ '!' }} {{ '$' + a }} {{ vip }} {{ order.total }}", "10.50 10.50! $10.50 False 10.50"],
  ["{{ order.total + 1 }} {{ 'y' if order.paid else 'n' }}", "11.5 n"],
  ["{% for r in rows %}{{ r.n + 1 }} {{ not r.ok }} {{ r.id }}{% endfor %}", `3 true ${LONG}`],
  [
    "{{ a == 10.5 }} {{ a == '10.50' }} {{ a == '10.5' }} {{ vip == false }} {{ vip === 0 }}",
    "true true false true false",
  ],
  ["{{ a in [10.5] }} {{ a in ['10.50'] }} {{ z == none }}", "true true false"],
  ["{{ a is number }} {{ a is string }} {{ a is mapping }} {{ vip is number }}", "true false false false"],
  ["{{ [a, b] | sort | join(' ') }} {{ [a, b] | sum }} {{ e | int }} {{ hex + 1 }}", "9.90 10.50 20.4 1000 32"],
  ["{{ zip | length }} {{ zip[0] }} {{ '01' in zip }} {{ zip.startsWith('00') }}", "5 0 true true"],
  ["{{ [a, vip, zip, id] | dump }}", `[10.50,false,"00123",${LONG}]`],
  ["{{ id == next }} {{ id < next }} {{ id | int }}", `false true ${LONG}`],
  [`{{ ('{"id": ${LONG}}' | fromjson).id }}`, LONG],
  ["{{ vip | default('none', true) }} [{{ a.value }}{{ a.text }}]", "none []"],
])("Nunjucks: %s", async (body, text) => {
  expect(await print(body, { template: "nunjucks" })).toBe(text);
});

test("arithmetic that would round a long integer says so", async () => {
  const { warnings } = await tryFiles(oneFragment("{{ id + 1 }}", CONTEXT, { template: "nunjucks" }));
  expect(warnings.map(({ code }) => code)).toEqual(["inexact-number"]);
});

test.each([
  ["{{ a }} {{ two }} {{ e }} {{ vip }} {{ zip }} {{ id + 1 }}", "10.5 2.0 1000.0 False 00123 1234567890123456790"],
  ["{{ a + b }} {{ a > b }} {{ 'y' if z or vip or order.paid else 'n' }}", "20.4 True n"],
  ["{{ rows }} {{ next }}", `[{'n': 2.0, 'ok': False, 'id': ${LONG}}] 1234567890123456790`],
])("Jinja: %s", async (body, text) => {
  expect(await print(body, { template: "jinja" })).toBe(text);
});

test("a JSON fixture keeps its numbers too", async () => {
  const { "prompts/fixtures/f.yaml": _, ...files } = oneFragment("{{ a }} {{ a + 1 }} {{ ids }}", "", {
    template: "nunjucks",
  });
  const fixture = `{"prompt": "p", "context": {"a": 10.50, "ids": [${LONG}]}}`;
  expect((await tryFiles({ ...files, "prompts/fixtures/f.json": fixture })).text).toBe(`10.50 11.5 [${LONG}]`);
});

test("a snapshot's header has each value as it always had", async () => {
  const { item } = await tryFiles(oneFragment("x", `{ a: 10.50, v: False, o: { p: [1.0, ${LONG}] } }`));
  expect(listContext(item.context)).toEqual([
    'a: "10.50"',
    'o: {"p":[1,1234567890123456800]}',
    'o.p.0: "1.0"',
    `o.p.1: "${LONG}"`,
    'v: "False"',
  ]);
});

describe("a rule's boolean", () => {
  const SPELLINGS = ["true", "True", "TRUE"];
  test.each(SPELLINGS)("%s matches every spelling of it, and no other value", async (written) => {
    const rules = `rules: [{ when: { child: ${written} }, forbid: a }]`;
    const { prompt, item } = await tryFiles(oneFragment("Buy more.", "{}", { rules }));
    const fires = (child) => renderCase(prompt, { ...item, context: { child } }).text === "";
    expect([true, ...SPELLINGS].map(fires)).toEqual([true, true, true, true]);
    expect([false, "False", "tRUE", 1].map(fires)).toEqual([false, false, false, false]);
    for (const given of SPELLINGS) expect(await print("Buy more.", { rules }, `{ child: ${given} }`)).toBe("");
  });
});

describe("a parameter", () => {
  const bind = (declared, body, context = "{}") =>
    print(body, { template: "nunjucks", rules: `params: [{ name: v, ${declared} }]` }, context);

  test.each([
    ["type: integer", "{{ v }}", `{ v: ${LONG} }`, LONG],
    ["type: integer, min: 1", "{{ v }}", `{ v: "${LONG}" }`, LONG],
    [`type: integer, default: ${LONG}`, "{{ v }}", "{}", LONG],
    ["type: object", "{{ v }}", `{ v: '{"id": ${LONG}, "s": "\\" ${LONG}"}' }`, `{"id":${LONG},"s":"\\" ${LONG}"}`],
    ["type: string", "{{ v }} {{ v + v }}", "{ v: 4.10 }", "4.10 4.104.10"],
    ["type: float", "{{ v }}", "{ v: 4.10 }", "4.1"],
    ["type: boolean", "{{ v }}", "{ v: False }", "false"],
    [
      "type: object, default: { on: False, at: 0.50 }",
      "{{ not v.on }} {{ v.at }} {{ v.at + 1 }}",
      "{}",
      "true 0.50 1.5",
    ],
    ["type: array, default: [3.10, True]", "{{ v }}", "{}", "[3.10,true]"],
    ["type: array, enum: [3.10, 3.11]", "{{ v | length }}", "{ v: [3.10] }", "1"],
  ])("with %s gives %s of %s", async (declared, body, context, text) => {
    expect(await bind(declared, body, context)).toBe(text);
  });

  test("holds a long integer to its bounds", async () => {
    await expect(bind("type: integer, max: 10", "{{ v }}", `{ v: ${LONG} }`)).rejects.toThrow("at most 10");
  });
});

test("JSON with spelled values is read and written as any other JSON", () => {
  const marks = fc.constantFrom("@0", "@1", '"@0', "@spelled");
  fc.assert(
    fc.property(fc.jsonValue(), marks, (data, mark) => {
      const json = `[${JSON.stringify(data)},${JSON.stringify(mark)},${LONG}]`;
      expect(writeJson(readJson(json))).toBe(json);
      const packed = packJson([data, mark, new Spelled("1.50")]);
      expect(packJson(unpackJson(packed))).toBe(packed);
      expect(writeJson(unpackJson(packed))).toBe(json.replace(LONG, "1.50"));
    }),
    { seed: 14 },
  );
});
