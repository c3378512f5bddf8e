import { own } from "../../core/model/collections.js";

const SCRIPTS: Record<string, string> = { Jpan: "Han Hira Kana", Kore: "Hang Han", Hans: "Han", Hant: "Han" };

/** Matches a letter of the language's script. Undefined if `lang` is no language tag. */
export function findScript(lang: string): RegExp | undefined {
  if (!/^[a-z]{2,3}(?:-\w+)*$/i.test(lang)) return undefined;
  try {
    const { script = "Latn" } = new Intl.Locale(lang).maximize();
    const classes = (own(SCRIPTS, script) ?? script).split(" ").map((each) => `\\p{scx=${each}}`);
    return new RegExp(`[${classes.join("")}]`, "u");
  } catch {
    return undefined;
  }
}

/** By script alone, so English passes for French. */
export function isWrittenIn(lang: string, reply: string): boolean {
  const [script, letters] = [findScript(lang), reply.match(/\p{L}/gu) ?? []];
  return letters.filter((letter) => script?.test(letter)).length * 2 > letters.length;
}
