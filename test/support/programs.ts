import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.js";

export const hasProgram = (name) => spawnSync(name, ["--version"]).status === 0;
export const hasPackage = (name) => existsSync(join(ROOT, "node_modules", name, "package.json"));
