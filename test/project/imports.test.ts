import { join } from "node:path";
import { expect, test } from "vitest";
import { makeFolder, ROOT } from "../support/project.js";

test.each([
  ["model/a.ts", 'import { b } from "../render/b.js";', "model/ may not import render/b.js"],
  ["store/a.ts", 'import {\n  b,\n} from "../commands/b.js";', "store/ may not import"],
  ["store/a.ts", 'const b = await import("../index.js");', "store/ may not import index.js"],
  ["render/a.ts", 'import { readFileSync } from "node:fs";', "is pure"],
  ["diff/a.ts", 'export { simpleGit } from "simple-git";', "only git/ may"],
  ["extra/a.ts", "", "add extra to LAYERS"],
])("the import check fails on %s: %s", (file, text, message) => {
  const result = makeFolder({ [`src/${file}`]: text }).exec(process.execPath, [join(ROOT, "scripts/check-imports.js")]);
  expect(result).toMatchObject({ code: 1, stdout: expect.stringContaining(message) });
});
