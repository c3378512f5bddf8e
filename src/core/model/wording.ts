import { distance } from "fastest-levenshtein";

/** A whole number, with commas. `toLocaleString` takes 20 ms to start. */
export function spellNumber(amount: number): string {
  return String(amount).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${spellNumber(amount)} ${amount === 1 ? noun : plural}`;
}

/** Lists the first few names and counts the rest. */
export function listSome(names: readonly string[], limit = 8): string {
  const rest = names.length - limit;
  return rest > 0 ? `${names.slice(0, limit).join(", ")} and ${rest} more` : names.join(", ");
}

/** Quotes one argument of a command that we suggest or write, so that a shell reads it as text. */
export function quoteForShell(argument: string): string {
  return /^[\w@%+=:,./-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`;
}

function countSlips(a: string, b: string): number {
  const edits = distance(a, b);
  // Two letters typed in the wrong order are one slip of the hand, but two edits.
  return edits === 2 && [...a].sort().join("") === [...b].sort().join("") ? 1 : edits;
}

/** The known word that `word` is most likely a typo of. */
export function findNearMiss(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let fewest = (word.length < 3 ? 0 : word.length < 8 ? 1 : 2) + 1;
  for (const candidate of known) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= fewest) continue;
    const slips = countSlips(word.toLowerCase(), candidate.toLowerCase());
    if (slips < fewest) [best, fewest] = [candidate, slips];
  }
  return best;
}

export function didYouMean(word: string, known: Iterable<string>): string | undefined {
  const match = findNearMiss(word, known);
  return match === undefined ? undefined : `Did you mean \`${match}\`?`;
}

const INVISIBLE =
  /(?!\t)[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff\u{e0000}-\u{e007f}]/gu;

export function nameCodePoint(character: string): string {
  return `<U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}>`;
}

/** Users' text as one line that hides nothing from a reviewer and sends no command to a terminal. */
export function reveal(text: string): string {
  return text.replace(INVISIBLE, nameCodePoint);
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, "")}…` : text;
}
