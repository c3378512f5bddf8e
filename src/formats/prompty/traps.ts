// What Prompty's own engines make of a file, where its author hardly expects it.

import type { Diagnostic } from "../../core/model/diagnostic.js";
import { warning } from "../../core/model/diagnostic.js";
import { countNewlines } from "../../core/model/rendered.js";
import type { Whole } from "../sources/whole.js";
import { type PromptyFile, recordAt } from "./file.js";

interface Trap {
  in: "head" | "body";
  version?: 1 | 2;
  pattern: RegExp;
  /** Given what the pattern found. */
  say(found: string): [message: string, fix: string];
}

const TRAPS: Trap[] = [
  {
    in: "head",
    version: 1,
    pattern: /---|\+\+\+/,
    say: (found) => [
      `Prompty 1 ends the front matter at this \`${found}\`, and sends the rest of it as text.`,
      "Reword it.",
    ],
  },
  {
    in: "head",
    version: 1,
    pattern: /\$\{(?:ENV|FILE):/,
    say: (found) => [
      `prompty 0.1.50 refuses \`${found}\` in capitals. Older and newer versions take it.`,
      `Write ${found.toLowerCase()}`,
    ],
  },
  {
    in: "head",
    version: 2,
    pattern: /^(?:inputSchema|outputSchema|sample)(?=:)/m,
    say: (found) => [
      `Prompty 2 ignores \`${found}\`.`,
      `Move it to \`${found === "outputSchema" ? "outputs" : "inputs"}\`.`,
    ],
  },
  {
    in: "body",
    pattern: /^# +(?:System|User|Assistant):(?=[ \t]*$)/m,
    say: (found) => [
      `\`${found}\` is not sent as a heading. It starts a new message.`,
      "For a heading, drop the colon. For a role, drop the `#`.",
    ],
  },
  {
    in: "body",
    pattern: /^!\[thread\](?=[ \t]*$)/m,
    say: () => [
      "`![thread]` is of the 1.0 betas, which put earlier messages there. Versions 0.1 and 2 send it as text.",
      "Print an input of kind `thread`.",
    ],
  },
];

export function findTraps(parsed: PromptyFile, { turns }: Whole): Diagnostic[] {
  const inserts =
    turns?.by === "lines" ? Object.keys(recordAt(turns.inserts)).filter((name) => /^\w+$/.test(name)) : [];
  const looped: Trap = {
    in: "body",
    pattern: new RegExp(`\\{%-? *for [\\w, ]{1,200} in (?:${inserts.join("|") || "(?!)"})\\b`),
    say: () => [
      "The template sees only a marker for this input, so the application loops over that marker's letters.",
      "Print the input, and leave out the loop.",
    ],
  };
  return [...TRAPS, looped].flatMap(({ in: half, version = parsed.version, pattern, say }) => {
    const { text = "", line = 1 } = parsed[half] ?? {};
    const match = version === parsed.version && pattern.exec(text);
    if (!match) return [];
    const [message, fix] = say(match[0]);
    return warning("engine-trap", message, {
      file: parsed.source.file,
      line: line + countNewlines(text, 0, match.index),
      fix,
    });
  });
}
