import { type Book, isInCode } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { countNewlines } from "../../core/model/rendered.js";
import { fragmentsOf } from "../../core/model/traits.js";
import { languageOfFile } from "../../formats/source-code/index.js";
import { kindOf } from "../kinds/index.js";
import type { Check, Flaw } from "./finding.js";

export const bannedText: Check = {
  codes: ["banned-text"],
  run({ book, prompts }) {
    return [...new Set(prompts.flatMap((prompt) => kindOf(prompt).listWritten()))].flatMap(
      ({ body, file, line, flat }) =>
        book.settings.lint.banned.flatMap((banned) => {
          const pattern = new RegExp(banned.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gi");
          return findLines(body, pattern).map(({ below }): Flaw => {
            const fix = "Reword it, or take it off `lint.banned` in promptbook.json.";
            return {
              code: "banned-text",
              message: `\`${banned}\` is banned.`,
              file,
              line: line + (flat ? 0 : below),
              fix,
            };
          });
        }),
    );
  },
};

function findLines(text: string, pattern: RegExp): { match: string; below: number }[] {
  let [from, below] = [0, 0];
  return Array.from(text.matchAll(pattern), ({ 0: match, index }) => {
    below += countNewlines(text, from, index);
    from = index;
    return { match, below };
  });
}

/** Only shapes that their issuers make unmistakable, since this check stops commits. */
const SECRETS: [string, RegExp][] = [
  ["an Anthropic API key", /\bsk-ant-[\w-]{32,}/g],
  ["an OpenAI API key", /\bsk-(?!ant-)(?:(?:proj|svcacct|admin)-[\w-]{32,}|[A-Za-z\d]{32,})/g],
  ["an AWS access key", /\b(?:AKIA|ASIA)[A-Z\d]{16}\b/g],
  ["a GitHub token", /\b(?:gh[pousr]_[A-Za-z\d]{36,}|github_pat_\w{50,})/g],
  ["a Google API key", /\bAIza[\w-]{35}/g],
  ["a Hugging Face token", /\bhf_[A-Za-z\d]{34,}/g],
  ["a Slack token", /\bxox[abprs]-\d{6,}-[\w-]{10,}/g],
  ["a Stripe key", /\b[rs]k_live_[A-Za-z\d]{20,}/g],
  ["a private key", /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----/g],
  ["a password in a URL", /:\/\/[^\s:/@]{1,64}:(?=[^\s@]{0,64}\d)[^\s:/@${}<>]{12,64}@/g],
];
/** One pass tells that a file has none, as nearly all do. */
const ANY_SECRET = new RegExp(SECRETS.map(([, { source }]) => source).join("|"));
const STAND_IN = /example|your|x{6}|0{8}/i;

/** Of source code, only the prompts are ours to check. */
function isInPrompt({ prompts }: Book, file: string, text: string): boolean {
  if (!languageOfFile(file)) return true;
  const users = prompts.filter((prompt) => prompt.files.includes(file));
  return users.some((prompt) => !isInCode(prompt) || fragmentsOf(prompt).some(({ body }) => body.includes(text)));
}

export const secrets: Check = {
  codes: ["likely-secret"],
  run: ({ book, files }) =>
    files
      .filter((file) => ANY_SECRET.test(own(book.sources, file) ?? ""))
      .flatMap((file) =>
        SECRETS.flatMap(([what, pattern]) =>
          findLines(own(book.sources, file) ?? "", pattern)
            .filter(({ match }) => !STAND_IN.test(match) && isInPrompt(book, file, match))
            // The text itself stays out of the message, which goes into logs and comments.
            .map(({ below }): Flaw => {
              const fix = "Remove it, and revoke it if it was ever committed. If it is made up, put EXAMPLE in it.";
              return { code: "likely-secret", message: `This looks like ${what}.`, file, line: below + 1, fix };
            }),
        ),
      ),
};
