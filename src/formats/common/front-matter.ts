import { fail } from "../../core/model/diagnostic.js";
import { countNewlines } from "../../core/model/rendered.js";
import { type DataFile, parseYaml } from "./data-file.js";

export interface MarkdownFile {
  frontMatter: DataFile;
  /** Trimmed. */
  body: string;
  /** The line on which `body` starts. */
  line: number;
}

export function parseMarkdown(text: string, file: string): MarkdownFile {
  const lineAt = (offset: number): number => 1 + countNewlines(text, 0, offset);
  let frontMatter: DataFile = {
    file,
    data: {},
    written: {},
    lineOf: () => 1,
    placeText: () => ({ line: 1 }),
    rangeOf: () => undefined,
  };
  let bodyStart = 0;

  const opening = /^\s*---[ \t]*(?:\n|$)/.exec(text);
  if (opening) {
    const start = opening[0].length;
    const closing = /^---[ \t]*$/m.exec(text.slice(start));
    if (!closing) {
      fail("unclosed-front-matter", "The front matter that starts here never ends.", {
        file,
        line: lineAt(text.indexOf("---")),
        fix: "End it with a line that holds only `---`.",
      });
    }
    frontMatter = parseYaml(text.slice(start, start + closing.index), file, { firstLine: lineAt(start) });
    bodyStart = start + closing.index + closing[0].length;
  }

  const body = text.slice(bodyStart).trimStart();
  return { frontMatter, body: body.trimEnd(), line: lineAt(text.length - body.length) };
}

/** Whether a file's name says that it is a prompt with its settings in front matter. */
export function hasFrontMatter(path: string): boolean {
  return /\.(?:prompd|prmd)$/i.test(path);
}
