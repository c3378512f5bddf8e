import type { Settings, SourceEntry } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import { compileGlobs, compilePatterns } from "../common/glob.js";
import { joinPath } from "../common/paths.js";

/** Below the snapshots folder, and so out of the application's package. */
export const ATTACHMENTS = { fixtures: "@fixtures", overrides: "@overrides" } as const;

export function attachmentsFolder({ snapshotsDir }: Settings, kind: keyof typeof ATTACHMENTS): string {
  return joinPath(snapshotsDir, ATTACHMENTS[kind]);
}

interface Matcher {
  hasFile(path: string): boolean;
  hasKey(keys: readonly (string | number)[]): boolean;
}

const matchers = new WeakMap<SourceEntry, Matcher>();

export function matcherOf(entry: SourceEntry): Matcher {
  return remember(matchers, entry, () => {
    const [includes, excludes] = [compileGlobs(entry.files), compileGlobs(entry.exclude ?? [])];
    const test = compilePatterns(entry.keys ?? [], ".");
    return {
      hasFile: (path) => includes(path) && !excludes(path),
      // A key may hold dots itself.
      hasKey: (keys) => test(keys.map((key) => String(key).normalize("NFC"))) || test(keys.join(".").split(".")),
    };
  });
}
