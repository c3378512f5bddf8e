import { describe, expect, test } from "vitest";
import { ANSWER, captureState, makeSnapshotted, REPLY, SORT, writeScript } from "../support/history.js";
import { canFormat, makeFormatted } from "../support/hooks.js";
import { BOOK } from "../support/project.js";

function expectTrue(project, prompt, commit = "HEAD") {
  const trailer = project.git("show", "-s", "--format=%(trailers:key=Prompt,valueonly)", commit);
  expect(trailer).toBe(`${prompt} ${project.json(`log ${prompt}`).versions[0].hash}`);
  expect(project.git("status", "--porcelain")).toBe("");
  expect(project.clone().run("snapshot --check").code).toBe(0);
}

describe.skipIf(!canFormat)("under lint-staged and prettier", () => {
  test.each([true, false])("reformatted fragments get true snapshots and hashes (our hook: %s)", (hooked) => {
    const project = makeFormatted();
    if (hooked) project.run("hook install");
    project.git("commit", "-qam", "Hook", "--no-verify", "--allow-empty");
    const { code, warnings } = project.write({ [ANSWER]: "* Answer.\n", [SORT]: "* Sort.\n" }).json("commit -m List");
    expect([code, ...warnings.map(({ file }) => file)]).toEqual([0, ANSWER, SORT]);
    expect(project.git("show", `HEAD:${SORT}`)).toBe("- Sort.");
    expectTrue(project, "triage");
    expectTrue(project, "reply", "HEAD~1");
  });

  test("a change of layout alone goes through", () => {
    const project = makeFormatted().write({ [REPLY]: "base:   [warm,answer]" });
    expect(project.json("commit -m Shorter")).toMatchObject({ code: 0, warnings: [] });
    expect(project.read(REPLY)).toBe("base: [warm, answer]\n");
    expectTrue(project, "reply");
  });

  test("a rollback that would not render as it did is not committed", () => {
    const project = makeFormatted();
    for (const text of ["* Old.\n", "New.\n"]) project.write({ [SORT]: text }).run("commit -m Edit --no-verify");
    const head = project.git("rev-parse", "HEAD");
    expect(project.json("rollback triage --to HEAD~1")).toMatchObject({
      code: 1,
      error: { code: "changed-in-commit" },
    });
    expect([project.git("rev-parse", "HEAD"), project.git("status", "--porcelain")]).toEqual([head, ""]);
    expect(project.json("rollback triage --to HEAD~1 --no-verify").code).toBe(0);
  });
});

test("a hook that changes the text every time gets no commit", () => {
  const project = makeSnapshotted().write({ [SORT]: "New.\n" });
  writeScript(project, ".git/hooks/pre-commit", `echo More. >> ${SORT}; git add ${SORT}`);
  const { head, index } = captureState(project);
  expect(project.json("commit -m New")).toMatchObject({ code: 1, error: { code: "changed-in-commit", file: SORT } });
  expect(captureState(project)).toMatchObject({ head, index });
});

test("nor does a clean filter that drops text", () => {
  const project = makeSnapshotted({ ...BOOK, ".gitattributes": "*.md filter=private\n" });
  project.git("config", "filter.private.clean", "sed /PRIVATE/d");
  const before = captureState(project.write({ [SORT]: "New.\nPRIVATE\n" }));
  expect(project.json("commit -m New")).toMatchObject({ code: 1, error: { code: "changed-in-commit" } });
  expect(captureState(project)).toEqual(before);
});

test("a hook may add files that are no part of the book", () => {
  const project = makeSnapshotted().write({ [SORT]: "New.\r\n" });
  writeScript(project, ".git/hooks/pre-commit", "date > built.log; git add built.log");
  expect(project.json("commit -m New")).toMatchObject({ code: 0, warnings: [] });
});
