import * as z from "zod";
import { type Diagnostic, warning } from "../../core/model/diagnostic.js";
import { type Api, ApiFailure, call, isPassing, type Reason, retry } from "./api.js";

const MAX_PAGES = 100;

export interface Thread extends Api {
  /** `owner/name`. */
  repository: string;
  number: number;
}

export type Posted = "created" | "updated" | "unchanged" | "none";

const userSchema = z.object({ login: z.string(), type: z.string() });
const commentsSchema = z.array(z.object({ id: z.number(), body: z.string().nullish(), user: userSchema.nullish() }));
type Comment = z.output<typeof commentsSchema>[number];

/** A workflow's token belongs to a bot, and may not ask who it is. A personal one may. */
async function findLogin(thread: Thread): Promise<string | undefined> {
  try {
    return userSchema.parse(JSON.parse((await call(thread, "GET", `${thread.api}/user`)).body)).login;
  } catch (thrown) {
    // Taking a person for a bot would miss their comment, and start a second.
    if (isPassing(thrown)) throw thrown;
    return undefined;
  }
}

/** Anyone can post the marker, so the comment must be ours as well. */
async function findComment(thread: Thread, first: string, marker: string): Promise<Comment | undefined> {
  const login = await findLogin(thread);
  const isOurs = ({ body, user }: Comment): boolean =>
    body?.startsWith(marker) === true && (login === undefined ? user?.type === "Bot" : user?.login === login);
  let url: string | undefined = first;
  // The token goes only to the API that it is for, wherever a link may point.
  for (let page = 0; url?.startsWith(`${thread.api}/`) && page < MAX_PAGES; page++) {
    const response = await call(thread, "GET", url);
    const found = commentsSchema.parse(JSON.parse(response.body)).find(isOurs);
    if (found) return found;
    url = /<([^>]+)>;\s*rel="next"/.exec(response.headers.get("link") ?? "")?.[1];
  }
  return undefined;
}

async function writeComment(thread: Thread, marker: string, text: string, wanted: boolean): Promise<Posted> {
  const issues = `${thread.api}/repos/${thread.repository}/issues`;
  const body = `${marker}\n${text}`;
  const existing = await findComment(thread, `${issues}/${thread.number}/comments?per_page=100`, marker);
  if (existing ? existing.body === body : !wanted) return existing ? "unchanged" : "none";
  if (existing) await call(thread, "PATCH", `${issues}/comments/${existing.id}`, { body });
  else await call(thread, "POST", `${issues}/${thread.number}/comments`, { body });
  return existing ? "updated" : "created";
}

const FIXES: Record<Reason, string> = {
  outage: "GitHub is failing or out of reach, and several tries made no difference. Run the job again later.",
  "rate-limit": "The token is over GitHub's rate limit. Run the job again later.",
  token: "GitHub does not accept the token in GITHUB_TOKEN. Check that it has not expired.",
  permission:
    "That is usual for a pull request from a fork. Otherwise, check that the job has `pull-requests: write`, and that the conversation is not locked.",
  other: "Check GITHUB_API_URL, and run the job again.",
};

/** Keeps one comment, known by `marker`, up to date. Unless it is `wanted`, none is started. A failure is a warning. */
export async function keepComment(
  thread: Thread,
  marker: string,
  text: string,
  wanted: boolean,
): Promise<Posted | Diagnostic> {
  try {
    return await retry(() => writeComment(thread, marker, text, wanted));
  } catch (thrown) {
    const { message, reason } = thrown instanceof ApiFailure ? thrown : new ApiFailure("other");
    return warning("comment-failed", `The report is in the job summary only: ${message}.`, { fix: FIXES[reason] });
  }
}
