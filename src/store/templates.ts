import { readFileSync } from "node:fs";

/** The files that ship in the package, to be copied or filled in. */
export const TEMPLATES = new URL("../../templates/", import.meta.url);

export function readTemplate(path: string): string {
  return readFileSync(new URL(path, TEMPLATES), "utf8");
}
