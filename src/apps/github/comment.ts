import * as z from "zod";

const TIMEOUT_MS = 20_000;
const MAX_PAGES = 100;

export interface Thread {
  /** Such as https://api.github.com, with no slash at the end. */
  api: string;
  /** `owner/name`. */
  repository: string;
  number: number;
  token: string;
}

export type Posted = "created" | "updated" | "unchanged" | "none";

const userSchema = z.object({ login: z.string(), type: z.string() });
const commentsSchema = z.array(z.object({ id: z.number(), body: z.string().nullish(), user: userSchema.nullish() }));
type Comment = z.output<typeof commentsSchema>[number];

async function call({ token }: Thread, method: string, url: string, body?: object): Promise<Response> {
  const response = await fetch(url, {
    method,
    headers: {
      accept: "application/vnd.github+json",
      authorization: `Bearer ${token}`,
      "content-type": "application/json",
      "user-agent": "git-promptbook",
      "x-github-api-version": "2022-11-28",
    },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (response.ok) return response;
  await response.body?.cancel();
  throw new Error(`GitHub answered ${response.status}`);
}

/** A workflow's token belongs to a bot, and may not ask who it is. A personal one may. */
async function findLogin(thread: Thread): Promise<string | undefined> {
  try {
    return userSchema.parse(await (await call(thread, "GET", `${thread.api}/user`)).json()).login;
  } catch {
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
    const found = commentsSchema.parse(await response.json()).find(isOurs);
    if (found) return found;
    url = /<([^>]+)>;\s*rel="next"/.exec(response.headers.get("link") ?? "")?.[1];
  }
  return undefined;
}

/** Keeps one comment, known by `marker`, up to date. Unless it is `wanted`, none is started. */
export async function keepComment(thread: Thread, marker: string, text: string, wanted: boolean): Promise<Posted> {
  const issues = `${thread.api}/repos/${thread.repository}/issues`;
  const body = `${marker}\n${text}`;
  const existing = await findComment(thread, `${issues}/${thread.number}/comments?per_page=100`, marker);
  if (existing ? existing.body === body : !wanted) return existing ? "unchanged" : "none";
  const response = existing
    ? await call(thread, "PATCH", `${issues}/comments/${existing.id}`, { body })
    : await call(thread, "POST", `${issues}/${thread.number}/comments`, { body });
  await response.body?.cancel();
  return existing ? "updated" : "created";
}
