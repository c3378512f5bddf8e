import { groupBy } from "../../core/model/collections.js";
import { warning } from "../../core/model/diagnostic.js";
import { attachFixtures } from "../book/attach-fixtures.js";
import { readMember } from "../book/members.js";
import { findBases } from "../common/glob.js";
import { dirName, isWithin, pathBelow } from "../common/paths.js";
import type { Standalone } from "../common/standalone.js";
import { CONFIG_FILE } from "../config.js";
import type { Library, Provided } from "../format.js";
import { attachmentsFolder, matcherOf } from "./layout.js";
import { readSourceFile, type SourceFile } from "./prompts.js";

/** Two files that differ only in their extensions keep them. */
function nameFiles(files: readonly Standalone[]): Map<Standalone, string> {
  const bare = ({ path }: Standalone): string => path.replace(/(?<=[^/])\.[^./]*$/, "").normalize("NFC");
  const groups = groupBy(files, bare);
  return new Map(files.map((each) => [each, groups.get(bare(each))?.[1] ? each.path.normalize("NFC") : bare(each)]));
}

export async function read(_files: readonly Standalone[], given: Library): Promise<Provided> {
  const { settings, memo } = given;
  const { sources: entries = [], snapshotsDir } = settings;
  const [fixturesDir, overridesDir] = [
    attachmentsFolder(settings, "fixtures"),
    attachmentsFolder(settings, "overrides"),
  ];
  const isAttachment = (path: string): boolean => isWithin(fixturesDir, path) || isWithin(overridesDir, path);
  const isOurs = (path: string): boolean =>
    path === CONFIG_FILE || (snapshotsDir !== "." && isWithin(snapshotsDir, path));
  const entriesOf = (path: string): SourceFile["entries"] => entries.filter((entry) => matcherOf(entry).hasFile(path));
  const all = await given.collect(
    [...entries.flatMap(({ files }) => files.flatMap(findBases)), fixturesDir, overridesDir],
    (path) => (isAttachment(path) ? /\.(?:json|ya?ml)$/i.test(path) : !isOurs(path) && entriesOf(path).length > 0),
  );
  const known = new Map(all.map((each) => [each.path, each]));
  // Most includes are prompts themselves, and have been read.
  const library: Library = { ...given, read: async (path, via) => known.get(path) ?? given.read(path, via) };
  const results = await Promise.all(
    [...nameFiles(all.filter(({ path }) => !isAttachment(path)))].map(([file, name]) =>
      readSourceFile({ ...file, name, entries: entriesOf(file.path) }, library),
    ),
  );
  for (const file of all) library.keep(file);
  const prompts = results.flatMap((result) => result.prompts);
  const used = new Set(results.flatMap((result) => result.used));
  const idle = entries
    .filter((entry) => !used.has(entry) && entry.line !== undefined)
    .map(({ files, keys, line }) => {
      const message = `The entry of \`sources\` for ${files.join(", ")} matches no ${keys ? "string" : "file"}.`;
      const fix = "A glob starts at the folder of this file, and never matches what git ignores.";
      return warning("empty-source", message, { file: CONFIG_FILE, line, fix });
    });
  const within = (folder: string): Standalone[] => all.filter(({ path }) => isWithin(folder, path));
  const fixtures = within(fixturesDir).map((each) => readMember(memo, "fixtures", each));
  return {
    prompts,
    overrides: within(overridesDir).map((each) => ({
      ...readMember(memo, "overrides", each),
      book: "",
      folder: pathBelow(overridesDir, dirName(each.path)),
    })),
    diagnostics: [
      ...idle,
      ...fixtures.flatMap(({ diagnostics }) => diagnostics),
      ...attachFixtures("", fixtures, [], prompts),
    ],
  };
}
