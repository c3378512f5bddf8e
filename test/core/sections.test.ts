import { expect, test } from "vitest";
import { ORDERS, SECTIONED } from "../support/books.js";
import { makeSnapshotted } from "../support/history.js";
import { makeFolder, makeRepo } from "../support/project.js";

test("the summary and the opened form both get a snapshot, and a tool's description is a change", () => {
  const project = makeSnapshotted(SECTIONED);
  const snapshots = project.tree("__snapshots__/desk");
  expect(snapshots["__snapshots__/desk/default.txt"]).toMatch(
    /How to find.*=== tools ===.*open_sections.*=== output ===/s,
  );
  expect(snapshots["__snapshots__/desk/@open.orders=true.txt"]).toMatch(/Ask for.*Finds an order.*"temperature"/s);

  project.edit(ORDERS, "Finds an order", "Looks an order up");
  expect(project.run("snapshot --check")).toMatchObject({ code: 1, stdout: expect.stringContaining("Looks") });
  expect(project.json("diff").groups).toMatchObject([
    { files: [ORDERS], variants: [{ condition: "when @open.orders=true" }] },
  ]);
  const commit = project.commit();
  const { lines } = project.json("blame desk --open help/orders");
  expect(lines.at(-1)).toMatchObject({ tool: "find_order", file: ORDERS, line: 7, commit });
  expect(lines.find(({ text }) => text.includes("1.1. Orders"))).toMatchObject({ file: ORDERS, line: 2 });
});

test("each provider gets the tools, the schema and the settings in its own shape", () => {
  const project = makeFolder(SECTIONED);
  const bodyFor = (provider) => project.json(`resolve desk --open orders --as ${provider}`).request;
  const tool = { name: "find_order", description: "Finds an order." };
  const parameters = { type: "object", properties: { id: { type: "integer" } } };
  expect(bodyFor("openai")).toMatchObject({
    tools: [{ type: "function", function: { ...tool, parameters } }],
    response_format: { type: "json_schema", json_schema: { schema: { required: ["answer"] } } },
    temperature: 0.2,
  });
  expect(bodyFor("anthropic")).toMatchObject({
    tools: [{ ...tool, input_schema: parameters }],
    output_config: { format: { type: "json_schema", schema: { additionalProperties: false } } },
    temperature: 0.2,
  });
});

test("one hash is in the descriptor, the log and every render, whatever the line endings and the order of keys", () => {
  const project = makeRepo(SECTIONED);
  const descriptor = project.json("descriptor desk");
  expect([project.json("log desk").versions[0].hash, project.json("resolve desk").hash]).toEqual([
    descriptor.hash,
    descriptor.hash,
  ]);
  expect(descriptor.sections.map(({ path }) => path)).toEqual(["help", "help/voice", "help/orders", "legal"]);
  // printf 'This is no advice.' | sha256sum
  expect(descriptor.sections[3].contentHash).toBe("80bf74286b5ee97d37663d1bfd692d2f08dace492af9f5b68115b71104a9cd87");

  project.edit(ORDERS, "type: integer, description: Its number.", "description: Its number., type: integer");
  project.write({ [ORDERS]: project.read(ORDERS).replaceAll("\n", "\r\n") });
  expect(project.json("descriptor desk")).toEqual(descriptor);

  const edited = project.edit(ORDERS, "Its number", "Its id").json("descriptor desk");
  expect(edited.sections).toEqual(descriptor.sections);
  expect(edited.tools[0].contractHash).not.toBe(descriptor.tools[0].contractHash);
  expect(project.edit("prompts/rules/desk.yaml", "0.2", "0.3").json("descriptor desk").hash).not.toBe(edited.hash);
});
