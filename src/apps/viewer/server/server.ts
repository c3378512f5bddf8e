import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { own } from "../../../core/model/collections.js";
import { error, explainThrown, fail, PromptbookError, Refusal } from "../../../core/model/diagnostic.js";
import { LIMITS } from "../../../core/model/limits.js";
import { parseJsonOr } from "../../../core/render/params/convert.js";
import { PACKAGE } from "../../../repo/package.js";
import type { LiveProject } from "./live.js";
import { ROUTES } from "./routes.js";

const ASSETS: Record<string, [file: string, type: string]> = {
  "/": ["index.html", "text/html"],
  "/main.js": ["main.js", "text/javascript"],
  "/style.css": ["style.css", "text/css"],
  "/icon.svg": ["icon.svg", "image/svg+xml"],
};

const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

type Reply = [status: number, type: string, body: string | Buffer];

const toJson = (status: number, value: unknown): Reply => [status, "application/json", JSON.stringify(value ?? null)];
const deny = (status: number, code: string, message: string, fix?: string): Reply =>
  toJson(status, { diagnostics: [error(code, message, { fix })] });

function hasToken({ headers }: IncomingMessage, token: string): boolean {
  const [given, wanted] = [Buffer.from(headers.authorization ?? ""), Buffer.from(`Bearer ${token}`)];
  return given.length === wanted.length && timingSafeEqual(given, wanted);
}

async function answer(live: LiveProject, token: string, request: IncomingMessage): Promise<Reply> {
  const { host = "", origin = `http://${host}`, "content-length": length } = request.headers;
  // Another site can point a name of its own at this address, or post to it. Any port will do, for a forwarded one.
  if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(host) || origin !== `http://${host}`)
    return deny(403, "foreign-request", "This request does not come from the viewer's own page.");

  const [path = ""] = (request.url ?? "").split("?");
  const asset = request.method === "GET" ? own(ASSETS, path) : undefined;
  if (asset) return [200, asset[1], readFileSync(new URL(`dist/page/${asset[0]}`, PACKAGE))];
  if (!path.startsWith("/api/")) return deny(404, "not-found", "There is nothing here.");
  if (!hasToken(request, token))
    return deny(
      401,
      "bad-token",
      "This page has no key to the viewer.",
      "Open the address that `promptbook view` printed.",
    );
  const route = request.method === "POST" ? own(ROUTES, path.slice("/api/".length)) : undefined;
  if (!route) return deny(404, "not-found", "There is nothing here.");
  if (!(Number(length) <= 2 * LIMITS.fileBytes)) return deny(413, "too-large", "The request is too large.");
  return toJson(200, await route.call(live, parseJsonOr(await text(request), undefined)));
}

export async function serve(live: LiveProject, port: number): Promise<{ url: string; close(): void }> {
  const token = randomBytes(24).toString("base64url");
  const server = createServer(async (request, response) => {
    const [status, type, body] = await answer(live, token, request).catch((thrown) =>
      toJson(thrown instanceof Refusal ? 409 : thrown instanceof PromptbookError ? 400 : 500, {
        diagnostics: explainThrown(thrown, Boolean(process.env.PROMPTBOOK_DEBUG)),
      }),
    );
    response.writeHead(status, { ...HEADERS, "content-type": `${type}; charset=utf-8` }).end(body);
  });
  await once(server.listen(port, "127.0.0.1"), "listening").catch(({ code }) =>
    fail("bad-port", `Port ${port} cannot be used (${code}).`, { fix: "Choose another, or leave --port out." }),
  );
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    close: () => server.close().closeAllConnections(),
  };
}
