import { diff3Merge } from "node-diff3";

/** Each with the space before it, so that edits to neighbouring words conflict. A placeholder is one word, and so is a Chinese character. */
const WORD =
  /\s*(?:\$?\{[^{}\s]{0,200}\}|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{M}\p{N}_])+|\S)|\s+/gu;
/** The comparison takes time in proportion to the product of the lengths. */
const MAX_WORDS = 20_000;

function mergeWords(ours: string, base: string, theirs: string): string | undefined {
  const [a = [], o = [], b = []] = [ours, base, theirs].map((text) => text.match(WORD) ?? []);
  if (Math.max(a.length, o.length, b.length) > MAX_WORDS) return undefined;
  const regions = diff3Merge<string>(a, o, b);
  return regions.some(({ conflict }) => conflict) ? undefined : regions.flatMap(({ ok }) => ok).join("");
}

/** Three ways: by line, and by word where lines conflict. Undefined if both sides changed the same words. */
export function mergeTexts(ours: string, base: string, theirs: string): string | undefined {
  const [a = [], o = [], b = []] = [ours, base, theirs].map((text) => `${text}\n`.split(/(?<=\n)/));
  const parts = diff3Merge<string>(a, o, b).map(({ ok, conflict }) =>
    conflict ? mergeWords(conflict.a.join(""), conflict.o.join(""), conflict.b.join("")) : ok?.join(""),
  );
  return parts.includes(undefined) ? undefined : parts.join("").trim();
}
