import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { remember } from "../model/collections.js";
import { fail } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";

type Library = typeof import("re2js");

interface Pattern {
  test(text: string): boolean;
  remove(text: string): string;
}

const compiled = new Map<string, Pattern>();

/** For lookaround and back-references, which no linear-time engine can take. Python's spellings are understood. */
function compileTimed(pattern: string, given: string): Pattern {
  const [prefix = "", inline = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const source = pattern
    .slice(prefix.length)
    .replaceAll("(?P<", "(?<")
    .replace(/\(\?P=(\w+)\)/g, "\\k<$1>");
  let expression: RegExp;
  try {
    expression = new RegExp(source, [...new Set(`g${given}${inline}`)].join(""));
  } catch (thrown) {
    return fail("bad-pattern", `${(thrown as Error).message}.`, { fix: "Correct the pattern." });
  }
  let slowFrom = Number.POSITIVE_INFINITY;
  const run = <T>(code: string, text: string): T => {
    try {
      // Once is enough to wait, and a shorter text may still pass.
      if (text.length < slowFrom)
        return runInNewContext(code, { expression, text }, { timeout: LIMITS.patternMilliseconds });
    } catch {
      slowFrom = text.length;
    }
    const fix = "Write it without lookaround and back-references, and it runs in linear time.";
    return fail("slow-pattern", `The pattern ${pattern} takes more than ${LIMITS.patternMilliseconds} ms.`, { fix });
  };
  return {
    test: (text) => run("text.search(expression) >= 0", text),
    remove: (text) => run('text.replace(expression, "")', text),
  };
}

function compile(pattern: string, flags: string): Pattern {
  const { RE2JS } = createRequire(import.meta.url)("re2js") as Library;
  const inline = flags.replace(/[^ims]/g, "");
  try {
    const expression = RE2JS.compile(
      (inline && `(?${inline})`) + RE2JS.translateRegExp(pattern.replace(/(?<!\\)\\Z/g, "\\z")),
    );
    return { test: (text) => expression.test(text), remove: (text) => expression.matcher(text).replaceAll("") };
  } catch {
    return compileTimed(pattern, flags);
  }
}

const open = (pattern: string, flags: string): Pattern =>
  remember(compiled, `${flags}/${pattern}`, () => compile(pattern, flags));

/** Whether a user's pattern matches anywhere in the text. It cannot hang. */
export function testPattern(pattern: string, text: string, flags = ""): boolean {
  return open(pattern, flags).test(text);
}

/** In multiline mode. */
export function deleteMatches(pattern: string, text: string): string {
  return open(pattern, "m").remove(text);
}
