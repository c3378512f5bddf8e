// Messages that start at lines such as `user:` in the rendered text.
import type { RoleLines } from "../../model/book.js";
import type { Context } from "../../model/context.js";
import { fail } from "../../model/diagnostic.js";
import { describeTrap } from "../../model/rendered.js";
import type { Job } from "../job.js";
import type { Piece } from "../join.js";
import { placeholderFor } from "../template.js";
import { insertInputs, splitImages } from "./inserts.js";
import { checkCount, type Origin, openSlicer, type Turn, textOf } from "./turn.js";

const ROLE_LINES = {
  1: /(?<=^|\n)[^\S\n]*(?:#[^\S\n]*)?(system|user|assistant|function)[^\S\n]*:[^\S\n]*(?=\n|$)/gi,
  2: /(?<=^|\n)[^\S\n]*(?:#[^\S\n]*)?(system|user|assistant|developer)(?:\[(\w{1,200} {0,9}=[^\n]{0,1000})\])?[^\S\n]*:[^\S\n]*(?=\n|$)/gi,
};

interface Opened extends Turn {
  /** Where its role line is. */
  origin?: Origin;
  /** Whether any line, even an empty one, follows that. */
  hasLines?: boolean;
}

function readAttributes(written = ""): Context {
  const pairs = [...written.matchAll(/(?<!\w)(\w+)\s*=\s*(?:"([^"]*)"|([^",]*))/g)];
  const toValue = (text: string): unknown =>
    /^(?:true|false)$/i.test(text) ? /t/i.test(text) : /^\d+(?:\.\d+)?$/.test(text) ? Number(text) : text;
  return Object.fromEntries(pairs.map(([, key, quoted, bare = ""]) => [key, toValue((quoted ?? bare).trim())]));
}

/** A loop may print the role before a colon of its own. A line that is all a value's is another matter. */
function checkAuthor(pieces: readonly Piece[], role: string, { strict }: RoleLines, job: Job): void {
  const word = pieces.find(({ text }) => /[a-z]/i.test(text));
  const colon = pieces.findLast(({ text }) => text.includes(":"));
  const given = [word, colon].filter((each) => each?.variable !== undefined);
  if (!given[0] || (!strict && given.length < 2)) return;
  const { variable, file, line } = given[0];
  const start = `The value of \`${variable}\` makes the line \`${role}:\``;
  if (strict)
    fail("role-in-value", `${start}, which the application refuses.`, {
      file,
      line,
      fix: "Pass earlier messages as an input of kind `thread`, or set `template.format.strict` to false.",
    });
  const fix = "If the value comes from a user, take such lines out before the application renders it.";
  job.warnings.push(
    describeTrap(`${start}, so the application starts a new ${role} message there.`, { file, line, fix }),
  );
}

function cutAtRoles(pieces: readonly Piece[], rules: RoleLines, job: Job): Opened[] {
  const [text, slice] = [textOf(pieces), openSlicer(pieces)];
  const turns: Opened[] = [{ role: "system", pieces: [] }];
  let from = 0;
  const fill = (end: number, hasLines: boolean): void => {
    Object.assign(turns.at(-1) as Opened, { pieces: slice(from, end), hasLines });
  };
  for (const { 0: whole, 1: written = "", 2: attributes, index } of text.matchAll(ROLE_LINES[rules.version])) {
    const [role, end] = [written.toLowerCase(), index + whole.length];
    fill(index, index > from);
    const line = slice(index, end);
    const origin = line[0] as Piece;
    if (rules.version === 1 && end === text.length) {
      const message = `No line break follows the last \`${role}:\` once it is rendered, so it is sent as text of the message before.`;
      job.warnings.push(
        describeTrap(message, { file: origin.file, line: origin.line, fix: "Remove it, or add a blank line." }),
      );
      for (const piece of line) turns.at(-1)?.pieces.push(piece);
      return turns;
    }
    checkAuthor(line, role, rules, job);
    turns.push({ role, pieces: [], attributes: readAttributes(attributes), origin });
    checkCount(turns, origin);
    from = end + 1;
  }
  fill(text.length, text.length >= from);
  return turns;
}

function trimNewlines(pieces: readonly Piece[]): Piece[] {
  const text = textOf(pieces);
  let [start, end] = [0, text.length];
  while (text[start] === "\n") start++;
  while (end > start && text[end - 1] === "\n") end--;
  return openSlicer(pieces)(start, end);
}

function finishFirstVersion(turns: readonly Opened[], job: Job): Turn[] {
  return turns.flatMap(({ role, pieces, origin }, at) => {
    const parts = splitImages(pieces, job);
    if (parts.length === 0 && origin && at < turns.length - 1) {
      const message = `This ${role} message is empty and is left out here. The application fails, or takes the next role for its text.`;
      job.warnings.push(
        describeTrap(message, {
          file: origin.file,
          line: origin.line,
          fix: "Put the role line inside the same condition as its text.",
        }),
      );
    }
    return parts.length > 0 ? [{ role, pieces: parts }] : [];
  });
}

export function splitAtLines(rules: RoleLines, render: (job: Job) => Piece[], start: Origin, job: Job): Turn[] {
  // The template sees only a stand-in for a thread or an image.
  const standIns = Object.keys(rules.inserts ?? {}).map((name) => [name, placeholderFor(name)]);
  const turns = cutAtRoles(
    render({ ...job, context: { ...job.context, ...Object.fromEntries(standIns) } }),
    rules,
    job,
  );
  if (rules.version === 1) return finishFirstVersion(turns, job);
  const kept = turns.filter(({ hasLines, origin }) => hasLines || (rules.strict && origin));
  return insertInputs(
    kept.map((turn) => ({ ...turn, pieces: trimNewlines(turn.pieces) })),
    rules,
    start,
    job,
  );
}
