// The work tree's side of in-git.ts. Git has already run the filters there, and is asked only about a file that looks converted.

import { groupBy } from "../../../core/model/collections.js";
import { fail, PromptbookError } from "../../../core/model/diagnostic.js";
import { joinPath, pathBelow } from "../../../formats/common/paths.js";
import { type Content, decodeText } from "../../../formats/common/text.js";
import { Attributes, type Conversion } from "../../git/attributes.js";
import { type Converted, recode } from "../../git/convert.js";
import { findRepository, requireRepository } from "../../git/repository.js";
import type { Edits } from "../overlay.js";
import { readBytes } from "../write.js";
import { findPlaceholder } from "./placeholders.js";

const EXPANDED_ID = /\$Id: [0-9a-f]{40,64} \$/g;

function findConversions(root: string, files: readonly string[]): [file: string, Conversion][] {
  const repository = files.length > 0 ? findRepository(root) : undefined;
  if (!repository) return [];
  const paths = files.map((file) => joinPath(repository.prefix, file));
  try {
    const found = Attributes.onDisk(repository, paths).find(paths);
    return [...found].map(([path, conversion]) => [pathBelow(repository.prefix, path), conversion]);
  } catch (thrown) {
    // The work tree needs no git. A container may have none, or a `.git` that leads nowhere.
    if (thrown instanceof PromptbookError || (thrown as NodeJS.ErrnoException).code === "ENOENT") return [];
    throw thrown;
  }
}

function recodeAll(
  root: string,
  conversions: [string, Conversion][],
  bytesOf: (file: string) => Buffer,
  toDisk: boolean,
): { file: string; encoding: string; result: Converted }[] {
  return [...groupBy(conversions, ([, { encoding }]) => encoding)].flatMap(([encoding, group]) => {
    if (encoding === undefined) return [];
    const files = group.map(([file]) => file);
    const results = recode(requireRepository(root), files.map(bytesOf), encoding, toDisk);
    return files.map((file, at) => ({ file, encoding, result: results[at] as Converted }));
  });
}

/** Turns what was read from disk into what the same files give in git. Changes `contents`, and returns it. */
export function settleOnDisk(root: string, contents: Map<string, Content>): Map<string, Content> {
  const odd: string[] = [];
  contents.forEach((content, file) => {
    const placeholder = findPlaceholder(content, file);
    if (placeholder) contents.set(file, placeholder);
    else if (typeof content === "string" ? content.includes("$Id: ") : content.code === "bad-encoding") odd.push(file);
  });
  const conversions = findConversions(root, odd);
  const undecoded = conversions.filter(([file]) => typeof contents.get(file) !== "string");
  for (const { file, result } of recodeAll(root, undecoded, (each) => readBytes(root, each) ?? Buffer.alloc(0), false))
    if (typeof result !== "string") contents.set(file, decodeText(result, file));
  for (const [file, { ident }] of conversions) {
    const text = contents.get(file);
    if (ident && typeof text === "string") contents.set(file, text.replace(EXPANDED_ID, "$$Id$$"));
  }
  return contents;
}

/** The bytes to write for those edits whose files have a `working-tree-encoding`. Git would misread UTF-8 there. */
export function encodeForGit(root: string, edits: Edits): Map<string, Buffer> {
  const written = [...edits.keys()].filter((file) => edits.get(file) !== null);
  const toUtf8 = (file: string): Buffer => {
    const isCrlf = /\r\0*\n/.test(readBytes(root, file)?.toString("latin1") ?? "");
    return Buffer.from((edits.get(file) ?? "").replaceAll("\n", isCrlf ? "\r\n" : "\n"));
  };
  return new Map(
    recodeAll(root, findConversions(root, written), toUtf8, true).map(({ file, encoding, result }) => {
      if (typeof result !== "string") return [file, result];
      return fail("bad-encoding", `The text cannot be written in ${encoding}, the file's \`working-tree-encoding\`.`, {
        file,
        fix: "Take that attribute off the file in .gitattributes.",
      });
    }),
  );
}
