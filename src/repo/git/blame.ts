import { remember } from "../../core/model/collections.js";
import { fail } from "../../core/model/diagnostic.js";
import type { Repository } from "./repository.js";
import { tryGit } from "./run.js";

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

/** The commit behind each line of a file, by line number. A line that is not committed has none. */
export async function blameFile(
  repository: Repository,
  path: string,
  { commit, contents }: { commit?: string; contents?: string } = {},
): Promise<Map<number, Origin>> {
  const place = commit !== undefined ? [commit] : contents === undefined ? [] : ["--contents", "-"];
  const args = ["blame", "--porcelain", "--encoding=UTF-8", ...place, "--", path];
  const { exitCode, stdout, stderr } = await tryGit(repository, args, { input: contents });
  if (exitCode !== 0) fail("git-failed", `\`git blame\` failed: ${stderr}`);

  const facts = new Map<string, Map<string, string>>();
  const origins = new Map<number, Origin>();
  // An entry is a header, the commit's facts if this is its first line, and the line itself after a tab.
  for (const entry of stdout.toString().split(/\n\t[^\n]*\n?/)) {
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
