import fc from "fast-check";
import { expect, test } from "vitest";
import { parseYaml } from "../../src/formats/common/data-file.js";
import { parseMarkdown } from "../../src/formats/common/front-matter.js";
import { decodeText } from "../../src/formats/common/text.js";
import { decodeSnapshot, encodeSnapshot } from "../../src/formats/snapshot.js";
import { snapshotPath } from "../../src/review/snapshot/paths.js";
import { awkwardText, messages } from "../support/arbitraries.js";

const value = fc.oneof(awkwardText, fc.integer(), fc.array(awkwardText, { maxLength: 2 }));
const snapshot = fc.record({
  prompt: awkwardText,
  case: awkwardText,
  context: fc.dictionary(awkwardText, value, { maxKeys: 2 }),
  messages,
});

// A decoder that gets every snapshot back proves that no two share a file.
test("a snapshot comes back whole from its file, even after git turns its line endings into CRLF", () => {
  fc.assert(
    fc.property(snapshot, fc.constantFrom("\n", "\r\n"), (original, ending) => {
      const bytes = Buffer.from(encodeSnapshot(original).replaceAll("\n", ending));
      expect(decodeSnapshot(decodeText(bytes, "file") as string)).toEqual(original);
    }),
    { numRuns: 3000 },
  );
});

test("different renders never collide", () => {
  const seen = new Map();
  for (const sample of fc.sample(messages, 20_000)) {
    const bytes = Buffer.from(encodeSnapshot({ prompt: "p", case: "c", context: {}, messages: sample })).toString(
      "latin1",
    );
    expect(seen.get(bytes) ?? JSON.stringify(sample)).toBe(JSON.stringify(sample));
    seen.set(bytes, JSON.stringify(sample));
  }
  expect(seen.size).toBeGreaterThan(10_000);
});

test("names stay inside the folder, are valid on Windows, and never share a path", () => {
  const piece = fc.constantFrom(
    "..",
    ".",
    "/",
    "\\",
    "con",
    "NUL",
    ":",
    "%",
    "%2F",
    " ",
    "a",
    ".txt",
    "é".repeat(70),
    "\n",
  );
  const name = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(""));
  const seen = new Map();
  for (const pair of fc.sample(fc.tuple(name, name), 10_000)) {
    const path = snapshotPath("s", ...pair);
    const bad = path
      .split("/")
      .filter((part) => /^$|^\.|[. ]$|[<>:"\\|?*\n]|^(con|nul)(\.|$)/i.test(part) || Buffer.byteLength(part) > 255);
    expect([path.startsWith("s/"), bad, seen.get(path) ?? pair]).toEqual([true, [], pair]);
    seen.set(path, pair);
  }
});

test("front matter reads as the YAML parser reads it", () => {
  const word = fc.constantFrom(
    "id",
    "a-b.c/d",
    "True",
    "null",
    "nullx",
    "1",
    "e5",
    "a b",
    "a #b",
    "a:",
    "~",
    "",
    "constructor",
  );
  const attempt = (read) => {
    try {
      return read().data;
    } catch (thrown) {
      return thrown.code;
    }
  };
  const property = fc.property(fc.array(fc.tuple(word, word), { maxLength: 2 }), (pairs) => {
    const text = pairs.map((pair) => `${pair.join(": ")}\n`).join("");
    expect(attempt(() => parseMarkdown(`---\n${text}---\n`, "f").frontMatter)).toEqual(
      attempt(() => parseYaml(text, "f")),
    );
  });
  fc.assert(property, { numRuns: 1000 });
});
