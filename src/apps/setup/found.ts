import type { Book, SourceEntry } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { warning } from "../../core/model/diagnostic.js";
import { compileGlobs } from "../../formats/common/glob.js";
import { isWithin } from "../../formats/common/paths.js";
import { CONFIG_FILE, FORMAT_VERSION } from "../../formats/config.js";
import { findNamed } from "../../formats/index.js";
import { spellEntry } from "../../formats/sources/settings.js";
import { discover, discoverUnlessBook } from "../../repo/discovery/discover.js";
import type { Discovery } from "../../repo/discovery/files.js";
import { exists } from "../../repo/files/write.js";
import { gatesFolder } from "../../repo/load/gates.js";
import type { Project } from "../../repo/project.js";

// What `init` finds in an application's own files, and how the settings say it.

/** The prompts that the project's settings and its book leave out. */
export function discoverRest(project: Project, { settings, sources }: Book): Promise<Discovery> {
  const named = findNamed(settings);
  const isExcluded = compileGlobs([settings, ...(settings.sources ?? [])].flatMap(({ exclude = [] }) => exclude));
  const isTaken = (path: string): boolean =>
    Object.hasOwn(sources, path) ||
    named.has(path) ||
    // Someone has looked at it, and said no.
    isExcluded(path) ||
    [settings.snapshotsDir, gatesFolder(settings.promptsDir)].some(
      (folder) => folder !== "." && isWithin(folder, path),
    );
  return discover(project.root, project.parsed, { isTaken, isForSettings: true });
}

/** For the hook, which judges no commit on a guess, and so would pass them all. */
export async function warnIfNotSetUp({ root, parsed }: Project): Promise<Diagnostic[]> {
  if (exists(root, CONFIG_FILE) || !(await discoverUnlessBook(root, parsed))) return [];
  return [
    warning("no-prompts", "The check watches none of this project's prompts yet.", { fix: "Run `promptbook init`." }),
  ];
}

const WIDTH = 116;

const onOneLine = (value: unknown): string =>
  JSON.stringify(value, null, 1)
    .replace(/(?<=\[)\n *|\n *(?=\])/g, "")
    .replace(/\n */g, " ");

/** As lines of the list `sources`. Each entry has one line if it fits. */
export function spellEntries(entries: readonly object[]): string[] {
  const spell = (entry: object): string =>
    onOneLine(entry).length <= WIDTH ? onOneLine(entry) : JSON.stringify(entry, null, 2);
  return entries.map(spell).join(",\n").split("\n");
}

export function spellSettings(promptsDir: string | undefined, entries: readonly SourceEntry[]): string {
  const list = spellEntries(entries.map(spellEntry)).map((line) => `    ${line}`);
  const members = [
    `"formatVersion": ${FORMAT_VERSION}`,
    ...(promptsDir === undefined ? [] : [`"promptsDir": ${JSON.stringify(promptsDir)}`]),
    ...(entries.length === 0 ? [] : [`"sources": [\n${list.join("\n")}\n  ]`]),
  ];
  return `{\n${members.map((member) => `  ${member}`).join(",\n")}\n}\n`;
}
