import { setTimeout as sleep } from "node:timers/promises";

const TIMEOUT_MS = 20_000;
const ATTEMPTS = 4;
/** Of all waits together. A job that waits is a job that is paid for. */
const MAX_WAIT_SECONDS = 180;

export interface Api {
  /** Such as https://api.github.com, with no slash at the end. */
  api: string;
  token: string;
}

export interface Answer {
  body: string;
  headers: Headers;
}

export type Reason = "outage" | "rate-limit" | "token" | "permission" | "other";

/** Holds only our own words: an error from `fetch` can quote the header that holds the token. */
export class ApiFailure extends Error {
  readonly reason: Reason;
  /** How long GitHub wants to be left alone, in seconds. */
  readonly wait: number;

  constructor(reason: Reason, status?: number, wait = 0) {
    super(status === undefined ? "GitHub gave no usable answer" : `GitHub answered ${status}`);
    this.reason = reason;
    this.wait = wait;
  }
}

/** In the order of GitHub's "Best practices for using the REST API". Undefined if the headers name no time. */
function readWait(headers: Headers): number | undefined {
  // By GitHub's clock, which ours may not match.
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  const after = headers.get("retry-after");
  const reset = headers.get("x-ratelimit-remaining") === "0" ? headers.get("x-ratelimit-reset") : null;
  const waits = [Number(after ?? NaN), (Date.parse(after ?? "") - now) / 1000, Number(reset ?? NaN) - now / 1000];
  return waits.find(Number.isFinite);
}

function explain(status: number, { body, headers }: Answer): ApiFailure {
  const wait = readWait(headers);
  if (status >= 500 || status === 408) return new ApiFailure("outage", status, wait);
  if (status === 429 || (status === 403 && (wait !== undefined || /rate limit/i.test(body))))
    return new ApiFailure("rate-limit", status, wait ?? 60);
  if (status === 401) return new ApiFailure("token", status);
  return new ApiFailure(status === 403 || status === 404 ? "permission" : "other", status);
}

export async function call({ token }: Api, method: string, url: string, payload?: object): Promise<Answer> {
  const lose = (): never => {
    throw new ApiFailure("outage");
  };
  const response = await fetch(url, {
    method,
    headers: {
      accept: "application/vnd.github+json",
      authorization: `Bearer ${token}`,
      "content-type": "application/json",
      "user-agent": "git-promptbook",
      "x-github-api-version": "2022-11-28",
    },
    body: payload && JSON.stringify(payload),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(lose);
  const answer = { body: await response.text().catch(lose), headers: response.headers };
  if (response.ok) return answer;
  throw explain(response.status, answer);
}

export function isPassing(thrown: unknown): thrown is ApiFailure {
  return thrown instanceof ApiFailure && (thrown.reason === "outage" || thrown.reason === "rate-limit");
}

/** Starts the whole of `work` again, and not its last request: a write that was answered with 502 may have been made. */
export async function retry<T>(work: () => Promise<T>): Promise<T> {
  for (let attempt = 1, waited = 0; ; attempt++) {
    try {
      return await work();
    } catch (thrown) {
      if (!isPassing(thrown) || attempt === ATTEMPTS) throw thrown;
      const wait = Math.max(thrown.wait, 2 ** (attempt - 1));
      waited += wait;
      if (waited > MAX_WAIT_SECONDS) throw thrown;
      await sleep(wait * 1000);
    }
  }
}
