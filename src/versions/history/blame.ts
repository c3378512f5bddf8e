import { own, remember, unique } from "../../core/model/collections.js";
import type { Span } from "../../core/model/rendered.js";
import { type Rendered, traceOffset } from "../../core/model/rendered.js";
import { joinPath } from "../../formats/common/paths.js";
import { GitContent } from "../../repo/files/content/in-git.js";
import { toGitFiles } from "../../repo/files/git-source.js";
import { blameFile, findIgnoreRevsFiles, type Origin } from "../../repo/git/blame.js";
import { fetchHistory, findNewest } from "../../repo/git/log.js";
import { listCommit } from "../../repo/git/objects.js";
import { findCommit } from "../../repo/git/revisions.js";
import type { Project } from "../../repo/project.js";
import { blameFiltered } from "./blame-filtered.js";
import type { Located } from "./locate.js";

/** All is null but `text` for the blank line between two fragments. The commit's fields are null until there is one. */
export interface BlameLine {
  text: string;
  file: string | null;
  line: number | null;
  fragment: string | null;
  /** The index of the rule that brought the fragment in; null if it is in `base`. */
  rule: number | null;
  /** Set on the lines after the text, each of which stands for a tool. */
  tool?: string;
  commit: string | null;
  author: string | null;
  date: string | null;
  subject: string | null;
}

async function blameFiles(
  project: Project,
  { book, commit, prefix }: Located,
  files: string[],
  staged: boolean,
): Promise<Map<string, Map<number, Origin>>> {
  const repository = { ...project.repository, prefix: prefix ?? project.repository.prefix };
  const tip = commit ?? (await findCommit(repository, "HEAD"));
  if (tip === undefined) return new Map();
  const tree = await listCommit(repository, tip, files);
  const tracked = files.filter((file) => tree.has(file));
  const paths = tracked.map((file) => joinPath(repository.prefix, file));
  await fetchHistory(repository, tip, paths);
  const ignoreRevsFiles = await findIgnoreRevsFiles(repository);
  const origins = new Map<string, Map<number, Origin>>();
  const filtered = await GitContent.of(project.blobs).findFiltered(toGitFiles(tree, repository.prefix, tracked));
  for (const { file, path } of filtered)
    origins.set(file, await blameFiltered(project, tip, path, own(book.sources, file) ?? ""));
  for (const file of tracked.filter((each) => !origins.has(each))) {
    const contents = staged ? own(book.sources, file) : undefined;
    origins.set(
      file,
      await blameFile(repository, joinPath(repository.prefix, file), { commit, contents, ignoreRevsFiles }),
    );
  }
  return origins;
}

/** The source lines that one rendered line is made of, such as the lines of a folded string, or a tag and the string that it prints. */
function listParts(rendered: Rendered, from: number, to: number): Span[] {
  const { text, spans } = rendered;
  const starts = spans.flatMap(({ start, end }) => {
    const at = start < to && end > from ? text.slice(Math.max(start, from), Math.min(end, to)).search(/\S/) : -1;
    return at < 0 ? [] : Math.max(start, from) + at;
  });
  return starts.flatMap((start) => traceOffset(rendered, start) ?? []);
}

/** Traces each line of a render back to its source line, and that to its commit. */
export async function blameRendered(
  project: Project,
  located: Located,
  rendered: Rendered,
  staged: boolean,
): Promise<BlameLine[]> {
  let offset = 0;
  const parts: Span[][] = [];
  const traced = rendered.text.split("\n").map((text) => {
    const span = traceOffset(rendered, offset);
    parts.push(listParts(rendered, offset, offset + text.length));
    offset += text.length + 1;
    const { file = null, line = null, fragment = null, rule = null } = span ?? {};
    return { text, file, line, fragment, rule };
  });
  const tools = (rendered.trace.sections ?? []).flatMap(({ id, tools: offered }) =>
    offered.map(({ name, file, line }) => {
      const { description, parameters } = rendered.tools?.find((tool) => tool.name === name) ?? {};
      return {
        text: `tool ${name}: ${description} ${JSON.stringify(parameters)}`,
        file,
        line,
        fragment: id,
        rule: rendered.spans.find(({ fragment }) => fragment === id)?.rule ?? null,
        tool: name,
      };
    }),
  );
  const lines = [...traced, ...tools];
  const origins = await blameFiles(
    project,
    located,
    unique([...lines, ...parts.flat()].flatMap(({ file }) => file ?? [])),
    staged,
  );
  const newest = new Map<string, Promise<string>>();
  const commitOf = ({ file, line }: Span): string | undefined => origins.get(file)?.get(line)?.commit;
  for (const [at, each] of traced.entries()) {
    const spans = parts[at] ?? [];
    const commits = unique(spans.map(commitOf));
    // The part that changed last speaks for the line.
    const last =
      commits.length < 2 || commits.includes(undefined)
        ? undefined
        : await remember(newest, commits.join(), () => findNewest(project.repository, commits as string[]));
    const part = commits.length < 2 ? spans[0] : spans.find((span) => commitOf(span) === last);
    if (part) Object.assign(each, { file: part.file, line: part.line });
  }
  return lines.map((each) => ({
    ...each,
    commit: null,
    author: null,
    date: null,
    subject: null,
    ...origins.get(each.file ?? "")?.get(each.line ?? 0),
  }));
}
