import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { remember } from "../../core/model/collections.js";
import type { Repository } from "./repository.js";
import { askGit, gitBytes } from "./run.js";

export interface Origin {
  commit: string;
  author: string;
  /** ISO 8601, in the author's time zone. */
  date: string;
  subject: string;
}

function toIsoDate(seconds: string, zone: string): string {
  const [, sign = "+", hours = "00", minutes = "00"] = /^([+-])(\d\d)(\d\d)$/.exec(zone) ?? [];
  const offset = Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60;
  return `${new Date((Number(seconds) + offset) * 1000).toISOString().slice(0, 19)}${sign}${hours}:${minutes}`;
}

/** The files of `blame.ignoreRevsFile`, less those that are missing. It is often set globally, and git fails where there is none. */
export async function findIgnoreRevsFiles(repository: Repository): Promise<string[]> {
  const setting = await askGit(repository, ["config", "-z", "--type=path", "--get-all", "blame.ignoreRevsFile"]);
  const files = setting?.split("\0").slice(0, -1) ?? [];
  // An empty value clears the list.
  return files.slice(files.lastIndexOf("") + 1).filter((file) => existsSync(resolve(repository.top, file)));
}

export interface BlameOptions {
  commit?: string;
  contents?: string;
  ignoreRevsFiles: readonly string[];
}

/** The commit behind each line of a file, by line number. A line that is not committed has none. */
export async function blameFile(
  repository: Repository,
  path: string,
  { commit, contents, ignoreRevsFiles }: BlameOptions,
): Promise<Map<number, Origin>> {
  const place = commit !== undefined ? [commit] : contents === undefined ? [] : ["--contents", "-"];
  const ignore = ["--no-ignore-revs-file", ...ignoreRevsFiles.map((file) => `--ignore-revs-file=${file}`)];
  // A diff driver's text would have other line numbers than the file.
  const args = ["blame", "--porcelain", "--encoding=UTF-8", "--no-textconv", ...ignore, ...place, "--", path];
  const output = await gitBytes(repository, args, { input: contents });

  const facts = new Map<string, Map<string, string>>();
  const origins = new Map<number, Origin>();
  // An entry is a header, the commit's facts if this is its first line, and the line itself after a tab.
  for (const entry of output.toString().split(/\n\t[^\n]*\n?/)) {
    const [header = "", ...lines] = entry.split("\n");
    const [id = "", , number] = header.split(" ");
    if (/^0*$/.test(id)) continue;
    const pairs = lines.map((line): [string, string] => [line.split(" ")[0] ?? "", line.slice(line.indexOf(" ") + 1)]);
    const known = remember(facts, id, () => new Map(pairs));
    const get = (key: string): string => known.get(key) ?? "";
    const date = toIsoDate(get("author-time"), get("author-tz"));
    origins.set(Number(number), { commit: id, author: get("author"), date, subject: get("summary") });
  }
  return origins;
}
