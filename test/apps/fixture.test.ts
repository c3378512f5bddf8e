import { expect, test } from "vitest";
import { parse } from "yaml";
import { APPLICATION, SETTINGS } from "../support/application.js";
import { makeFolder, makeRepo } from "../support/project.js";

test("a fixture has the shape that the template's use shows, and lives beside the snapshots", () => {
  const project = makeFolder({ ...APPLICATION, ...SETTINGS });
  const { file } = project.json("fixture answer");
  expect(file).toBe("__snapshots__/@fixtures/app/prompts/answer/example.yaml");
  expect(parse(project.read(file))).toEqual({
    prompt: "app/prompts/answer",
    context: { company: "«company»", docs: [{ title: "«docs[0].title»" }], vip: true },
  });
  project.edit(file, /(?<=title: ).*/, "Returns");
  expect(project.run("resolve answer --fixture example").stdout).toContain("- Returns\nOffer a call.");
  expect(project.json("fixture answer")).toMatchObject({ code: 1, error: { code: "exists", file } });
  expect(project.read(file)).toContain("Returns");
});

test("a string in a file of settings gets one too", () => {
  const project = makeFolder({ ...APPLICATION, ...SETTINGS });
  expect(project.json("fixture task_template --name hard").context).toEqual({ task: "«task»" });
  expect(project.json("ls").prompts.at(-1).cases).toEqual(["hard"]);
  expect(project.json("fixture task_template --name ../up").error.code).toBe("bad-name");
});

test("in a book, it has the variables and what the rules ask about", () => {
  expect(makeRepo().json("fixture reply")).toMatchObject({
    file: "prompts/fixtures/example.yaml",
    context: { company: "«company»", tone: "terse" },
    warnings: [],
  });
});
