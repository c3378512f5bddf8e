import { existsSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { quoteForShell } from "../../core/model/wording.js";
import { PACKAGE } from "../../repo/package.js";

export const BIN = fileURLToPath(new URL("bin/run.js", PACKAGE));

/** How the user can start this very promptbook from their own shell. A bare `npx promptbook` could download another package. */
export function spellSelf(top: string): string {
  if (BIN.startsWith(top) && BIN.includes("node_modules", top.length)) return "npx --no-install promptbook";
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "promptbook"))
    .find((path) => existsSync(path));
  return onPath !== undefined && realpathSync(onPath) === BIN ? "promptbook" : `node ${quoteForShell(BIN)}`;
}
