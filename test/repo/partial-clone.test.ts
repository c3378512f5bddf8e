import { describe, expect, test } from "vitest";
import { REPLY, SORT } from "../support/history.js";
import { BOOK, makeFolder, makeRepo } from "../support/project.js";

const INCLUDE = "prompts/parts/note.md";

function makeOrigin(versions) {
  const origin = makeRepo({ ...BOOK, "prompts/memo.prmd": '---\nid: memo\n---\n{% include "parts/note.md" %}\n' });
  for (let n = 0; n < versions; n++)
    origin
      .write({ [SORT]: `Sort ${n}.\n`, [INCLUDE]: `Note ${n}.\n`, [REPLY]: `version: 1.${n}.0\nbase: warm\n` })
      .commit();
  origin.git("config", "uploadpack.allowFilter", "true");
  return origin;
}

function runCountingFetches(clone, command) {
  const trace = makeFolder();
  const result = clone.json(command, { env: { GIT_TRACE: trace.path("log") } });
  return { result, fetches: trace.read("log").match(/built-in: git upload-pack/g)?.length ?? 0 };
}

describe.each(["blob:none", "tree:0"])("a clone with the filter %s", (filter) => {
  test.each(["log triage --patch", "log memo", "blame triage", "commit reply -m x --bump major --dry-run"])(
    "`%s` fetches in batches, and answers as a full clone does",
    (command) => {
      const origin = makeOrigin(8);
      const { result, fetches } = runCountingFetches(origin.clone(`--filter=${filter}`), command);
      expect(result).toEqual({ ...origin.json(command), code: 0 });
      expect(fetches).toBe(filter === "tree:0" ? 2 : 1);
    },
  );

  test("offline, it says what is wrong, and what needs no old file still works", () => {
    const clone = makeOrigin(2).clone(`--filter=${filter}`);
    clone.git("remote", "set-url", "origin", clone.path("gone"));
    for (const command of ["log triage", "blame triage", "diff HEAD~1", "rollback triage --to HEAD~1"])
      expect(clone.json(command), command).toMatchObject({ code: 2, error: { code: "missing-object" } });
    expect(clone.write({ [SORT]: "New." }).json("diff").changes).toHaveLength(1);
  });
});
