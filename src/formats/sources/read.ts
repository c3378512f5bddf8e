import type { Settings, SourceEntry } from "../../core/model/book.js";
import { groupBy, remember, unique } from "../../core/model/collections.js";
import { warning } from "../../core/model/diagnostic.js";
import type { Standalone } from "../common/standalone.js";
import { CONFIG_FILE } from "../config.js";
import type { Library, Provided } from "../format.js";
import { languageOfFile } from "../source-code/index.js";
import { type Key, type Owned, toKey } from "../ties.js";
import { matcherOf } from "./layout.js";
import { readSourceFile, type SourceFile } from "./prompts.js";

/** The syntaxes in which one file can name another. A file of any other is opened only for its own sake. */
const INCLUDING = new Set<SourceEntry["syntax"]>(["jinja", "nunjucks", "handlebars", "dotprompt", "prompty"]);

export function mayInclude({ path }: Owned, { sources = [] }: Settings): boolean {
  const including = sources.filter(({ syntax }) => INCLUDING.has(syntax));
  return including.length === sources.length || including.some((entry) => matcherOf(entry).hasFile(path));
}

const withoutExtension = (path: string): string => path.replace(/(?<=[^/])\.[^./]*$/, "").normalize("NFC");

/** The prompts of a file of code always have a symbol after their name, so `bash.go` does not clash with `bash.md`. */
const clashKey = (path: string): string => withoutExtension(path) + (languageOfFile(path) ? "#" : "");

export function keysOfPath(path: string): Key[] {
  return unique([withoutExtension(path), path].map((name) => toKey("prompt", name)));
}

/** All the files of `sources` in one revision, whichever of them are read. */
interface Layout {
  byPath: Map<string, Owned>;
  /** By `clashKey`. Two files that differ only in their extensions keep them. */
  byName: Map<string, Owned[]>;
}

const layouts = new WeakMap<readonly Owned[], Layout>();

function layOut(named: readonly Owned[]): Layout {
  const all = named.filter(({ format }) => format?.name === "sources");
  return {
    byPath: new Map(all.map((each) => [each.path, each])),
    byName: groupBy(all, ({ path }) => clashKey(path)),
  };
}

export async function read(files: readonly Standalone[], given: Library): Promise<Provided> {
  const { sources: entries = [] } = given.settings;
  const entriesOf = (path: string): SourceFile["entries"] => entries.filter((entry) => matcherOf(entry).hasFile(path));
  const { byPath, byName } = remember(layouts, given.named, () => layOut(given.named));
  const nameOf = (path: string): string =>
    byName.get(clashKey(path))?.[1] ? path.normalize("NFC") : withoutExtension(path);
  // Most includes are prompts themselves, and are read once for all that include them.
  const library: Library = {
    ...given,
    async read(path, via) {
      const known = byPath.get(path);
      const [found] = known ? await given.load([known]) : [];
      if (found) given.keep(found);
      return found ?? given.read(path, via);
    },
  };
  const results = await Promise.all(
    files.map((file) => readSourceFile({ ...file, name: nameOf(file.path), entries: entriesOf(file.path) }, library)),
  );
  for (const file of files) library.keep(file);

  const [used, wanted] = [new Set(results.flatMap((result) => result.used)), new Set(files.map(({ path }) => path))];
  const mayBeUsed = (entry: SourceEntry): boolean =>
    used.has(entry) || [...byPath.keys()].some((path) => !wanted.has(path) && matcherOf(entry).hasFile(path));
  const idle = entries
    .filter((entry) => entry.line !== undefined && !mayBeUsed(entry))
    .map(({ files: globs, keys, line }) => {
      const message = `The entry of \`sources\` for ${globs.join(", ")} matches no ${keys ? "string" : "file"}.`;
      const fix = "A glob starts at the folder of this file, and never matches what git ignores.";
      return warning("empty-source", message, { file: CONFIG_FILE, line, fix });
    });
  return { prompts: results.flatMap((result) => result.prompts), diagnostics: idle };
}
