import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isRecord } from "../../core/model/context.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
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

/** Each starts a program that the project has installed, and never downloads one. */
const RUNNERS = { bun: "bun run", pnpm: "pnpm exec", yarn: "yarn run", npm: "npx --no-install" };

type Manager = keyof typeof LOCK_FILES;

interface Manifest extends Record<string, unknown> {
  name?: unknown;
  workspaces?: unknown;
  packageManager?: unknown;
  installConfig?: { pnp?: unknown };
  dependencies?: Record<string, unknown>;
  devDependencies?: Record<string, unknown>;
  optionalDependencies?: Record<string, unknown>;
}

interface Package {
  /** Absolute. */
  folder: string;
  manifest: Manifest;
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

/** Empty if there is none, or a broken one. */
function readManifest(top: string, folder: string): Manifest {
  const data = parseJsonOr(openFolder(top, folder)("package.json").replace(/^\uFEFF/, ""), {});
  return isRecord(data) ? data : {};
}

/** A broken package.json matters only if it names us. Our parser then fails, with the line. */
function requireManifest(top: string, folder: string): Manifest {
  const text = openFolder(top, folder)("package.json").replace(/^\uFEFF/, "");
  if (text.includes(`"${NAME}"`)) parseJson(text, joinPath(folder, "package.json"));
  return readManifest(top, folder);
}

function findSpec(manifest: Manifest, name = NAME): string | undefined {
  const spec = { ...manifest.optionalDependencies, ...manifest.dependencies, ...manifest.devDependencies }[name];
  return typeof spec === "string" ? spec : undefined;
}

/** From the project's folder up to the top of the repository. */
export function listPackages({ top, prefix }: Repository): Package[] {
  const folders = [".", ...stepsTo(prefix)].reverse();
  return folders.map((step) => ({ folder: join(top, step), manifest: readManifest(top, step) }));
}

export function dependsOn({ manifest }: Package, name: string): boolean {
  return findSpec(manifest, name) !== undefined;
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

function hasLockFile(folder: string, manager: Manager): boolean {
  return LOCK_FILES[manager].some((file) => existsSync(join(folder, file)));
}

/** A declaration counts before a lock file. */
function findManager({ folder, manifest }: Package): Manager | undefined {
  const managers = Object.keys(LOCK_FILES) as Manager[];
  return (
    managers.find((name) => String(manifest.packageManager).startsWith(`${name}@`)) ??
    managers.find((name) => hasLockFile(folder, name))
  );
}

/** How the project's own package manager starts a program. The nearest sign counts. */
export function findRunner(packages: readonly Package[]): string {
  return RUNNERS[packages.map(findManager).find(Boolean) ?? "npm"];
}

function chooseManager(top: string, root: string): Pick<Installation, "manager" | "install"> & { isModern?: boolean } {
  const [folder, manifest] = [join(top, root), readManifest(top, root)];
  const isLocked = (name: Manager): boolean => hasLockFile(folder, name);
  const pinned = /^\w+@(\d+)/.exec(String(manifest.packageManager))?.[1];
  const manager = findManager({ folder, manifest }) ?? "npm";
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
      : has(folder, "pnpm-workspace.yaml") || readManifest(top, folder).workspaces !== undefined;
  return [".", ...stepsTo(home)].findLast(isRoot) ?? home;
}

/** Undefined if no package.json, from the project's folder upward, lists promptbook. */
export function findInstallation({ top, prefix }: Repository): Installation | undefined {
  const isOurs = (folder: string): boolean => requireManifest(top, folder).name === NAME;
  const home = [".", ...stepsTo(prefix)].findLast(
    (folder) => isOurs(folder) || findSpec(readManifest(top, folder)) !== undefined,
  );
  if (home === undefined) return undefined;
  const root = findRoot(top, home);
  const { manager, install, isModern } = chooseManager(top, root);
  const found = { manager, install, root, home, spec: findSpec(readManifest(top, home)) ?? "" };
  if (isOurs(home)) return { ...found, bin: joinPath(home, "bin/run.js") };
  if (isModern || (manager === "yarn" && readManifest(top, root).installConfig?.pnp)) return found;
  // npm and Yarn 1 hoist a package to the workspace's root where they can.
  const bins = [home, root].map((folder) => joinPath(folder, `node_modules/.bin/${NAME}`));
  const usual = manager === "npm" || manager === "yarn" ? bins[1] : bins[0];
  return { ...found, bin: bins.find((bin) => existsSync(join(top, bin))) ?? usual };
}
