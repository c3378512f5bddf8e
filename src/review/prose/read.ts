// Reads both sides of the changed files, as far as they are text.
import { type Diagnostic, PromptbookError } from "../../core/model/diagnostic.js";
import { asWindows1252, type Content, legibleText } from "../../formats/common/text.js";
import { findReasonInPath } from "../../formats/source-code/evidence/places.js";
import type { Revision } from "../../repo/discovery/revision.js";
import type { OtherProse, Sides } from "../diff/result.js";
import { describeUnread } from "./places.js";
import type { ChangedFile } from "./prose.js";

const BINARY =
  /\.(?:png|jpe?g|gif|webp|ico|icns|pdf|zip|gz|tgz|jar|wasm|woff2?|ttf|otf|mp[34]|mov|webm|wav|parquet|pkl|npy|onnx|bin|so|dylib|dll|exe|db|sqlite|xlsx?|docx?|pptx?|lockb)$/i;

async function readThere({ source }: Revision, paths: readonly string[]): Promise<Map<string, Content>> {
  const entries = await Promise.all(paths.map((path) => source.list(path, () => true)));
  return source.read(
    paths.filter((path, at) => entries[at]?.some((entry) => entry.path === path && entry.link === undefined)),
  );
}

/** Tests and recordings are read only to say where their prose changed, so a partial clone may lack them. */
async function readSide(revision: Revision, paths: readonly string[]): Promise<Map<string, Content>> {
  try {
    return await readThere(revision, paths);
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError) || thrown.code !== "missing-object") throw thrown;
    return readThere(
      revision,
      paths.filter((path) => !findReasonInPath(path)),
    );
  }
}

/** Text in a legacy encoding has no control characters. */
const isBinary = (problem: Diagnostic): boolean =>
  problem.code === "bad-encoding" && /(?![\t\n\r\f])\p{Cc}/u.test(legibleText(problem).slice(0, 8000));

const toText = (content: Content | undefined): string | undefined =>
  typeof content === "object" ? (asWindows1252(content) ?? legibleText(content)) : content;

/** `unreadable` are the files of text that could be made out only in part, or not at all. */
export async function readChangedFiles(
  revisions: Sides<Revision>,
  changed: readonly string[],
): Promise<{
  contents: Sides<Map<string, Content>>;
  files: Map<string, ChangedFile>;
  unreadable: OtherProse["unparsed"];
}> {
  const paths = changed.filter((file) => !BINARY.test(file));
  const [before, after] = await Promise.all([readSide(revisions.before, paths), readSide(revisions.after, paths)]);
  const [files, unreadable] = [new Map<string, ChangedFile>(), [] as OtherProse["unparsed"]];
  for (const file of paths) {
    const problem = [after.get(file), before.get(file)].find((each) => typeof each === "object");
    if (problem && isBinary(problem)) continue;
    files.set(file, { file, texts: { before: toText(before.get(file)), after: toText(after.get(file)) } });
    if (problem && !findReasonInPath(file)) unreadable.push({ file, ...describeUnread(problem) });
  }
  return { contents: { before, after }, files, unreadable };
}
