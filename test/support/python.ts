import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./project.js";

export const PYTHON = ["/usr/bin/python3", "python3"].find(
  (command) => spawnSync(command, ["-c", "import jinja2"]).status === 0,
);

/** What Python renders for each case, or null where it raises. */
export function askPython(cases) {
  const options = { input: JSON.stringify(cases), encoding: "utf8" as const, maxBuffer: 2 ** 28 };
  return JSON.parse(spawnSync(PYTHON, [join(ROOT, "test/support/python-oracle.py")], options).stdout);
}
