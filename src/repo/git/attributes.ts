import { join, resolve } from "node:path";
import { remember, unique } from "../../core/model/collections.js";
import { dirName, joinPath } from "../../formats/common/paths.js";
import { locateInConfigHome, locateShared, mayBeConfigured, readOptional, readSettings } from "./config.js";
import type { Repository } from "./repository.js";
import { gitSync, type SyncOptions } from "./run.js";
import { inScratchTree } from "./scratch.js";

const NAME = ".gitattributes";

/** The `.gitattributes` files of a commit or the index: each one's blob, by its path from the top of the repository. */
export type AttributeFiles = ReadonlyMap<string, string>;

/** What git does to a file between the repository and the work tree. Line endings make no difference to us. */
export interface Conversion {
  filter?: string;
  encoding?: string;
  ident?: boolean;
}

export const isAttributeFile = (path: string): boolean => path === NAME || path.endsWith(`/${NAME}`);

/** Where the attributes of these paths may be written. */
export function locateAttributeFiles(paths: readonly string[]): string[] {
  const folders = new Set(paths.map(dirName));
  for (const folder of folders) folders.add(dirName(folder));
  return [...folders].map((folder) => joinPath(folder, NAME));
}

function locateGlobalAttributes(repository: Repository): string {
  const named = mayBeConfigured(repository, "attributesFile")
    ? readSettings(repository, "^core\\.attributesfile$", "path").get("core.attributesfile")
    : undefined;
  return resolve(repository.top, named ?? locateInConfigHome("attributes"));
}

/** The attributes that are in no commit, as one text: this clone's, the user's and the system's. */
export function readOwnAttributes(repository: Repository): string {
  const global = locateGlobalAttributes(repository);
  return [locateShared(repository, "info/attributes"), global, "/etc/gitattributes"].map(readOptional).join("\n");
}

/** How the names end that these texts may convert, so that `*.png filter=lfs` costs a book no git process. */
function listEndings(texts: readonly string[]): string[] {
  const lines = texts.flatMap((text) => text.match(/^.*\s(?:filter=|working-tree-encoding=|ident\b)/gm) ?? []);
  const patterns = lines.map((line) => line.trim().split(/\s/)[0] ?? "").filter((pattern) => !pattern.startsWith("#"));
  // A macro or a quoted pattern may stand for any name.
  return unique(
    patterns.map((each) => (/^(?:\[attr\]|")/.test(each) ? "" : each.replace(/.*[*?\]\\/]/, "").toLowerCase())),
  );
}

function checkAttributes(repository: Repository, paths: string[], options?: SyncOptions): Map<string, Conversion> {
  // A relative path would lead nowhere from a scratch tree.
  const settings = ["-c", `core.attributesFile=${locateGlobalAttributes(repository)}`];
  const args = [...settings, "check-attr", "-z", "--stdin", "filter", "working-tree-encoding", "ident"];
  const fields = String(gitSync(repository, args, { ...options, input: `${paths.join("\0")}\0` })).split("\0");
  const named = (value = ""): string | undefined => (/^(?:unspecified|unset|set|)$/.test(value) ? undefined : value);
  return new Map(
    paths.map((path, at) => {
      const [, , filter, , , encoding, , , ident] = fields.slice(at * 9, at * 9 + 9);
      return [path, { filter: named(filter), encoding: named(encoding), ident: ident === "set" }];
    }),
  );
}

/** The attributes of one moment. Git decides what they mean, and is asked only about files that they may concern. */
export class Attributes {
  readonly #endings: string[];
  readonly #check: (paths: string[]) => Map<string, Conversion>;
  readonly #known = new Map<string, Conversion>();

  private constructor(texts: string[], check: (paths: string[]) => Map<string, Conversion>) {
    this.#endings = listEndings(texts);
    this.#check = check;
  }

  /** Of the work tree, as far as these paths go. */
  static onDisk(repository: Repository, paths: readonly string[]): Attributes {
    const texts = locateAttributeFiles(paths).map((file) => readOptional(join(repository.top, file)));
    return new Attributes([readOwnAttributes(repository), ...texts], (asked) => checkAttributes(repository, asked));
  }

  /** Of a commit or the index, given the texts of its attribute files. */
  static inGit(repository: Repository, own: string, files: ReadonlyMap<string, string>): Attributes {
    return new Attributes([own, ...files.values()], (asked) =>
      inScratchTree(repository, files, (scratch) => checkAttributes(repository, asked, scratch)),
    );
  }

  /** Paths are from the top of the repository. One that is left out is not converted. */
  find(paths: readonly string[]): Map<string, Conversion> {
    if (this.#endings.length === 0) return new Map();
    const concerned = paths.filter((path) => this.#endings.some((ending) => path.toLowerCase().endsWith(ending)));
    const unknown = unique(concerned.filter((path) => !this.#known.has(path)));
    const found = unknown.length > 0 ? this.#check(unknown) : undefined;
    return new Map(concerned.map((path) => [path, remember(this.#known, path, () => found?.get(path) ?? {})]));
  }
}
