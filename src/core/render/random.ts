import { type Context, lookUpText } from "../model/context.js";
import { SPECIAL } from "../model/params.js";

/** Gives a whole number from 0 up to, but not including, `bound`. */
export type Random = (bound: number) => number;

export function seedOf(context: Context): string {
  return lookUpText(context, SPECIAL.seed) ?? "0";
}

/** Snapshots hold what this draws, so its arithmetic can never change. Each name has a stream of its own. */
export function openStream(seed: string, name: string): Random {
  let state = 0;
  for (const character of `${seed}\0${name}`)
    state = Math.imul(state ^ (character.codePointAt(0) ?? 0), 0x01000193) + 1;
  return (bound) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return Math.floor((((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32) * bound);
  };
}

export function shuffle<T>(items: readonly T[], random: Random): T[] {
  const result = [...items];
  for (let at = 0; at < result.length - 1; at++) {
    const other = at + random(result.length - at);
    [result[at], result[other]] = [result[other] as T, result[at] as T];
  }
  return result;
}
