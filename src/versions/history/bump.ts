import semver from "semver";
import type { Book, Prompt } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { fail } from "../../core/model/diagnostic.js";
import { setFrontMatter, setValue } from "../../formats/common/edit.js";
import { hasFrontMatter } from "../../formats/common/front-matter.js";
import { joinPath } from "../../formats/common/paths.js";
import type { Edits } from "../../repo/files/overlay.js";
import { findAddedLines } from "../../repo/git/log.js";
import type { Project } from "../../repo/project.js";

export type Level = "major" | "minor" | "patch";

function raise(version: string, level: Level, used: ReadonlySet<string>): string | undefined {
  let next = semver.valid(version) ?? (/^v?\d+(?:\.\d+)?$/.test(version) ? semver.coerce(version)?.version : undefined);
  do next = (next && semver.inc(next, level)) ?? undefined;
  while (next !== undefined && used.has(next));
  return next && (version.startsWith("v") ? `v${next}` : next);
}

/** After a rollback the next number may have been used already, and must not come to mean two things. */
async function findUsed({ repository }: Project, file: string): Promise<Set<string>> {
  const lines = await findAddedLines(repository, joinPath(repository.prefix, file), "version");
  return new Set(lines.flatMap((line) => /^["']?version["']?:\s*["']?v?([\w.+-]+)/.exec(line)?.[1] ?? []));
}

/** The edits that raise these prompts' declared versions. */
export async function planBump(
  project: Project,
  { head, work }: { head: Book; work: Book },
  prompts: readonly Prompt[],
  level: Level,
): Promise<Edits> {
  const edits = new Map<string, string>();
  for (const { name, file, version } of prompts) {
    const committed = head.prompts.find((prompt) => prompt.name === name);
    const used = committed ? await findUsed(project, committed.file) : new Set<string>();
    // Raised by hand, or by a run that was killed before it could commit.
    if (committed?.version !== undefined && raise(committed.version, level, used) === version) continue;
    const next = version && raise(version, level, used);
    if (!next) {
      const problem =
        version === undefined
          ? "declares no version"
          : `has the version \`${version}\`, which is not MAJOR.MINOR.PATCH`;
      fail("bad-version", `\`${name}\` ${problem}.`, {
        file,
        line: 1,
        fix: "Write `version: 1.0.0`, or leave out --bump.",
      });
    }
    edits.set(file, (hasFrontMatter(file) ? setFrontMatter : setValue)(own(work.sources, file) ?? "", "version", next));
  }
  return edits;
}
