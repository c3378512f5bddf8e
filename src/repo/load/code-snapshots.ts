import type { Book, CodePrompt, Sample } from "../../core/model/book.js";
import { groupBy, sortBy } from "../../core/model/collections.js";
import { type Message, ROLES, SEPARATOR } from "../../core/model/rendered.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import { joinPath } from "../../formats/common/paths.js";
import { CODE_FOLDER, decodeSnapshot } from "../../formats/snapshot.js";
import type { Source } from "../files/source.js";

function toSample(file: string, text: string): (Sample & { prompt: string }) | undefined {
  const snapshot = decodeSnapshot(text);
  if (!snapshot) return undefined;
  const { prompt, case: label, context, messages: parts } = snapshot;
  const messages = parts.filter((part): part is Message => ROLES.some((role) => role === part.role));
  const extras = parts.slice(messages.length).map(({ role, content }) => [role, parseJsonOr(content, content)]);
  const line = text.split("\n").findIndex((each) => each.startsWith("=== ")) + 2;
  const output = messages.map(({ content }) => content).join(SEPARATOR);
  return { prompt, label, context, output, sent: { ...Object.fromEntries(extras), messages }, file, line };
}

/** Adds the prompts that tests have snapshotted from code. Their golden files are all that we read of them. */
export async function addCodePrompts(book: Book, source: Source): Promise<Book> {
  const entries = await source.list(joinPath(book.settings.snapshotsDir, CODE_FOLDER));
  const contents = await source.read(
    entries
      .filter(({ link }) => link === undefined)
      .map(({ path }) => path)
      .sort(),
  );
  const texts = [...contents].filter((pair): pair is [string, string] => typeof pair[1] === "string");
  const samples = texts.flatMap(([file, text]) => toSample(file, text) ?? []);
  const prompts = [...groupBy(samples, ({ prompt }) => prompt)].map(([name, own]): CodePrompt => {
    const files = own.map(({ file }) => file);
    return {
      kind: "code",
      name: `${CODE_FOLDER}/${name}`,
      book: "",
      file: own[0].file,
      files,
      samples: own,
      fixtures: [],
      errors: [],
    };
  });
  if (prompts.length === 0) return book;
  return {
    ...book,
    prompts: sortBy([...book.prompts, ...prompts], ({ name }) => name),
    sources: { ...book.sources, ...Object.fromEntries(texts) },
  };
}
