// The changed prose that is under no prompt.
import { formatPlace } from "../../core/model/diagnostic.js";
import { count, reveal, shorten } from "../../core/model/wording.js";
import type { BookDiff, Possible } from "../../review/diff/result.js";
import { describeUnparsed, POSSIBLE_TITLE, possibleRows } from "../../review/diff/summary.js";
import type { Row } from "../../review/text/hunks.js";
import { showRow } from "./changes.js";
import { indent, type Style, tabulate } from "./style.js";

/** Without `--all`: so many texts, so many lines of each side of one, and so many characters of a line that is new or gone whole. */
const SHOWN = { texts: 20, lines: 2, characters: 200 };

function shortenRow({ kind, pieces }: Row): Row {
  const [only, second] = pieces;
  return only && !second
    ? { kind, pieces: [{ ...only, text: shorten(only.text, SHOWN.characters) }] }
    : { kind, pieces };
}

function showPossible(possible: Possible, style: Style): string[] {
  const rows = possibleRows(possible);
  const firstOf = (kind: Row["kind"]): Row[] =>
    rows
      .filter((row) => row.kind === kind)
      .slice(0, SHOWN.lines)
      .map(shortenRow);
  const kept = style.listsAll ? rows : [...firstOf("removed"), ...firstOf("added")];
  const rest = kept.length < rows.length ? style.dim(`  and ${count(rows.length - kept.length, "more line")}`) : "";
  return [style.cyan(reveal(formatPlace(possible))) + rest, ...kept.map((row) => showRow(row, style))];
}

export function showOtherProse({ possible = [], unparsed = [], setAside = [] }: BookDiff, style: Style): string[][] {
  const shown = style.listsAll ? possible : possible.slice(0, SHOWN.texts);
  const more =
    shown.length < possible.length
      ? [style.dim(`and ${possible.length - shown.length} more, which \`--all\` shows`)]
      : [];
  const aside = style.listsAll ? tabulate(setAside.map((each) => [reveal(formatPlace(each)), each.reason])) : [];
  return [
    possible.length > 0
      ? [style.bold(POSSIBLE_TITLE), ...indent([...shown.flatMap((each) => showPossible(each, style)), ...more])]
      : [],
    unparsed.map((each) => style.yellow(`${reveal(formatPlace(each))}: ${describeUnparsed(each)}`)),
    aside.length > 0 ? [style.bold("Set aside"), ...indent(aside)] : [],
  ];
}
