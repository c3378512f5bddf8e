import type { Book, Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { isWithin, joinPath } from "../../formats/common/paths.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { findNamed } from "../../formats/index.js";
import type { Commit } from "../../repo/git/log.js";
import { gatesFolder } from "../../repo/load/gates.js";
import { USUAL_PROMPTS_DIRS } from "../../repo/load/settings.js";
import type { Project } from "../../repo/project.js";
import { mayDifferBefore, type PromptState } from "./prompt-state.js";
import { findEntry, listSourcePaths } from "./sources.js";
import { Timeline } from "./timeline.js";
import { Tracker } from "./tracker.js";

/** A prompt, and the book around it. */
export interface Found {
  book: Book;
  prompt: Prompt;
}

/** A commit in which what a prompt sends changed. */
export interface Version {
  commit: Commit;
  now: PromptState;
  /** In the first parent. */
  before?: PromptState;
  /** What names it: its hash, unless an older version has that one and differs. Null if the prompt was removed. */
  hash: string | null;
  /** Reads the whole book, in this commit or in its first parent. */
  load(side: "now" | "before"): Promise<Found | undefined>;
}

/**
 * Walks from the newest commit back, and reads a book only where a commit's changes could matter. Like git, at a merge
 * it follows only a parent that has the same prompt if there is one, so a change that the merge threw away is no version.
 */
async function walk(timeline: Timeline, tracker: Tracker, start: PromptState, limit: number): Promise<Version[]> {
  const versions: Version[] = [];
  const waiting = new Map<string, PromptState>();
  const [newest] = timeline.commits;
  if (newest) waiting.set(newest.commit, await tracker.find(newest.commit, start));

  for (const commit of timeline.commits) {
    // An older version may have the same hash as one of these, which then needs another name.
    const isEnough = versions.length >= limit && versions.slice(0, limit).every(({ now }) => now.hash === now.identity);
    if (isEnough || tracker.lacking.size > 0) break;
    const now = waiting.get(commit.commit);
    if (!now) continue;
    waiting.delete(commit.commit);

    let parents: [string, PromptState][] = [];
    let unchanged = commit.parents.length === 0 && now.identity === null;
    for (const parent of commit.parents) {
      const isSame = parents.length === 0 && !mayDifferBefore(commit.changes, now, timeline.blobs, tracker.isNamed);
      const earlier = isSame ? now : await tracker.find(parent, now, commit);
      unchanged = earlier.identity === now.identity;
      parents = [...(unchanged ? [] : parents), [parent, earlier]];
      if (unchanged) break;
    }
    // A project that was moved here has parents, in a place that the timeline does not cover yet.
    if (commit.parents.length === 0) await tracker.findFormerPlaces(commit, now);
    for (const [parent, earlier] of parents) if (!waiting.has(parent)) waiting.set(parent, earlier);
    if (unchanged) continue;

    const [parent = "", before] = parents[0] ?? [];
    const load: Version["load"] = async (side) => {
      const [id, state] = side === "now" ? [commit.commit, now] : [parent, before];
      const book = state?.prompt && (await tracker.read(id, state, { queries: [state.prompt.name] }));
      const prompt = book?.prompts.find(({ name }) => name === state?.prompt?.name);
      // Of an application's other prompts, the timeline has only some.
      const diagnostics = (state?.entry ? prompt?.errors : book?.diagnostics) ?? [];
      return book && prompt && { book: { ...book, diagnostics }, prompt };
    };
    versions.push({ commit, now, before, hash: now.hash, load });
  }
  return versions;
}

/** A hash leaves out some of what is sent (see `identifyPrompt`), and stays with the version that had it first. */
function settleHashes(versions: readonly Version[]): Version[] {
  const first = new Map(versions.map(({ now }) => [now.hash, now.identity]));
  return versions.map((each) =>
    first.get(each.hash) === each.now.identity ? each : { ...each, hash: each.now.identity },
  );
}

export interface Search {
  /** The commit to start from. */
  tip: string;
  /** The book as the user sees it now, and their name for the prompt. It need not be in that book. */
  book: Book;
  query: string;
  prompt?: Prompt;
  limit?: number;
}

/** A prompt's versions, newest first. The git processes are a few, and a few more each time that it was moved. */
export async function listVersions(project: Project, { tip, book, query, prompt, limit }: Search): Promise<Version[]> {
  const { prefix } = project.repository;
  const folders = [...USUAL_PROMPTS_DIRS, book.settings.promptsDir].flatMap((folder) => [folder, gatesFolder(folder)]);
  const outside = prompt?.files.filter((file) => !folders.some((folder) => isWithin(folder, file))) ?? [];
  let paths = unique([CONFIG_FILE, ...folders, ...outside, ...listSourcePaths(book.settings, prompt)]).map((path) =>
    joinPath(prefix, path),
  );
  const entry = findEntry(book.settings, prompt);
  const key = prompt?.key ?? (!prompt || entry?.keys ? /#(.*)/s.exec(query)?.[1] : undefined);
  const start = { prefix, query: prompt?.name ?? query, prompt, entry, key, hash: null, identity: null };
  const isNamed = findNamed(book.settings).has;

  for (;;) {
    const timeline = await Timeline.load(project, tip, paths, isNamed);
    const tracker = new Tracker(project, timeline, paths, isNamed);
    const versions = await walk(timeline, tracker, start, limit ?? Number.POSITIVE_INFINITY);
    if (tracker.lacking.size === 0) return settleHashes(versions).slice(0, limit);
    paths = [...paths, ...tracker.lacking];
  }
}
