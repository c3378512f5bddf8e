import { describe, expect, test } from "vitest";
import { BOOK, makeFolder, makeRepo } from "../support/project.js";

const SORT = "prompts/fragments/sort.md";
const ACCENTED = { ...BOOK, "promptbook.json": "{\n}\n", [SORT]: "---\nrole: user\n---\nUn café\ns'il vous plaît\n" };

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
])("every file saved with %s reads as before", (_name, save) => {
  const project = makeRepo(ACCENTED);
  project.run("snapshot");
  project.commit();
  project.write(Object.fromEntries(Object.entries(project.tree()).map(([file, text]) => [file, save(text)])));
  expect(project.json("snapshot --check")).toMatchObject({ code: 0, matched: 3 });
  project.commit();
  expect(project.run("diff HEAD^!").stdout).toBe("No changes.\n");
});

test("a clone with core.autocrlf passes the check", () => {
  const project = makeRepo(ACCENTED);
  project.run("snapshot");
  project.commit();
  const clone = project.clone("--config", "core.autocrlf=true");
  expect(clone.read("__snapshots__/reply/plain.txt")).toContain("\r\n");
  expect([clone.run("snapshot --check").code, clone.run("diff").stdout]).toEqual([0, "No changes.\n"]);
});

test("Windows-1252 is an error that names the encoding and the line", () => {
  const project = makeFolder({ ...BOOK, [SORT]: Buffer.from("One\ncafé", "latin1") });
  expect(project.run("resolve triage")).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(/sort.md:2: .*Windows-1252/),
  });
  expect(project.run("resolve reply --fixture plain")).toMatchObject({ code: 0, stderr: "" });
});

test("a file past the size limit is refused", () => {
  expect(makeFolder({ ...BOOK, [SORT]: "x".repeat(9 * 2 ** 20) }).json("resolve triage").error.code).toBe(
    "file-too-large",
  );
});

describe("links", () => {
  test("inside the project read the same on disk and in git", () => {
    const project = makeRepo({
      "prompts/_shared/persona.md": "Shared.",
      "prompts/one/fragments": { link: "../_shared" },
      "prompts/one/rules/p.yaml": "base: persona",
      "prompts/two/fragments/voice.md": { link: "../../one/fragments/persona.md" },
      "prompts/two/rules/p.yaml": "base: voice",
    });
    expect(project.run("diff").stdout).toBe("No changes.\n");
    const { groups } = project.write({ "prompts/_shared/persona.md": "Edited." }).json("diff");
    expect(groups).toMatchObject([{ files: ["prompts/_shared/persona.md"], prompts: ["one/p", "two/p"] }]);
  });

  test.each([
    ["out of the project", (outside) => `../../../${outside.dir.split("/").at(-1)}/secret.md`, "bad-link"],
    ["to an absolute path", (outside) => outside.path("secret.md"), "bad-link"],
    ["through another link", () => "../../door/secret.md", "bad-link"],
    ["into .git", () => "../../.git/config", "bad-link"],
    ["to itself", () => "sort.md", "bad-link"],
    ["to a hidden file", () => "../../.env", "private-file"],
    ["to an ignored file", () => "../../keys.txt", "private-file"],
  ])("%s are refused", (_name, target, code) => {
    const outside = makeFolder({ "secret.md": "SECRET" });
    const project = makeRepo({
      ...BOOK,
      ".gitignore": "keys.txt\n",
      "keys.txt": "SECRET",
      ".env": "SECRET",
      door: { link: outside.dir },
    });
    project.write({ [SORT]: { link: target(outside) } }).commit();
    expect(project.json("resolve triage")).toMatchObject({ code: 2, error: { code } });
    expect(project.run("resolve triage --rev HEAD")).toMatchObject({ code: 2, stdout: "" });
  });

  test("are never written through", () => {
    const outside = makeFolder();
    const project = makeFolder({ ...BOOK, __snapshots__: { link: outside.dir } });
    expect(project.json("snapshot")).toMatchObject({ code: 2, error: { code: "bad-link" } });
    expect(outside.tree()).toEqual({});
  });
});
