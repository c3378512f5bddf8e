import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseJson } from "../../formats/common/json.js";
import { joinPath } from "../../formats/common/paths.js";
import { stepsTo } from "../../repo/files/source.js";
import type { Repository } from "../../repo/git/repository.js";

const NAME = "git-promptbook";

/** npm is last: where there are two lock files, its own is usually the one that was left by mistake. */
const LOCK_FILES = {
  bun: ["bun.lock", "bun.lockb"],
  pnpm: ["pnpm-lock.yaml"],
  yarn: ["yarn.lock"],
  npm: ["package-lock.json", "npm-shrinkwrap.json"],
};

type Manager = keyof typeof LOCK_FILES;

interface Manifest {
  name?: unknown;
  workspaces?: unknown;
  packageManager?: unknown;
  installConfig?: { pnp?: unknown };
  dependencies?: Record<string, unknown>;
  devDependencies?: Record<string, unknown>;
  optionalDependencies?: Record<string, unknown>;
}

/** How a project installs its own promptbook. Folders are from the top of the repository. */
export interface Installation {
  manager: Manager;
  /** A shell command, for `root`. */
  install: string;
  /** The workspace's root, or else `home`. */
  root: string;
  /** The folder whose package.json lists promptbook. */
  home: string;
  /** What that package.json asks for. */
  spec: string;
  /** Absent if only Yarn can start it, as under Plug'n'Play. */
  bin?: string;
}

/** Reads a file of one folder. One that is absent is empty. */
type Read = (file: string) => string;

function openFolder(top: string, folder: string): Read {
  return (file) => (existsSync(join(top, folder, file)) ? readFileSync(join(top, folder, file), "utf8") : "");
}

function readManifest(top: string, folder: string): Manifest | undefined {
  const text = openFolder(top, folder)("package.json").replace(/^\uFEFF/, "");
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    // A broken file matters only if it names us. Our parser then fails, with the line.
    if (text.includes(`"${NAME}"`)) parseJson(text, joinPath(folder, "package.json"));
    return undefined;
  }
}

function findSpec(manifest: Manifest = {}): string | undefined {
  const spec = { ...manifest.optionalDependencies, ...manifest.dependencies, ...manifest.devDependencies }[NAME];
  return typeof spec === "string" ? spec : undefined;
}

/** The major version that wrote the lock file, since Corepack would take one that may not read it. */
function guessMajor(manager: "pnpm" | "yarn", read: Read): number {
  if (manager === "pnpm") {
    const installed = /packageManager"?: "?pnpm@(\d+)/.exec(read("node_modules/.modules.yaml"))?.[1];
    const format = /^lockfileVersion: ['"]?(\d+)/m.exec(read("pnpm-lock.yaml"))?.[1] ?? "";
    return Number(installed ?? { 5: 7, 6: 8 }[format] ?? 10);
  }
  const format = /^__metadata:\s+version: (\d+)/m.exec(read("yarn.lock"))?.[1];
  if (format === undefined) return read(".yarnrc.yml") && !read("yarn.lock").includes("yarn lockfile v1") ? 4 : 1;
  return Number(format) < 7 ? 3 : 4;
}

function chooseManager(top: string, root: string): Pick<Installation, "manager" | "install"> & { isModern?: boolean } {
  const managers = Object.keys(LOCK_FILES) as Manager[];
  const isLocked = (name: Manager): boolean => LOCK_FILES[name].some((file) => existsSync(join(top, root, file)));
  const [, named, pinned] = /^(\w+)@(\d+)/.exec(String(readManifest(top, root)?.packageManager)) ?? [];
  const manager = managers.find((name) => name === named) ?? managers.find(isLocked) ?? "npm";
  if (manager === "npm") return { manager, install: isLocked(manager) ? "npm ci" : "npm install" };
  if (manager === "bun") return { manager, install: `bun install${isLocked(manager) ? " --frozen-lockfile" : ""}` };

  const major = pinned ? Number(pinned) : guessMajor(manager, openFolder(top, root));
  const isModern = manager === "yarn" && major > 1;
  const [frozen, free] = isModern ? [" --immutable", " --no-immutable"] : [" --frozen-lockfile", ""];
  const commands = [
    "corepack enable",
    ...(pinned ? [] : [`corepack install --global ${manager}@${major}`]),
    `${manager} install${isLocked(manager) ? frozen : free}`,
  ];
  return { manager, install: commands.join(" && "), isModern };
}

/** A package with a lock file of its own is installed alone, even inside a workspace. */
function findRoot(top: string, home: string): string {
  const has = (folder: string, file: string): boolean => existsSync(join(top, folder, file));
  const isRoot = (folder: string): boolean =>
    folder === home
      ? Object.values(LOCK_FILES).some((files) => files.some((file) => has(folder, file)))
      : has(folder, "pnpm-workspace.yaml") || readManifest(top, folder)?.workspaces !== undefined;
  return [".", ...stepsTo(home)].findLast(isRoot) ?? home;
}

/** Undefined if no package.json, from the project's folder upward, lists promptbook. */
export function findInstallation({ top, prefix }: Repository): Installation | undefined {
  const isOurs = (folder: string): boolean => readManifest(top, folder)?.name === NAME;
  const home = [".", ...stepsTo(prefix)].findLast(
    (folder) => isOurs(folder) || findSpec(readManifest(top, folder)) !== undefined,
  );
  if (home === undefined) return undefined;
  const root = findRoot(top, home);
  const { manager, install, isModern } = chooseManager(top, root);
  const found = { manager, install, root, home, spec: findSpec(readManifest(top, home)) ?? "" };
  if (isOurs(home)) return { ...found, bin: joinPath(home, "bin/run.js") };
  if (isModern || (manager === "yarn" && readManifest(top, root)?.installConfig?.pnp)) return found;
  // npm and Yarn 1 hoist a package to the workspace's root where they can.
  const bins = [home, root].map((folder) => joinPath(folder, `node_modules/.bin/${NAME}`));
  const usual = manager === "npm" || manager === "yarn" ? bins[1] : bins[0];
  return { ...found, bin: bins.find((bin) => existsSync(join(top, bin))) ?? usual };
}
