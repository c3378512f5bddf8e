import { expect, test } from "vitest";
import { startModel } from "../../support/model-server.js";
import { makeRepo } from "../../support/project.js";

const text = (words) => ({ type: "text", text: words });
const PNG = "iVBORw0KGgo=";
const CHAT = [
  text("Compare"),
  { type: "image_url", image_url: { url: `data:image/png;base64,${PNG}` } },
  text("with"),
  { type: "image_url", image_url: { url: "http://127.0.0.1:1/a.png" } },
  { type: "file", file: { file_data: "data:application/pdf;base64,JVBERg==" } },
];
const MESSAGES = [
  text("Compare"),
  { type: "image", source: { type: "base64", media_type: "image/png", data: PNG } },
  text("with"),
  { type: "image", source: { type: "url", url: "http://127.0.0.1:1/a.png" } },
  { type: "document", source: { type: "base64", media_type: "application/pdf", data: "JVBERg==" } },
];

const makeRequest = (content) =>
  makeRepo({
    "promptbook.json": JSON.stringify({ sources: [{ files: "app/*.json", syntax: "request" }] }),
    "app/ask.json": JSON.stringify({ model: "theirs", max_tokens: 9, messages: [{ role: "user", content }] }),
  });

test.each([
  ["openai", MESSAGES, CHAT],
  ["anthropic", CHAT, MESSAGES],
])(
  "%s gets the media of a request that was saved for the other API, and never its model",
  async (provider, saved, content) => {
    const [project, model] = [makeRequest(saved), await startModel("Alike.")];
    expect(await model.json(project, "run ask", provider)).toMatchObject({ code: 0, warnings: [] });
    expect(model.requests[0].body).toMatchObject({ model: "m", messages: [{ content }] });
    expect(project.json(`resolve ask --as ${provider}`).request.messages).toMatchObject([{ content }]);
    expect(project.json("run ask").error.code).toBe("no-model");
  },
);

test("what else a saved image says is named as not sent, and is compared", async () => {
  const project = makeRequest([{ type: "input_image", image_url: "http://127.0.0.1:1/a.png", detail: "low" }]);
  const model = await startModel("A cat.");
  expect((await model.json(project, "run ask")).warnings).toMatchObject([
    { message: expect.stringContaining("`detail`") },
  ]);
  expect(model.lastTexts()).toEqual([[CHAT[3]]]);
  expect(project.edit("app/ask.json", "low", "high").json("diff").prompts).toMatchObject([{ status: "changed" }]);
});
