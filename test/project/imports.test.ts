import { join } from "node:path";
import { expect, test } from "vitest";
import { makeFolder, ROOT } from "../support/project.js";

test.each([
  ["core/model/a.ts", 'import { b } from "../../formats/b.js";', "core/ may not import formats/b.js"],
  ["repo/a.ts", 'import {\n  b,\n} from "../apps/cli/b.js";', "repo/ may not import"],
  ["repo/a.ts", 'const b = await import("../sdk/index.js");', "repo/ may not import sdk/index.js"],
  ["core/render/a.ts", 'import { readFileSync } from "node:fs";', "is pure"],
  ["review/a.ts", 'export { simpleGit } from "simple-git";', "only repo/git/ may"],
  ["extra/a.ts", "", "move it into one of"],
])("the import check fails on %s: %s", (file, text, message) => {
  const result = makeFolder({ [`src/${file}`]: text }).exec(process.execPath, [join(ROOT, "scripts/check-imports.js")]);
  expect(result).toMatchObject({ code: 1, stdout: expect.stringContaining(message) });
});
