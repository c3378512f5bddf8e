import * as z from "zod";
import type { Book, Case } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import type { DataFile } from "../../formats/common/data-file.js";
import { parseDataFile } from "../../formats/common/json.js";
import { optional, text, validate } from "../../formats/common/validate.js";

// What a fixture says for `eval` and `run`. The offline commands do not read it, so a fault here stops none of them.

export function parseFixture({ sources }: Book, { file, origin, row }: Case): DataFile {
  const content = file !== undefined && origin === "fixture" && row === undefined ? own(sources, file) : undefined;
  return parseDataFile(content ?? "{}", file ?? ".json");
}

export const inputSchema = z.object({ input: optional(text) });

export function readInput(book: Book, item: Case): string | undefined {
  return validate(inputSchema, parseFixture(book, item), "input: Where is my order?").input;
}
