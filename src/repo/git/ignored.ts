import { groupBy } from "../../core/model/collections.js";
import { type Diagnostic, Refusal, warning } from "../../core/model/diagnostic.js";
import { count, listSome } from "../../core/model/wording.js";
import { joinPath, pathBelow } from "../../formats/common/paths.js";
import type { Repository } from "./repository.js";
import { askGit } from "./run.js";

/** A warning for each rule that keeps some of these project paths out of every commit. A tracked file is never ignored. */
export async function warnOfIgnored(repository: Repository, paths: readonly string[]): Promise<Diagnostic[]> {
  if (paths.length === 0) return [];
  const input = paths.map((path) => `./${joinPath(repository.prefix, path)}\0`).join("");
  const output = (await askGit(repository, ["check-ignore", "--verbose", "--stdin", "-z"], { input })) ?? "";
  const matches = [...output.matchAll(/([^\0]*)\0(\d+)\0([^\0]*)\0(?:\.\/)?([^\0]*)\0/g)]
    .map(([, source, line, pattern = "", path = ""]) => ({
      source,
      line,
      pattern,
      file: pathBelow(repository.prefix, path),
    }))
    .filter(({ pattern }) => !pattern.startsWith("!"));

  return [...groupBy(matches, ({ source, line }) => `${source}:${line}`)].map(([place, group]) => {
    const [{ pattern, file }] = group;
    const files = listSome(
      group.map((each) => each.file),
      3,
    );
    const message = `Git ignores ${count(group.length, "file")} of the book, which no commit will hold: ${files}.`;
    // An exception cannot reach into a folder that is ignored itself.
    const exception = `!${file.includes("/") ? `${file.split("/")[0]}/**` : file}`;
    const fix = `Narrow the rule \`${pattern}\` at ${place}${
      pattern.startsWith("*.") ? `, or add the line \`${exception}\` to the project's .gitignore` : ""
    }.`;
    return warning("ignored-file", message, { file, fix });
  });
}

export async function requireNotIgnored(repository: Repository, paths: readonly string[]): Promise<void> {
  const found = await warnOfIgnored(repository, paths);
  if (found.length > 0) throw new Refusal(found.map((each) => ({ ...each, severity: "error" })));
}
