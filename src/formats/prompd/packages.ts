import { isRecord } from "../../core/model/context.js";
import { listSome } from "../../core/model/wording.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { confinePath, dirName, joinPath } from "../common/paths.js";
import type { BookFile } from "../common/reading.js";
import type { Linker, Opened, Place } from "../syntax/link.js";
import type { PrompdFile } from "./file.js";

export interface Package {
  /** `@scope/name@1.2.3`. */
  id: string;
  folder: string;
  manifest?: string;
  main?: string;
}

const REFERENCE = /^(@[^/@]+\/[^/@]+)@([^/]+)(?:\/(.*))?$/;
const INSTALLED = /(?:^|\/)\.prompd\/cache\/(@[^/]+\/[^/]+)\/([^/]+)\//;

function readManifest(file: string, text: unknown): Package | undefined {
  const data = typeof text === "string" ? parseJsonOr(text, undefined) : undefined;
  if (!isRecord(data)) return undefined;
  return {
    id: `${data.name}@${data.version}`,
    folder: dirName(file),
    manifest: file,
    main: typeof data.main === "string" ? data.main : undefined,
  };
}

export const isManifest = (file: string): boolean => /(?:^|\/)prompd\.json$/.test(file);

/** Folders with a `prompd.json`, and those that are named like a package. */
export function findPackages(manifests: readonly BookFile[], files: readonly { file: string }[]): Package[] {
  const declared = manifests.flatMap(({ file, content }) => readManifest(file, content) ?? []);
  const named = files
    .filter(({ file }) => file.includes("@"))
    .flatMap(({ file }) => {
      const [, folder, id] = /^((?:.*\/)?(@[^/@]+\/[^/@]+@[^/]+))\//.exec(file) ?? [];
      return folder && id ? { id, folder } : [];
    });
  return [...declared, ...new Map(named.map((each) => [each.folder, each])).values()];
}

/** Some files name `.prompd` for a file since renamed `.prmd`, or the reverse. */
function withEitherExtension(path: string): string[] {
  const stem = path.replace(/\.(?:prompd|prmd)$/i, "");
  return [...new Set([path, `${stem}.prmd`, `${stem}.prompd`])];
}

function expandPrefix(written: string, { using = [] }: PrompdFile): string {
  const [prefix, ...rest] = written.split("/");
  const used = using.find((each) => typeof each === "object" && each.prefix === prefix);
  return typeof used === "object" ? [used.name, ...rest].join("/") : written;
}

/** Where copies are installed: in the file's folder and each above it. */
function listCaches(file: string): string[] {
  const above = dirName(file);
  return [joinPath(above, ".prompd/cache"), ...(above === "." ? [] : listCaches(above))];
}

async function listCached(linker: Linker, from: Place, name: string, version: string): Promise<Package[]> {
  const found: Package[] = [];
  for (const folder of listCaches(from.file).flatMap((cache) => confinePath(cache, `${name}/${version}`) ?? [])) {
    const manifest = await linker.library.read(joinPath(folder, "prompd.json"), from.file);
    found.push({ ...(manifest && readManifest(manifest.file, manifest.content)), id: `${name}@${version}`, folder });
  }
  return found;
}

/** The ids of all the packages that a file could name. */
async function listPresent({ library }: Linker, from: Place, packages: readonly Package[]): Promise<string[]> {
  const installed = await library.collect(listCaches(from.file), (path) => /\.(?:prmd|prompd)$/i.test(path));
  const ids = installed.flatMap(({ path }) => INSTALLED.exec(path)?.slice(1).join("@") ?? []);
  return [...new Set([...packages.map(({ id }) => id), ...ids])].sort();
}

function suggestPackage(name: string, present: readonly string[]): string {
  const copy = "copy the package into the project, with its prompd.json. Nothing is downloaded.";
  const versions = present.filter((id) => id.startsWith(`${name}@`));
  // A package is often published again under another scope.
  const others = versions.length > 0 ? versions : present.filter((id) => id.includes(`/${name.split("/")[1]}@`));
  return others.length > 0
    ? `The project has ${listSome(others)}. Name ${others.length > 1 ? "one of these" : "that"}, or ${copy}`
    : `No version of it is here: ${copy}`;
}

/** The file that `inherits` names. Nothing is ever downloaded. */
export async function openParent(
  linker: Linker,
  child: PrompdFile,
  packages: readonly Package[],
): Promise<Opened | undefined> {
  const { inherits: written = "", source } = child;
  const from = { file: source.file, line: source.lineOf(["inherits"]) };
  const full = expandPrefix(written, child);
  const [, name = "", version = "", path] = REFERENCE.exec(full) ?? [];
  const local = packages.filter(({ id }) => id === `${name}@${version}`);
  const homes = name
    ? [...local, ...(local.length > 0 ? [] : await listCached(linker, from, name, version))]
    : [{ folder: dirName(from.file), main: written, manifest: undefined }];
  const paths = homes
    .flatMap(({ folder, main }) => confinePath(folder, (name && path) || main || "main.prmd") ?? [])
    .flatMap(withEitherExtension);
  for (const { manifest } of homes) if (manifest) linker.depend(manifest);

  const opened = await linker.openFirst(paths, written, from);
  if (opened) return opened === "broken" ? undefined : opened;
  const present = full.startsWith("@") ? await listPresent(linker, from, packages) : [];
  if (!full.startsWith("@") || present.includes(`${name}@${version}`)) {
    return linker.report("missing-file", `The parent ${full} is not in the project.`, {
      ...from,
      fix: "Check the path. It is relative to this file, or to the package.",
    });
  }
  const fix = suggestPackage(name || full.split("/", 2).join("/"), present);
  return linker.report("missing-package", `The package of ${full} is not in the project.`, { ...from, fix });
}
