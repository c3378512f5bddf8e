import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { makeSnapshotted, SORT } from "./history.js";
import { BOOK, makeFolder } from "./project.js";

export const TOKEN = "test-token";
export const BOT = { login: "github-actions[bot]", type: "Bot" };

/**
 * The part of GitHub's REST API that holds the comments of pull request 7, as a workflow's token sees it.
 * Each of `faults` answers one request of its method, with no status by hanging up. With `done`, the request still takes effect.
 */
export async function startGitHub({ comments = [], readOnly = false, faults = [] } = {}) {
  const writes = [];
  const left = [...faults];
  const forbidden = [403, { message: "Resource not accessible by integration" }];

  async function answer(request) {
    const url = new URL(request.url, api);
    if (request.headers.authorization !== `Bearer ${TOKEN}`) return [401, { message: "Bad credentials" }];
    if (url.pathname === "/user" || (readOnly && request.method !== "GET")) return forbidden;
    const isThread = /^\/(?:repos\/acme\/app|repositories\/1)\/issues\/7\/comments$/.test(url.pathname);
    if (isThread && request.method === "GET") {
      const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), 100);
      const page = Number(url.searchParams.get("page") ?? 1);
      const link = (to, rel) => `<${api}/repositories/1/issues/7/comments?per_page=${size}&page=${to}>; rel="${rel}"`;
      const links = [page > 1 && link(page - 1, "prev"), page * size < comments.length && link(page + 1, "next")];
      return [200, comments.slice((page - 1) * size, page * size), { link: links.filter(Boolean).join(", ") }];
    }
    const { body } = (await json(request)) as any;
    if (body.length > 65_536) return [422, { message: "Validation Failed" }];
    writes.push(request.method);
    if (isThread && request.method === "POST") {
      comments.push({ id: comments.length + 1, body, user: BOT });
      return [201, comments.at(-1)];
    }
    const comment = comments.find(({ id }) => url.pathname === `/repos/acme/app/issues/comments/${id}`);
    return comment && request.method === "PATCH" ? [200, Object.assign(comment, { body })] : [404, {}];
  }

  const server = createServer(async (request, response) => {
    const fault = left[0]?.method === request.method ? left.shift() : undefined;
    const real = fault && !fault.done ? undefined : await answer(request);
    const [status, body, headers] = fault ? [fault.status, { message: fault.message }, fault.headers] : (real as any);
    if (!status) return void response.destroy();
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const api = `http://127.0.0.1:${(server.address() as any).port}`;
  return { api, comments, writes, faults: left };
}

/** What a runner tells a job about pull request 7, or about another event. */
export function makeRunner({ api }, event: object = { pull_request: { number: 7 } }) {
  const runner = makeFolder({ event: JSON.stringify(event), summary: "" });
  const [name] = Object.keys(event);
  const env = {
    GITHUB_ACTIONS: "true",
    GITHUB_API_URL: api,
    GITHUB_BASE_REF: name === "pull_request" ? "main" : "",
    GITHUB_EVENT_NAME: name,
    GITHUB_EVENT_PATH: runner.path("event"),
    GITHUB_REPOSITORY: "acme/app",
    GITHUB_STEP_SUMMARY: runner.path("summary"),
  };
  return { runner, env };
}

/** A clone of a repository with snapshots, on a new branch. */
export function makePullRequest(files: object = BOOK, cwd = ".") {
  const project = makeSnapshotted(files, cwd).clone();
  project.git("switch", "-q", "-c", "topic");
  return project;
}

export function push(project, text, update = true) {
  project.write({ [SORT]: text });
  if (update) project.run("snapshot --update");
  project.commit();
  return project;
}
