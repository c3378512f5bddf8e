import { groupBy } from "../../core/model/collections.js";
import { count, reveal } from "../../core/model/wording.js";
import { dirName, joinPath } from "../../formats/common/paths.js";
import { isLanguage } from "../../formats/source-code/index.js";
import type { Style } from "../terminal/style.js";
import { indent, joinBlocks } from "../terminal/style.js";
import { spellEntries } from "./found.js";
import type { InitResult } from "./init.js";

const LISTED_FILES = 12;

function listFiles(files: readonly string[]): string[] {
  const unlisted = files.length - LISTED_FILES;
  return indent([
    ...files.slice(0, LISTED_FILES).map(reveal),
    ...(unlisted > 0 ? [`and ${count(unlisted, "more file")}`] : []),
  ]);
}

function showFound({ files, sources, guesses, saved }: Required<InitResult>["found"], style: Style): string {
  const amount = count(files.length, "file");
  const folders = [...groupBy(files, dirName)].map(([folder, some]) =>
    some.length > 1 ? `${joinPath(folder, "")}  ${count(some.length, "file")}` : some[0],
  );
  const hasJinja = sources.some((entry) => "syntax" in entry && entry.syntax === "jinja");
  return joinBlocks([
    [
      style.bold(saved ? `Found prompts in ${amount}` : `The settings leave out what look like prompts, in ${amount}`),
      ...listFiles(folders),
    ],
    [
      style.bold(
        saved ? "They are read as these `sources` say" : "To watch them, add these to `sources` in promptbook.json",
      ),
      ...indent(spellEntries(sources).map(reveal)),
    ],
    [
      style.bold("Guessed"),
      ...indent([
        "each syntax, from the files' names and text",
        ...(sources.some((entry) => "syntax" in entry && isLanguage(String(entry.syntax)))
          ? [
              "which strings in code are prompts. `promptbook ls` gives the evidence, and a comment `promptbook: ignore` leaves one out.",
            ]
          : []),
        ...guesses.map(reveal),
        ...(hasJinja
          ? [
              "Jinja's defaults otherwise. If your code sets trim_blocks or lstrip_blocks, set trimBlocks or lstripBlocks.",
            ]
          : []),
      ]),
    ],
  ]);
}

export function showInit({ created, kept, adopted, found, searched, hook }: InitResult, style: Style): string {
  const edit = adopted ? "edit a prompt" : "edit fragments/persona.md in the new book";
  const check = found?.saved ? "check promptbook.json, " : "";
  const idle = found ? "Nothing was changed." : "The project is set up already.";
  return joinBlocks([
    found && showFound(found, style),
    searched !== undefined && [
      style.bold("No prompts were found, so this is a starter book"),
      ...indent([`It looked at ${searched}.`, "If it missed yours, name them under `sources` in promptbook.json."]),
    ],
    created.length > 0 && [style.bold("Created"), ...listFiles(created)],
    kept.length > 0 && [style.bold("Left as they were"), ...listFiles(kept)],
    hook !== undefined && `The pre-commit check is in ${reveal(hook)}.`,
    created.length > 0 ? `Next: ${check}commit these files, ${edit}, and run \`promptbook diff\`.` : idle,
  ]);
}
