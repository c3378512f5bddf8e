import { type Diagnostic, error } from "../../../core/model/diagnostic.js";
import { type Content, legibleText } from "../../../formats/common/text.js";

/** What the well-known filters store in place of a file. A checkout without the filter leaves that in the work tree too. */
const PLACEHOLDERS = [
  {
    filter: "lfs",
    pattern: /^version https:\/\/git-lfs\.github\.com\/spec\/v1\n(?:ext-.*\n)*oid sha256:\w+\nsize \d+\n?$/,
    what: "a Git LFS pointer",
    fix: "Run `git lfs install && git lfs pull`. In a GitHub workflow, give actions/checkout `lfs: true`.",
  },
  {
    filter: "git-crypt",
    pattern: /^(?:\0GITCRYPT\0|GITCRYPT)/,
    what: "encrypted",
    fix: "Run `git-crypt unlock`.",
    binary: true,
  },
  {
    filter: "crypt",
    pattern: /^U2FsdGVkX1[\w+/=\n]{30,}$/,
    what: "encrypted",
    fix: "Set up `transcrypt` in this clone.",
  },
  { filter: "annex", pattern: /^\/annex\/objects\/\S+\n?$/, what: "a git-annex pointer", fix: "Run `git annex get`." },
];

/** Passes over nearly every file at its first characters. */
const MAY_BE_ONE = /^(?:version h|U2Fs|\/annex)/;

/** The size of the file that a Git LFS pointer stands for, or else 0. */
export function readPointerSize(stored: Buffer): number {
  return Number(/^version https:\/\/git-lfs\..*\nsize (\d+)\n/s.exec(stored.toString("latin1", 0, 1024))?.[1] ?? 0);
}

/** An error if this is what a filter stored, and not the file's text. */
export function findPlaceholder(content: Content, file: string): Diagnostic | undefined {
  const isText = typeof content === "string";
  if (isText && !MAY_BE_ONE.test(content)) return undefined;
  const found = PLACEHOLDERS.find(
    ({ pattern, binary = false }) => binary !== isText && pattern.test(legibleText(content)),
  );
  if (!found) return undefined;
  const message = `The file is ${found.what}, because git's filter \`${found.filter}\` has not given its content.`;
  return error("filtered-file", message, { file, line: 1, fix: found.fix });
}
