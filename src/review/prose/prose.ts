// Accounts for the changed prose that is under no prompt: it may be sent, or it is set aside for a reason.
import { groupBy, unique } from "../../core/model/collections.js";
import { aside, type Verdict } from "../../formats/source-code/evidence/verdict.js";
import { countWords, isProse } from "../../formats/source-code/evidence/wording.js";
import type { Prose } from "../../formats/source-code/scan.js";
import { printSegments, splitLines } from "../../formats/source-code/segments.js";
import type { OtherProse, Sides } from "../diff/result.js";
import { findReplacements, type Line, type Replacement, Surplus, toLines } from "./lines.js";
import { judgeFile } from "./places.js";

export interface ChangedFile {
  file: string;
  texts: Partial<Sides<string>>;
  /** Set if it is code that was parsed. What is under a prompt is left out. */
  prose?: Sides<Prose[]>;
  /** Set if it is code with no sign of a model, which need not be parsed. */
  isFar?: boolean;
  /** Why it was not parsed. */
  unparsed?: string;
  /** Whether code that deals with a model reads it. */
  isLoaded?: boolean;
  /** Whether a line of it is shown under a prompt. */
  isShown?(line: string): boolean;
}

type Found = Replacement & { verdict: Verdict };

const COMMENT = /^\s*(?:\/\/|\/\*|\*|#(?![[!])|--|;|<!--)/;
const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`/g;

/** In code that is not parsed: words in quotes, or a line that reads as a sentence, which is likely inside a long string. */
function isProseInCode(line: string): boolean {
  const tokens = line.trim().split(/\s+/).length;
  return (
    (line.match(QUOTED) ?? []).some(isProse) ||
    (isProse(line) &&
      !/[;{=(]\s*$|^\s*(?:import|from|class|func|let|var|case|if|else|return|guard|public|private|def)\b/.test(line) &&
      countWords(line) >= 0.6 * tokens)
  );
}

/** A minified file is one line, so its strings stand for its lines. */
function listLines(text: string | undefined): Line[] {
  return toLines(text).flatMap((each) =>
    each.text.length > 5000 ? (each.text.match(QUOTED) ?? [each.text]).map((part) => ({ ...each, text: part })) : each,
  );
}

function findInLines(changed: ChangedFile, sides: Sides<Line[]>, surplus: Surplus): Found[] {
  const { file, texts, isFar, unparsed, isLoaded = false, isShown = () => false } = changed;
  const { isCode, judge } = judgeFile(unparsed ? `${file}.code` : file, texts.after ?? texts.before ?? "", isLoaded);
  const counts = ({ text }: Line): boolean => (isCode ? isProseInCode(text) : isProse(text)) && !isShown(text);
  return findReplacements(sides.before, sides.after).flatMap((replacement) => {
    const [before, after] = [
      replacement.before.filter(({ text }) => surplus.isGone(text.trim())),
      replacement.after.filter(({ text }) => surplus.isNew(text.trim())),
    ];
    const all = [before.filter(counts), after.filter(counts)];
    if (all.flat().length === 0) return [];
    // In a long string, a heading or an item of a list may start as a comment does.
    const isComment = isCode && all.flat().every(({ text }) => COMMENT.test(text) && !/^\s*(?:\*\*|##)/.test(text));
    const [old = [], fresh = []] = all.map((some) =>
      some.filter(({ text }) => isComment || !isCode || !/^\s*\/[/*]/.test(text)),
    );
    const lines = (fresh.length > 0 ? fresh : old).map(({ text }) => text);
    const verdict = isComment ? aside("a comment") : isFar ? aside("far from any model") : judge(lines.join("\n"));
    return { before: old, after: fresh, verdict };
  });
}

const toProseLines = ({ segments }: Prose): Line[] =>
  splitLines(segments).flatMap((line) =>
    line[0] ? { text: printSegments(line).replace(/\n$/, ""), line: line[0].line } : [],
  );

function findInProse({ before, after }: Sides<Prose[]>, surplus: Surplus): Found[] {
  const keyOf = ({ symbol = "", verdict }: Prose): string =>
    `${symbol} ${verdict.place === "aside" ? verdict.reason : ""}`;
  const old = groupBy(
    before.filter(({ segments }) => surplus.isGone(printSegments(segments))),
    keyOf,
  );
  const fresh = groupBy(
    after.filter(({ segments }) => surplus.isNew(printSegments(segments))),
    keyOf,
  );
  return unique([...fresh.keys(), ...old.keys()]).flatMap((key) => {
    const [gone, come] = [old.get(key) ?? [], fresh.get(key) ?? []];
    return Array.from({ length: Math.max(gone.length, come.length) }, (_, at): Found => {
      const [a = [], b = []] = [gone[at], come[at]].map((each) => each && toProseLines(each));
      const replacements = findReplacements(a, b);
      const verdict = ((come[at] ?? gone[at]) as Prose).verdict;
      return {
        before: replacements.flatMap((each) => each.before),
        after: replacements.flatMap((each) => each.after),
        verdict,
      };
    }).filter((each) => each.before.length + each.after.length > 0);
  });
}

export function accountForProse(files: readonly ChangedFile[]): Pick<OtherProse, "possible" | "setAside"> {
  const lines = new Map(
    files.map((each) => [
      each,
      each.prose ? undefined : { before: listLines(each.texts.before), after: listLines(each.texts.after) },
    ]),
  );
  const [before = [], after = []] = (["before", "after"] as const).map((side) =>
    files.flatMap(
      (each) =>
        each.prose?.[side].map(({ segments }) => printSegments(segments)) ??
        lines.get(each)?.[side].map(({ text }) => text.trim()) ??
        [],
    ),
  );
  const surplus = new Surplus(before, after);
  const result: Pick<OtherProse, "possible" | "setAside"> = { possible: [], setAside: [] };
  for (const changed of files) {
    const { file, prose, unparsed } = changed;
    const found = prose
      ? findInProse(prose, surplus)
      : findInLines(changed, lines.get(changed) as Sides<Line[]>, surplus);
    const placed = found.map((each) => ({ ...each, line: (each.after[0] ?? each.before[0])?.line ?? 1 }));
    for (const { line, verdict, ...sides } of placed.sort((a, b) => a.line - b.line)) {
      const [old = "", fresh = ""] = [sides.before, sides.after].map((some) =>
        some.map(({ text }) => (prose ? text : text.trim())).join("\n"),
      );
      if (verdict.place === "aside") result.setAside.push({ file, line, reason: verdict.reason });
      else result.possible.push({ file, line, before: old, after: fresh, unparsed });
    }
  }
  return result;
}
