import { isRecord } from "../../core/model/context.js";
import { listSome } from "../../core/model/wording.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { confinePath, dirName, joinPath } from "../common/paths.js";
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

/** Folders with a `prompd.json`, and those that are named like a package. */
export function findPackages(files: readonly { file: string; content: unknown }[]): Package[] {
  const declared = files.flatMap(
    ({ file, content }) => (/(?:^|\/)prompd\.json$/.test(file) && readManifest(file, content)) || [],
  );
  const named = files.flatMap(({ file }) => {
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

/** Installed copies, in the file's folder and each above it. */
async function listCached(linker: Linker, from: Place, name: string, version: string): Promise<Package[]> {
  const found: Package[] = [];
  for (let above = dirName(from.file); ; above = dirName(above)) {
    const folder = confinePath(above, `.prompd/cache/${name}/${version}`);
    const manifest = folder && (await linker.library.read(joinPath(folder, "prompd.json"), from.file));
    if (folder)
      found.push({ ...(manifest && readManifest(manifest.file, manifest.content)), id: `${name}@${version}`, folder });
    if (above === ".") return found;
  }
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
  if (!full.startsWith("@") || local.length > 0) {
    return linker.report("missing-file", `The parent ${full} is not in the project.`, {
      ...from,
      fix: "Check the path. It is relative to this file, or to the package.",
    });
  }
  const others = packages.filter(({ id }) => id.startsWith(`${name}@`)).map(({ id }) => id);
  const fix =
    others.length > 0
      ? `The project has ${listSome(others)}.`
      : "Copy it into the project, with its prompd.json. Nothing is downloaded.";
  return linker.report("missing-package", `The package of ${full} is not in the project.`, { ...from, fix });
}
