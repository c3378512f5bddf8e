import { existsSync } from "node:fs";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { expect, test } from "vitest";
import { layOut } from "../../../src/apps/viewer/server/blocks.js";
import { appendToJson } from "../../../src/formats/common/edit.js";
import { loadBook, resolve } from "../../../src/sdk/index.js";
import { awkwardText } from "../../support/arbitraries.js";
import { makeSnapshotted, PERSONA } from "../../support/history.js";
import { BOOK, makeFolder, makeRepo } from "../../support/project.js";
import { startViewer } from "../../support/viewer.js";

async function connect(project) {
  const url = await startViewer(project);
  const send = (path, body?, headers = {}): Promise<any> =>
    new Promise((done, reject) => {
      const options = {
        path,
        method: body ? "POST" : "GET",
        headers: { authorization: `Bearer ${url.searchParams.get("token")}`, ...headers },
      };
      request(url, options, async (response) =>
        done({ status: response.statusCode, headers: response.headers, body: await text(response) }),
      )
        .on("error", reject)
        .end(body && JSON.stringify(body));
    });
  return { url, send, api: async (name, input) => JSON.parse((await send(`/api/${name}`, input)).body) };
}

test("only its own page, with this launch's token, is answered", async () => {
  const project = makeRepo();
  const [{ url, send }, other] = [await connect(project), await connect(project)];
  expect(url.hostname).toBe("127.0.0.1");
  expect((await send("/api/overview", {}, { origin: url.origin })).status).toBe(200);
  for (const [headers, status] of [
    [{ authorization: "" }, 401],
    [{ authorization: `Bearer ${other.url.searchParams.get("token")}` }, 401],
    [{ origin: other.url.origin }, 403],
    [{ origin: "null" }, 403],
    [{ host: `localhost.example.com:${url.port}` }, 403],
  ])
    expect(await send("/api/overview", {}, headers)).toMatchObject({
      status,
      body: expect.not.stringContaining("reply"),
    });

  const home = await send("/");
  expect(home.headers["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(home.body).not.toContain(url.searchParams.get("token"));
  for (const path of ["/../cli/cli.js", "/%2e%2e/.sources", "/api/overview", "/constructor"])
    expect((await send(path)).status).toBe(404);
  expect((await send("/api/render", { prompt: 1 })).status).toBe(400);
  expect(project.json(`view --port ${url.port}`).error.code).toBe("bad-port");
  expect(makeFolder().json("view").error.code).toBe("no-prompts");
});

test("it reads and writes the book's files, and no others", async () => {
  const outside = makeFolder({ "secret.md": "Secret" });
  const project = makeRepo({
    ...BOOK,
    ".env": "Secret",
    "app.js": "Secret",
    "prompts/fragments/link.md": { link: outside.path("secret.md") },
  });
  project.write({ ".promptbook": { link: outside.dir } });
  const { api } = await connect(project);
  for (const file of [
    ".env",
    "app.js",
    ".git/config",
    "../x",
    outside.path("secret.md"),
    "prompts/fragments/link.md",
    "__proto__",
  ]) {
    for (const route of ["file", "preview", "saveText"])
      expect(await api(route, { file, text: "Mine", stamp: "", page: 0 })).toMatchObject({
        diagnostics: [{ code: "unknown-file" }],
      });
  }
  const { textHash } = await api("render", { prompt: "reply" });
  expect(await api("comment", { prompt: "reply", start: 0, end: 3, textHash, comment: "Hi" })).toMatchObject({
    diagnostics: [{ code: "bad-link" }],
  });
  expect(outside.tree()).toEqual({ "secret.md": "Secret" });
});

test("a change that was not the one shown is not accepted", async () => {
  const project = makeSnapshotted().edit(PERSONA, "friendly", "kind");
  const { api } = await connect(project);
  const [{ accepts: ids }] = (await api("review", {})).changes;
  const { stamp } = await api("file", { file: PERSONA });
  await api("saveText", { file: PERSONA, stamp, text: "You are rude." });
  expect(await api("accept", { ids, earlier: [] })).toMatchObject({ diagnostics: [{ code: "superseded" }] });
  expect(project.git("status", "--porcelain", "__snapshots__")).toBe("");
});

test("no script runs", async () => {
  const project = makeRepo({
    "prompts/c/p/prompt.yaml": 'id: p\nname: P\ndescription: D\ntools: [t]\nuserMessageTemplate: "Got {{script:t}}"',
    "prompts/c/p/tools/t/tool.yaml": "script: s.cjs\nexecution: { trigger: always }",
    "prompts/c/p/tools/t/s.cjs": 'require("fs").writeFileSync("ran", "")',
  });
  expect(JSON.stringify(await (await connect(project)).api("render", { prompt: "p" }))).toContain("Got ");
  expect(existsSync(project.path("prompts/c/p/tools/t/ran"))).toBe(false);
});

test("a damaged or newer file of comments is an error, and stays as it is", () => {
  for (const [content, code] of [
    ["{", "bad-json"],
    ['{"formatVersion": 2}', "newer-format"],
    ['{"formatVersion": 1, "annotations": [{}]}', "missing-key"],
  ]) {
    const project = makeFolder({ ...BOOK, ".promptbook/annotations.json": content });
    expect(project.json("annotations clear").error).toMatchObject({
      code,
      file: ".promptbook/annotations.json",
      line: 1,
    });
    expect(project.read(".promptbook/annotations.json")).toBe(content);
  }
});

test("blocks show every word of a render, at its own offset", async () => {
  const files = {
    "fragments/a.md": "${x}\n${y} a",
    "fragments/b.md": "---\nrole: user\n---\n${y}",
    "fragments/c.md": "${x}",
    "rules/p.yaml": "base: [c, a, b]",
  };
  const book = await loadBook(makeFolder(files).dir);
  const property = fc.property(awkwardText, awkwardText, (x, y) => {
    const rendered = resolve(book, "p", { x, y });
    const pieces = layOut(book.prompts[0], rendered).messages.flatMap(({ blocks }) =>
      blocks.flatMap((block) => block.pieces),
    );
    for (const piece of pieces) expect(rendered.text.startsWith(piece.text, piece.start)).toBe(true);
    expect(
      pieces
        .map((piece) => piece.text)
        .join("")
        .replace(/\s/g, ""),
    ).toBe(rendered.text.replace(/\s/g, ""));
  });
  fc.assert(property);
});

test("an item is added to a registry in any layout", () => {
  const item = fc.record({ id: fc.string(), items: fc.array(awkwardText) });
  const property = fc.property(
    fc.array(item, { maxLength: 2 }),
    item,
    fc.constantFrom(0, 2, "\t"),
    (items, added, indent) => {
      const spell = (list) => JSON.stringify({ registry: { s: { items: list, after: 1 } } }, null, indent);
      const result = appendToJson(spell(items), ["s", "items"], added);
      expect(items.length > 0 ? result : JSON.stringify(JSON.parse(result), null, indent)).toBe(
        spell([...items, added]),
      );
    },
  );
  fc.assert(property);
});
