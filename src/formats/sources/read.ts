import { groupBy } from "../../core/model/collections.js";
import { warning } from "../../core/model/diagnostic.js";
import type { Standalone } from "../common/standalone.js";
import { CONFIG_FILE } from "../config.js";
import type { Library, Provided } from "../format.js";
import { matcherOf } from "./layout.js";
import { readSourceFile, type SourceFile } from "./prompts.js";

/** Two files that differ only in their extensions keep them. */
function nameFiles(files: readonly Standalone[]): Map<Standalone, string> {
  const bare = ({ path }: Standalone): string => path.replace(/(?<=[^/])\.[^./]*$/, "").normalize("NFC");
  const groups = groupBy(files, bare);
  return new Map(files.map((each) => [each, groups.get(bare(each))?.[1] ? each.path.normalize("NFC") : bare(each)]));
}

export async function read(files: readonly Standalone[], given: Library): Promise<Provided> {
  const { sources: entries = [] } = given.settings;
  const entriesOf = (path: string): SourceFile["entries"] => entries.filter((entry) => matcherOf(entry).hasFile(path));
  const all = given.named.filter(({ format }) => format?.name === "sources");
  const known = new Map(all.map((each) => [each.path, each]));
  // Most includes are prompts themselves, and have been read.
  const library: Library = {
    ...given,
    async read(path, via) {
      const found = known.get(path);
      if (found) given.keep(found);
      return found ?? given.read(path, via);
    },
  };
  const names = nameFiles(all);
  const results = await Promise.all(
    files.map((file) =>
      readSourceFile({ ...file, name: names.get(file) as string, entries: entriesOf(file.path) }, library),
    ),
  );
  for (const file of files) library.keep(file);

  const wanted = new Set(files);
  const mayBeUsed = all.flatMap((file) => (wanted.has(file) ? [] : entriesOf(file.path)));
  const used = new Set([...results.flatMap((result) => result.used), ...mayBeUsed]);
  const idle = entries
    .filter((entry) => !used.has(entry) && entry.line !== undefined)
    .map(({ files: globs, keys, line }) => {
      const message = `The entry of \`sources\` for ${globs.join(", ")} matches no ${keys ? "string" : "file"}.`;
      const fix = "A glob starts at the folder of this file, and never matches what git ignores.";
      return warning("empty-source", message, { file: CONFIG_FILE, line, fix });
    });
  return { prompts: results.flatMap((result) => result.prompts), diagnostics: idle };
}
