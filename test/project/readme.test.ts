import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { follow, readSessions } from "../support/console.js";
import { makeFolder, makeRepo, ROOT, TestProject } from "../support/project.js";

const [opening, ...walkthrough] = readSessions("README.md");
const repository = new TestProject(ROOT);

function makeBareApplication() {
  const example = makeFolder().copy(join(ROOT, "examples/application"));
  return makeRepo(example.write({ "promptbook.json": null, __snapshots__: null }).tree());
}

test("the opening edit gives the diff that is shown, with no set-up", () => {
  follow(makeBareApplication(), opening);
});

test("the walkthrough works in a new repository", () => {
  const project = makeRepo({});
  expect(walkthrough).not.toEqual([]);
  for (const block of walkthrough) follow(project, block);
});

test("the start of the page on sources works, and arrives at the example's settings", () => {
  const project = makeBareApplication();
  follow(project, readSessions("docs/sources.md")[0]);
  expect(project.read("promptbook.json")).toBe(repository.read("examples/application/promptbook.json"));
  expect(project.json("log answer").versions).toHaveLength(2);
});

test("the README installs as the page on installing does, and links to every page", () => {
  const readme = repository.read("README.md");
  expect(repository.read("docs/install.md")).toContain(/```sh\nnpm pack.*?```/s.exec(readme)[0]);
  const pages = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
  expect(pages.filter((name) => !readme.includes(`(docs/${name}`))).toEqual([]);
});

test("each script that the README and the guide for contributors name exists", () => {
  const { scripts } = JSON.parse(repository.read("package.json"));
  const text = ["README.md", "CONTRIBUTING.md", "docs/performance.md"].map((file) => repository.read(file)).join("");
  const named = Array.from(text.matchAll(/npm run ([\w:]+)/g), ([, name]) => name);
  expect(named).toContain("test:quick");
  expect(Object.keys(scripts)).toEqual(expect.arrayContaining(named));
});
