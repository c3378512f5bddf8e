// The fixtures and overrides of an application's own prompts. They are written as a book's are.

import type { Prompt } from "../../core/model/book.js";
import { groupBy } from "../../core/model/collections.js";
import { attachFixtures } from "../book/attach-fixtures.js";
import { readMember } from "../book/members.js";
import { readMemberTies } from "../book/ties.js";
import { dirName, pathBelow } from "../common/paths.js";
import type { Standalone } from "../common/standalone.js";
import type { Library, Provided } from "../format.js";
import type { Owned, TieReader } from "../ties.js";
import { ATTACHMENTS, attachmentsFolder } from "./layout.js";

const OVERRIDE = new RegExp(`(?:^|/)${ATTACHMENTS.overrides}/`);

const folderOf = ({ path }: Owned): "overrides" | "fixtures" => (OVERRIDE.test(path) ? "overrides" : "fixtures");

export const mayInclude = (file: Owned): boolean => folderOf(file) === "overrides";

export const ties: TieReader = {
  roleOf: () => "attachment",
  readTies: (file, memo) => readMemberTies(memo, folderOf(file), file),
};

export async function read(
  files: readonly Standalone[],
  library: Library,
  earlier: readonly Prompt[],
): Promise<Provided> {
  const { settings, memo } = library;
  for (const file of files) library.keep(file);
  const byFolder = groupBy(files, folderOf);
  const fixtures = byFolder.get("fixtures")?.map((each) => readMember(memo, "fixtures", each)) ?? [];
  return {
    prompts: [],
    overrides: byFolder.get("overrides")?.map((each) => ({
      ...readMember(memo, "overrides", each),
      book: "",
      folder: pathBelow(attachmentsFolder(settings, "overrides"), dirName(each.path)),
    })),
    diagnostics: [...fixtures.flatMap(({ diagnostics }) => diagnostics), ...attachFixtures("", fixtures, [], earlier)],
  };
}
