// Paths inside a project: relative to its root, with forward slashes. The root itself is ".".

export function dirName(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0)) || ".";
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The file name without its extension, in the Unicode form that people type. */
export function stemOf(path: string): string {
  const [start, dot] = [path.lastIndexOf("/") + 1, path.lastIndexOf(".")];
  return path.slice(start, dot < start ? undefined : dot).normalize("NFC");
}

export function joinPath(folder: string, path: string): string {
  if (folder === "." || path === ".") return folder === "." ? path : folder;
  return `${folder}/${path}`;
}

export function isWithin(folder: string, path: string): boolean {
  return folder === "." || path === folder || path.startsWith(`${folder}/`);
}

/** The part of `path` below `folder`, which must hold it. */
export function pathBelow(folder: string, path: string): string {
  return folder === "." ? path : path.slice(folder.length + 1) || ".";
}

/** Resolves a path that a user wrote. Undefined if it is absolute, leaves the project, or enters git's own folder. */
export function confinePath(folder: string, written: string): string | undefined {
  if (/^(?:[\\/]|[a-z]:)/i.test(written) || written.includes("\0")) return undefined;
  const segments: string[] = [];
  for (const segment of [...folder.split("/"), ...written.split(/[\\/]/)]) {
    if (segment.toLowerCase() === ".git") return undefined;
    if (segment === "..") {
      if (segments.pop() === undefined) return undefined;
    } else if (segment !== "." && segment !== "") segments.push(segment);
  }
  return segments.join("/") || ".";
}
