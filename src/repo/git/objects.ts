import { hash } from "node:crypto";
import { fail } from "../../core/model/diagnostic.js";
import { joinPath, pathBelow } from "../../formats/common/paths.js";
import { type AttributeFiles, isAttributeFile, locateAttributeFiles } from "./attributes.js";
import type { Repository } from "./repository.js";
import { git, gitRecords, literal, tryGit } from "./run.js";
import { type Flag, toFlags } from "./skipped.js";

export interface TreeEntry {
  mode: string;
  /** Empty for a file whose content git has not seen, on disk or in memory. */
  oid: string;
  /** In the index, during a merge that has not been resolved. */
  unmerged?: boolean;
  /** In the index, if git is told not to look at the file on disk. */
  flags?: Flag[];
  /** Those in force where it is stored. Absent if there are none, or if they are those of the entries beside it. */
  attributeFiles?: AttributeFiles;
  /** From the top of the repository. Absent if that follows from where the project is. */
  path?: string;
}

/** The files of a project, by their paths below its root. */
export interface Tree extends Iterable<[string, TreeEntry]> {
  get(path: string): TreeEntry | undefined;
  has(path: string): boolean;
  forEach(visit: (entry: TreeEntry, path: string) => void): void;
}

/** The two places that are no commit, spelt so that no branch or tag can have their names. */
export const INDEX = ":index";
export const WORK_TREE = ":worktree";

export const FILE_MODE = "100644";
export const LINK_MODE = "120000";
export const SUBMODULE_MODE = "160000";

export const isRegular = (mode: string): boolean => mode.startsWith("100");

/** Under SHA-1 and under SHA-256. */
const EMPTY_BLOBS = [
  "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
  "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
];

/** The name that git gives this text, in the repository that `like` is from. */
export function identifyBlob(text: string, like: string): string {
  return hash(like.length === 40 ? "sha1" : "sha256", `blob ${Buffer.byteLength(text)}\0${text}`);
}

/** Whether a blob holds this text, with either kind of line ending. */
export function holdsText(oid: string, text: string): boolean {
  return identifyBlob(text, oid) === oid || identifyBlob(text.replaceAll("\n", "\r\n"), oid) === oid;
}

type EntryReader = (text: string, start: number, tab: number) => TreeEntry;

function findAttributeFiles(text: string, toEntry: EntryReader): AttributeFiles {
  const files = new Map<string, string>();
  for (const { index: end } of text.matchAll(/\.gitattributes\0/g)) {
    const start = text.lastIndexOf("\0", end) + 1;
    const tab = text.indexOf("\t", start);
    const [path, { mode, oid }] = [text.slice(tab + 1, text.indexOf("\0", end)), toEntry(text, start, tab)];
    if (isAttributeFile(path) && isRegular(mode)) files.set(path, oid);
  }
  return files;
}

/** Beyond this, they might not fit on a command line. */
const MAX_PATHS = 200;

/** Reads records of the form `… TAB PATH NUL` in place, since there may be a hundred thousand. */
async function listTree(
  repository: Repository,
  args: readonly string[],
  toEntry: EntryReader,
  only: readonly string[] = [],
): Promise<Map<string, TreeEntry>> {
  const isFew = only.length > 0 && only.length <= MAX_PATHS;
  const paths = (isFew ? only : ["."]).map((path) => joinPath(repository.prefix, path));
  const above = paths.includes(".") ? [] : locateAttributeFiles(paths);
  const text = await git(repository, [...args, "--", ...[...paths, ...above].map(literal)]);
  const prefix = repository.prefix === "." ? "" : `${repository.prefix}/`;
  const tree = new Map<string, TreeEntry>();
  for (let start = 0, end = text.indexOf("\0"); end >= 0; start = end + 1, end = text.indexOf("\0", start)) {
    const tab = text.indexOf("\t", start);
    if (text.startsWith(prefix, tab + 1)) tree.set(text.slice(tab + 1 + prefix.length, end), toEntry(text, start, tab));
  }
  const attributeFiles = findAttributeFiles(text, toEntry);
  if (attributeFiles.size > 0) for (const entry of tree.values()) entry.attributeFiles = attributeFiles;
  return tree;
}

const modeAt = (text: string, start: number): string =>
  text.startsWith(FILE_MODE, start) ? FILE_MODE : text.slice(start, start + 6);

/** With `only`, it may lack all that is not at or below those project paths. */
export function listCommit(repository: Repository, commit: string, only?: readonly string[]): Promise<Tree> {
  const toEntry: EntryReader = (text, start, tab) => ({
    mode: modeAt(text, start),
    oid: text.slice(text.indexOf(" ", start + 7) + 1, tab),
  });
  return listTree(repository, ["ls-tree", "-r", "-z", commit], toEntry, only);
}

export interface Index {
  /** What a commit would record now. */
  tree: Tree;
  /** The files of `git add -N`, which git lists as empty and leaves out of a commit. */
  promised: string[];
}

/** `only` is as for `listCommit`. */
export async function listIndex(repository: Repository, only?: readonly string[]): Promise<Index> {
  let hasEmpty = false;
  const toEntry: EntryReader = (text, start, tab) => {
    const oid = text.slice(start + 9, tab - 2);
    hasEmpty ||= oid === EMPTY_BLOBS[Number(oid.length > 40)];
    return { mode: modeAt(text, start + 2), oid, unmerged: text[tab - 1] !== "0", flags: toFlags(text.charAt(start)) };
  };
  const tree = await listTree(repository, ["ls-files", "--stage", "-v", "-z"], toEntry, only);
  if (!hasEmpty) return { tree, promised: [] };
  const added = await gitRecords(repository, [
    "diff-files",
    "--diff-filter=A",
    "--name-only",
    "-z",
    "--",
    literal(repository.prefix),
  ]);
  const promised = added.map((path) => pathBelow(repository.prefix, path));
  for (const path of promised) tree.delete(path);
  return { tree, promised };
}

/** Which of these project paths git ignores. A tracked file is never ignored. */
export async function findIgnored(repository: Repository, paths: readonly string[]): Promise<Set<string>> {
  if (paths.length === 0) return new Set();
  const input = paths.map((path) => `./${joinPath(repository.prefix, path)}\0`).join("");
  const { exitCode, stdout, stderr } = await tryGit(repository, ["check-ignore", "--stdin", "-z"], { input });
  if (exitCode > 1) fail("git-failed", `\`git check-ignore\` failed: ${stderr}`);
  const ignored = stdout.toString().split("\0").filter(Boolean);
  return new Set(ignored.map((path) => pathBelow(repository.prefix, path.replace(/^\.\//, ""))));
}
