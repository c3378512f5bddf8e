import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export const TOKEN = "test-token";
export const BOT = { login: "github-actions[bot]", type: "Bot" };

/** The part of GitHub's REST API that holds the comments of pull request 7, as a workflow's token sees it. */
export async function startGitHub({ comments = [], readOnly = false } = {}) {
  const writes = [];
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
    const [status, body, headers] = (await answer(request)) as any;
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const api = `http://127.0.0.1:${(server.address() as any).port}`;
  return { api, comments, writes };
}
