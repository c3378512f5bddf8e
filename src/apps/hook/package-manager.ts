import { existsSync } from "node:fs";
import { join } from "node:path";
import { isRecord } from "../../core/model/context.js";
import { stepsTo } from "../../repo/files/source.js";
import { readOptional } from "../../repo/git/config.js";
import type { Repository } from "../../repo/git/repository.js";

/** `run` starts a program that the project has installed, and never downloads one. */
const MANAGERS = {
  pnpm: { run: "pnpm exec", files: ["pnpm-lock.yaml"] },
  yarn: { run: "yarn run", files: ["yarn.lock", ".pnp.cjs"] },
  bun: { run: "bun run", files: ["bun.lock", "bun.lockb"] },
  npm: { run: "npx --no-install", files: ["package-lock.json", "npm-shrinkwrap.json"] },
};

export interface Package {
  /** Absolute. */
  folder: string;
  /** Its package.json. Empty if there is none, or a broken one. */
  manifest: Record<string, unknown>;
}

function readManifest(folder: string): Package["manifest"] {
  try {
    const data: unknown = JSON.parse(readOptional(join(folder, "package.json")).replace(/^\uFEFF/, ""));
    return isRecord(data) ? data : {};
  } catch {
    return {};
  }
}

/** From the project's folder up to the top of the repository. */
export function listPackages({ top, prefix }: Repository): Package[] {
  const folders = [".", ...stepsTo(prefix)].reverse().map((step) => join(top, step));
  return folders.map((folder) => ({ folder, manifest: readManifest(folder) }));
}

export function dependsOn({ manifest }: Package, name: string): boolean {
  return [manifest.dependencies, manifest.devDependencies].some((each) => isRecord(each) && Object.hasOwn(each, name));
}

/** How the project's own package manager starts a program. The nearest sign counts, and a declaration before a lock file. */
export function findRunner(packages: readonly Package[]): string {
  for (const { folder, manifest } of packages) {
    const all = Object.entries(MANAGERS);
    const found =
      all.find(([name]) => String(manifest.packageManager).startsWith(`${name}@`)) ??
      // Bun can write a yarn.lock beside its own.
      all.findLast(([name, { files }]) => name !== "npm" && files.some((file) => existsSync(join(folder, file)))) ??
      all.find(([, { files }]) => files.some((file) => existsSync(join(folder, file))));
    if (found) return found[1].run;
  }
  return MANAGERS.npm.run;
}
