import { expect, test } from "vitest";
import { APPLICATION, SETTINGS } from "../support/application.js";
import { makeFolder } from "../support/project.js";

test("a source's fixture in the place of a book's is not passed over in silence", () => {
  const file = "prompts/fixtures/one.yaml";
  expect(makeFolder({ ...APPLICATION, ...SETTINGS, [file]: "prompt: triage\n" }).json("lint").findings).toMatchObject([
    { code: "ignored-file", file, fix: expect.stringContaining("__snapshots__/@fixtures/") },
  ]);
});

test("where sources match nothing, the error names the entry", () => {
  expect(makeFolder(SETTINGS).json("ls").error).toMatchObject({
    code: "no-prompts",
    file: "promptbook.json",
    message: expect.stringContaining("app/prompts/*.j2 matches no file"),
  });
});
