// What the words of a text say about it.
import { countCues, opensWithRole, readsAsPage } from "../../sources/discovery/signs.js";
import type { Reason } from "./verdict.js";

const WORD = /(?<![^\s("'`*[>])\p{L}[\p{L}'’-]*(?![^\s)"'`*\],.:;!?<])/gu;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{2}/gu;

/** Words of a human language, and not names, flags or paths. It counts only the start of a long text. */
export function countWords(text: string): number {
  const start = text.slice(0, 4000);
  return (start.match(WORD)?.length ?? 0) + (/[\u0e00-\uffff]/.test(start) ? (start.match(UNSPACED)?.length ?? 0) : 0);
}

export const isProse = (text: string): boolean => countWords(text) >= 3;

const SQL =
  /^[\s(]*(?:--.*\n\s*){0,20}(?:SELECT\s[\s\S]*\bFROM\b|INSERT\s+(?:OR \w+ )?INTO|UPDATE\s+\S*\s+SET|DELETE\s+FROM|(?:CREATE|ALTER|DROP)\s+(?:[A-Z]+ ){0,3}(?:TABLE|INDEX|VIEW|TRIGGER|EXTENSION|SCHEMA|CONSTRAINT)|WITH\s+\w+\s+AS\s*\(|(?:OPTIONAL )?MATCH\s*\(|MERGE\s*\(|UNWIND\s|PRAGMA\s|CALL\s+\w+\.|(?:query|mutation)\b[^\n.]*\{\n)/;
const RULES = /^\s*(?:[^{}\n]{1,60}\{\s*)?[\w-]{1,40}:\s[^;\n]+;\s*[\w-]+:/;

/** CSS, or a list of its classes. */
function isStyle(text: string): boolean {
  const tokens = text.trim().split(/\s+/);
  const classes = tokens.filter((token) => /^[a-z!]\S{0,60}[-:][a-z\d[]/.test(token));
  return (RULES.test(text) || (classes.length >= 2 && classes.length * 2 >= tokens.length)) && !/[.!?]\s/.test(text);
}

const CODE =
  /^\s*(?:\(?(?:async )?(?:\([\w, ]{0,80}\) =>|function\b[\w ]{0,40}\()|#!\/|(?:const|let|var) \w+ = |import [\w{*]|from [\w.]+ import )/;

export function findReasonInText(text: string): Reason | undefined {
  const start = text.slice(0, 2000);
  if (SQL.test(start)) return "SQL";
  if (CODE.test(start) && countCues(start) === 0) return "code";
  if ((readsAsPage(start) && countCues(start) === 0) || isStyle(start)) return "a page";
  return /(?:\[y\/n\]|\(y\/n\)|\(yes\/no\)):?\s*$/i.test(start) || start.includes("\u001b[")
    ? "the terminal"
    : undefined;
}

/** A sentence that tells its reader what to do. */
const DIRECTIVE =
  /(?:^|[.!:] {1,2}|\n[ \t\d.*-]{0,16})(?:(?:you )?(?:must|should)|always|never|do not|don't|only (?:use|return|output|include)|respond|reply|answer|summari[sz]e|classify|extract|generate|write|analy[sz]e|return|output|avoid|keep|make sure|ensure|focus on|include|prefer|use)\b/gi;

/** `isNear` says that its file deals with a model. Length alone is no sign: that finds SQL. */
export function speaksToModel(text: string, isNear: boolean): boolean {
  if (text.length < 20) return false;
  const cues = countCues(text);
  if (opensWithRole(text) || cues >= 3) return true;
  const directives = text.match(DIRECTIVE)?.length ?? 0;
  if (!isNear) return cues >= 2 && directives >= 2;
  // Tips for people are in the imperative too, but seldom forbid anything.
  const demands = text.match(/\b(?:must|never|always|do not|don't)\b/gi)?.length ?? 0;
  return cues >= 2 || (cues === 1 && directives >= 2) || (directives >= 3 && demands >= 2);
}

/** It tells a model when to choose something. */
export const describesTool = (text: string): boolean =>
  /\b(?:use|call) this (?:tool|function|action|intent|agent)\b|\bwhen (?:not )?to use\b/i.test(text);

/** Up To Three Words With Capitals, as a menu or a form has them. */
export const isLabel = (text: string): boolean => /^\p{Lu}\p{L}*(?: \p{Lu}\p{L}*){1,2}$/u.test(text);
