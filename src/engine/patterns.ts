import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { remember } from "../model/collections.js";
import { fail } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";

type Library = typeof import("re2js");

const compiled = new Map<string, (text: string) => boolean>();

/** For lookaround and back-references, which no linear-time engine can take. */
function compileTimed(pattern: string): (text: string) => boolean {
  let expression: RegExp;
  try {
    expression = new RegExp(pattern.replaceAll("(?P<", "(?<"));
  } catch (thrown) {
    return fail("bad-pattern", `${(thrown as Error).message}.`, { fix: "Correct the pattern." });
  }
  let tooSlow = false;
  return (text) => {
    try {
      if (!tooSlow)
        return runInNewContext("expression.test(text)", { expression, text }, { timeout: LIMITS.patternMilliseconds });
    } catch {
      tooSlow = true;
    }
    const fix = "Write it without lookaround and back-references, and it runs in linear time.";
    return fail("slow-pattern", `The pattern ${pattern} takes more than ${LIMITS.patternMilliseconds} ms.`, { fix });
  };
}

function compile(pattern: string): (text: string) => boolean {
  const { RE2JS } = createRequire(import.meta.url)("re2js") as Library;
  try {
    const expression = RE2JS.compile(RE2JS.translateRegExp(pattern));
    return (text) => expression.matcher(text).find();
  } catch {
    return compileTimed(pattern);
  }
}

/** Whether a user's pattern matches anywhere in the text. It cannot hang. */
export function testPattern(pattern: string, text: string): boolean {
  return remember(compiled, pattern, () => compile(pattern))(text);
}
