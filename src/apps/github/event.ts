import { readFileSync } from "node:fs";
import * as z from "zod";
import { fail } from "../../core/model/diagnostic.js";
import type { Repository } from "../../repo/git/repository.js";
import { findCommit, isShallow, requireMergeBase } from "../../repo/git/revisions.js";
import type { Thread } from "./comment.js";

const repositorySchema = z.object({ full_name: z.string().optional(), fork: z.boolean().optional() });
const headSchema = z.object({ sha: z.string().optional(), repo: repositorySchema.nullish() }).optional();
const eventSchema = z.object({
  pull_request: z.object({ number: z.number(), head: headSchema }).optional(),
  merge_group: z.object({ base_sha: z.string().optional(), base_ref: z.string().optional() }).optional(),
});

/** What started the workflow. */
function readEvent({ GITHUB_EVENT_PATH: file }: NodeJS.ProcessEnv): z.output<typeof eventSchema> {
  if (!file) return {};
  try {
    return eventSchema.parse(JSON.parse(readFileSync(file, "utf8")));
  } catch {
    return fail("bad-usage", `${file} is not the event of a workflow run.`, {
      fix: "Correct or unset GITHUB_EVENT_PATH.",
    });
  }
}

/** A merge queue has no thread to comment on. */
export function findThread(env: NodeJS.ProcessEnv): Thread | undefined {
  const { GITHUB_API_URL: api, GITHUB_REPOSITORY: repository, GITHUB_TOKEN: token } = env;
  const number = readEvent(env).pull_request?.number;
  if (!api || !repository || !token || number === undefined) return undefined;
  return { api: api.replace(/\/$/, ""), repository, number, token };
}

/** A fork's own branches are not from a fork. The repository of one that was deleted is null. */
export function isFromFork(env: NodeJS.ProcessEnv): boolean {
  const repo = readEvent(env).pull_request?.head?.repo;
  if (repo?.full_name === undefined) return repo === null || repo?.fork === true;
  return repo.full_name.toLowerCase() !== env.GITHUB_REPOSITORY?.toLowerCase();
}

export function isMergeQueue(env: NodeJS.ProcessEnv): boolean {
  return readEvent(env).merge_group !== undefined;
}

/** Under `pull_request_target` the checkout is of the base, against which every pull request would seem to change nothing. */
async function requireHead(repository: Repository, sha: string): Promise<void> {
  const head = await findCommit(repository, sha);
  if (head && (await isShallow(repository))) return;
  if (head && (await requireMergeBase(repository, head, "HEAD")) === head) return;
  fail("wrong-checkout", "The checkout does not hold the pull request's commits.", {
    fix: "Start the workflow on `pull_request`, and not on `pull_request_target`.",
  });
}

/** The revision that the pull request, or the merge queue's group, is to be merged into. */
export async function findBase(repository: Repository, env: NodeJS.ProcessEnv): Promise<string> {
  const { pull_request: request, merge_group: group } = readEvent(env);
  if (env.GITHUB_EVENT_NAME === "pull_request_target" && request?.head?.sha)
    await requireHead(repository, request.head.sha);
  const branch = env.GITHUB_BASE_REF || group?.base_ref?.replace(/^refs\/heads\//, "");
  return (
    group?.base_sha ||
    (branch && `origin/${branch}`) ||
    fail("bad-usage", "This is not the workflow run of a pull request or a merge queue.", {
      fix: "Name what to compare with, as in --base origin/main.",
    })
  );
}
