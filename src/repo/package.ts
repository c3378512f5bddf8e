import { readFileSync } from "node:fs";

/** The folder that promptbook is installed in. */
export const PACKAGE = new URL("../../", import.meta.url);

export function readVersion(): string {
  return JSON.parse(readFileSync(new URL("package.json", PACKAGE), "utf8")).version;
}

/** The files that ship in the package, to be copied or filled in. */
export const TEMPLATES = new URL("templates/", PACKAGE);

export function readTemplate(path: string): string {
  return readFileSync(new URL(path, TEMPLATES), "utf8");
}
