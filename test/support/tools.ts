import { existsSync } from "node:fs";
import { join } from "node:path";

const TOOLS = process.env.PROMPTBOOK_TOOLS;

/** A program that `.ci/tools` installs. A test that needs one is skipped where it is absent. */
export function findTool(path) {
  return TOOLS && existsSync(join(TOOLS, path)) ? join(TOOLS, path) : undefined;
}
