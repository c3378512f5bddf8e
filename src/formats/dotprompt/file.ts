import type { Diagnostic } from "../../core/model/diagnostic.js";
import { PromptbookError, warning } from "../../core/model/diagnostic.js";
// Tells a `.prompt` file's front matter from its template.
import type { DataFile } from "../common/data-file.js";
import { parseYaml } from "../common/data-file.js";
import { type Split, splitFrontMatter } from "../syntax/front-matter.js";

export interface DotpromptFile {
  frontMatter?: DataFile;
  body: Split["body"];
  traps: Diagnostic[];
}

const OWN_KEY = /^(?:model|config|input|output|tools|toolDefs|name|description|metadata|variant):/m;

export function isPartial(path: string): boolean {
  return /(?:^|\/)_[^/]*$/.test(path);
}

function skipComments(text: string): number {
  const line = /[ \t]*(?:#[^\n]*)?\n/y;
  let end = 0;
  while (line.test(text)) end = line.lastIndex;
  return end;
}

/** Below comments, only keys of the format's own tell front matter from Markdown's headings and rules. */
function findFrontMatter(text: string): Split {
  const start = skipComments(text);
  const split = text.startsWith("---", start) ? splitFrontMatter(text, start) : undefined;
  return split?.head && (start === 0 || OWN_KEY.test(split.head.text)) ? split : { body: { text, line: 1 } };
}

export function hasOwnKeys(text: string): boolean {
  return OWN_KEY.test(findFrontMatter(text).head?.text ?? "");
}

function parseHead({ text, line }: Split["body"], file: string): DataFile {
  try {
    return parseYaml(text, file, { firstLine: line });
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError)) throw thrown;
    const effect = " The application would log that, and send the front matter as text.";
    throw new PromptbookError(
      thrown.diagnostics.map((each) => (each.code === "bad-yaml" ? { ...each, message: each.message + effect } : each)),
    );
  }
}

export function parseDotprompt(text: string, file: string): DotpromptFile {
  const { head, body } = findFrontMatter(text);
  const trap = (what: string, fix: string): Diagnostic[] => [
    warning("engine-trap", `${what}, so dotprompt 1.1 sends the whole file as text, and reads no settings.`, {
      file,
      line: 1,
      fix,
    }),
  ];
  if (!head) {
    const isOpen = /^---[ \t]*\n/.test(text) && OWN_KEY.test(text);
    return {
      body,
      traps: isOpen ? trap("The front matter never ends", "End it with a line that holds only `---`.") : [],
    };
  }
  const traps =
    head.line > 2
      ? trap("Something stands above the front matter", "Move it below the first `---`.")
      : head.text.trim() === ""
        ? trap("The front matter is empty", "Remove its two lines.")
        : body.text === "" && !text.endsWith("\n")
          ? trap("No line break follows the front matter", "Add one.")
          : [];
  return { frontMatter: parseHead(head, file), body: { ...body, text: body.text.trimEnd() }, traps };
}
