import { posix } from "node:path";
import { sortBy, unique } from "../../core/model/collections.js";
import { type Diagnostic, error, PromptbookError } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { confinePath, dirName, isWithin, joinPath, pathBelow } from "../../formats/common/paths.js";
import type { Content } from "../../formats/common/text.js";
import type { Skip, Source } from "./source.js";

export interface Listed {
  /** Where it appears. */
  path: string;
  /** Where its content is: the same, unless links lead there. */
  file: string;
  /** The link or the prompt file that points to it, if it was not found by walking the book. */
  via?: string;
  problem?: Diagnostic;
  oid?: string;
}

/** The one hidden folder that holds prompts: where Prompd installs packages. */
const PACKAGE_CACHE = /(?<=^|\/)\.prompd\/cache\//;

function refuseLink(link: string, target: string, reason: string): Diagnostic {
  const details = { file: link, line: 1, fix: "Point it, by a relative path, at a file in the project." };
  return error("bad-link", `The link to ${target} ${reason}.`, details);
}

/** Lists the files at or below `path`, in order. Links are followed the same way in every source, and never out of the project. */
export async function listFiles(source: Source, path: string, skip?: Skip): Promise<Listed[]> {
  let links = 0;

  async function follow(shown: string, real: string, chain: string[]): Promise<Listed[]> {
    const found: Listed[] = [];
    for (const entry of await source.list(real, skip)) {
      if (entry.link === undefined && chain.length === 0) {
        found.push({ path: entry.path, file: entry.path, oid: entry.oid });
        continue;
      }
      const isBelow = isWithin(real, entry.path);
      const path = isBelow ? joinPath(shown, pathBelow(real, entry.path)) : shown;
      if (entry.link === undefined) {
        found.push({ path, file: entry.path, via: chain[0] });
        continue;
      }
      const target = confinePath(dirName(entry.path), entry.link);
      let reason = "leads nowhere";
      let files: Listed[] = [];
      if (target === undefined) reason = "leaves the project";
      else if (chain.includes(entry.path) || chain.length >= LIMITS.linkDepth || ++links > LIMITS.links) {
        reason = "goes round in a circle, or through too many links";
      } else {
        files = await follow(path, isBelow ? target : joinPath(target, pathBelow(entry.path, real)), [
          ...chain,
          entry.path,
        ]);
        if (!isBelow) reason = "";
      }
      const dead = files.length === 0 && reason !== "";
      if (dead) found.push({ path, file: entry.path, problem: refuseLink(entry.path, entry.link, reason) });
      for (const file of files) found.push(file);
    }
    return found;
  }

  return sortBy(await follow(path, path, []), (listed) => listed.path);
}

/**
 * Reads listed files, by their `path`. A file that another merely points to is refused if it is hidden or ignored by
 * git: a stranger's pull request could otherwise print `.env` into a CI log.
 */
export async function readFiles(source: Source, files: readonly Listed[]): Promise<Map<string, Content>> {
  if (files.every(({ via, problem }) => via === undefined && !problem))
    return source.read(files.map(({ file }) => file));
  const pointers = unique(files.flatMap(({ file, via }) => (via === undefined ? [] : [file, via])));
  const ignored = await source.findIgnored?.(pointers);

  const findProblem = ({ file, via, problem }: Listed): Diagnostic | undefined => {
    if (problem || via === undefined) return problem;
    const hidden = /(?:^|\/)\.(?!\.\/)/.test(posix.relative(`/${dirName(via)}`, `/${file}`).replace(PACKAGE_CACHE, ""));
    if (!hidden && !(ignored?.has(file) && !ignored.has(via))) return undefined;
    const details = { file: via, line: 1, fix: "Copy the text into a file that is committed with the book." };
    return error("private-file", `This points to ${file}, which is ${hidden ? "hidden" : "ignored by git"}.`, details);
  };

  const contents = await source.read(unique(files.flatMap((listed) => (findProblem(listed) ? [] : listed.file))));
  return new Map(files.map((listed) => [listed.path, findProblem(listed) ?? contents.get(listed.file) ?? ""]));
}

/** The text of a file, if there is one. No link leads out of the project. */
export async function readIfThere(source: Source, path: string): Promise<string | undefined> {
  const content = (await readFiles(source, await listFiles(source, path, () => true))).get(path);
  if (typeof content === "object") throw new PromptbookError([content]);
  return content;
}
