// Saves the bytecode of the bundled CLI. V8 compiles a function when it is first called, so the usual commands run first.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

const require = createRequire(import.meta.url);
const { main } = require("../bin/load.js");
const dir = mkdtempSync(join(tmpdir(), "promptbook-build-"));
cpSync("prompts", join(dir, "prompts"), { recursive: true });
for (const command of ["snapshot --update", "snapshot --check", "resolve reply --fixture chat"])
  await main([...command.split(" "), "--dir", dir]);
rmSync(dir, { recursive: true });
writeFileSync("dist/cli/cli.js.bin", require.cache[require.resolve("../bin/load.js")].script.createCachedData());
