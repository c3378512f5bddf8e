// Patterns come from strangers' pull requests, and a regular expression made of one can take any time. These take a square at most.

const MAX_ALTERNATIVES = 64;

/** `isAny` is a wildcard for any number of items. Only the last one ever needs to be tried again. */
function matchItems<T>(
  pattern: ArrayLike<T>,
  items: ArrayLike<T>,
  isAny: (each: T) => boolean,
  fits: (each: T, item: T) => boolean,
): boolean {
  let [next, star, resume] = [0, -1, 0];
  for (let at = 0; at < items.length; ) {
    const each = pattern[next];
    if (each !== undefined && isAny(each)) [star, resume] = [next++, at];
    else if (each !== undefined && fits(each, items[at] as T)) [next, at] = [next + 1, at + 1];
    else if (star < 0) return false;
    else [next, at] = [star + 1, ++resume];
  }
  while (next < pattern.length && isAny(pattern[next] as T)) next++;
  return next === pattern.length;
}

function matchStep(pattern: string, step: string): boolean {
  return (
    pattern === step ||
    matchItems(
      pattern,
      step,
      (each) => each === "*",
      (each, character) => each === character || each === "?",
    )
  );
}

/** `a.{md,txt}` gives `a.md` and `a.txt`. */
function expand(pattern: string): string[] {
  const all = [pattern];
  for (let at = 0; at < all.length && all.length < MAX_ALTERNATIVES; ) {
    const text = all[at] as string;
    const match = /\{([^{},]*(?:,[^{},]*)+)\}/.exec(text);
    const [before, after] = match ? [text.slice(0, match.index), text.slice(match.index + match[0].length)] : [];
    if (match) all.splice(at, 1, ...(match[1] as string).split(",").map((each) => before + each + after));
    else at++;
  }
  return all;
}

/** `*` stands for any text within a step, `?` for one character, `**` for any steps, and `{a,b}` for either. */
export function compilePatterns(patterns: readonly string[], separator: string): (steps: readonly string[]) => boolean {
  const split = patterns.flatMap(expand).map((pattern) => pattern.normalize("NFC").split(separator));
  return (steps) => split.some((pattern) => matchItems(pattern, steps, (each) => each === "**", matchStep));
}

export function compileGlobs(globs: readonly string[]): (path: string) => boolean {
  const test = compilePatterns(globs, "/");
  return (path) => globs.length > 0 && test(path.normalize("NFC").split("/"));
}

/** The deepest paths that hold all that a glob can match. */
export function findBases(glob: string): string[] {
  return expand(glob).map((each) => {
    const steps = each.split("/");
    const wild = steps.findIndex((step) => /[*?]/.test(step));
    return steps.slice(0, wild < 0 ? undefined : wild).join("/") || ".";
  });
}
