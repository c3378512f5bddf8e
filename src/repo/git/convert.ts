// Has git convert files as it does on checkout: through a filter, or to another encoding. One batch is one process.

import { randomUUID } from "node:crypto";
import { splitBatch } from "./blobs.js";
import { readSettings } from "./config.js";
import type { Repository } from "./repository.js";
import { type GitResult, gitSync, type SyncOptions, tryGitSync } from "./run.js";
import { inScratchTree } from "./scratch.js";

export interface StoredFile {
  oid: string;
  /** From the top of the repository. */
  path: string;
}

/** The bytes, or what git said when it failed. */
export type Converted = Buffer | string;

/** As many files as git got through. */
function checkOut(
  repository: Repository,
  settings: readonly string[],
  files: readonly StoredFile[],
  options: SyncOptions,
): GitResult & { outputs: Buffer[] } {
  // The size in git's usual header is that before the conversion, so a mark of our own parts the files.
  const mark = randomUUID();
  const args = [...settings.flatMap((setting) => ["-c", setting]), "cat-file", "--filters", `--batch=${mark}`];
  const input = files.map(({ oid, path }) => `${oid} ${path.replaceAll("\n", " ")}\n`).join("");
  const result = tryGitSync(repository, args, { ...options, input });
  const parts = result.stdout.toString("latin1").split(`${mark}\n`).slice(1);
  const whole = result.exitCode === 0 ? parts : parts.slice(0, -1);
  return { ...result, outputs: whole.map((part) => Buffer.from(part.slice(0, -1), "latin1")) };
}

/** A command may be relative to the real work tree, and may ask git about it. */
const GO_BACK = 'cd "$PROMPTBOOK_TOP" || exit; GIT_WORK_TREE=$PROMPTBOOK_TOP; unset GIT_INDEX_FILE; ';

/**
 * Attributes only name a filter. Its command comes from the user's git config, so a stranger's commit cannot bring one.
 * Undefined if the config has none, in which case git leaves the files as they are stored.
 */
export function smudge(repository: Repository, filter: string, files: readonly StoredFile[]): Converted[] | undefined {
  const defined = readSettings(repository, "^filter\\.");
  const commands = ["smudge", "process"].map((kind) => `filter.${filter}.${kind}`).filter((key) => defined.get(key));
  if (commands.length === 0) return undefined;
  // Unless it is required, git answers a filter's failure with the stored bytes.
  const settings = [...commands.map((key) => `${key}=${GO_BACK}${defined.get(key)}`), `filter.${filter}.required=true`];
  const attributes = `* filter=${filter} -text -ident -working-tree-encoding\n`;

  return inScratchTree(repository, [[".gitattributes", attributes]], ({ cwd, env }) => {
    const options = { cwd, env: { ...env, PROMPTBOOK_TOP: repository.top } };
    let done: Converted[] = [];
    while (done.length < files.length) {
      const { exitCode, stderr, outputs } = checkOut(repository, settings, files.slice(done.length), options);
      done = [...done, ...outputs];
      if (exitCode !== 0 || outputs.length === 0) done.push(stderr.replaceAll(GO_BACK, ""));
    }
    return done;
  });
}

/** Between UTF-8 and a `working-tree-encoding`. Git knows more encodings than Node does, and has its own rules for byte-order marks. */
export function recode(
  repository: Repository,
  texts: readonly Buffer[],
  encoding: string,
  toDisk: boolean,
): Converted[] {
  const attributes = `* working-tree-encoding=${encoding} -text -ident -filter\n`;
  const files = texts.map((bytes, at) => [`texts/${at}`, bytes] as const);
  const result = inScratchTree(repository, [[".gitattributes", attributes], ...files], ({ cwd, env }) => {
    // The blobs go into the scratch folder, and not into the repository.
    const options = { cwd, env: { ...env, GIT_OBJECT_DIRECTORY: cwd, LC_ALL: "C" } };
    const args = ["hash-object", "-w", ...(toDisk ? ["--no-filters"] : []), "--stdin-paths"];
    const stored = tryGitSync(repository, args, { ...options, input: files.map(([path]) => `${path}\n`).join("") });
    if (stored.exitCode !== 0) return stored.stderr;
    const oids = String(stored.stdout).trim().split("\n");
    if (!toDisk)
      return splitBatch(gitSync(repository, ["cat-file", "--batch"], { ...options, input: stored.stdout }), oids);
    const blobs = oids.map((oid) => ({ oid, path: "text" }));
    const { exitCode, stderr, outputs } = checkOut(repository, [], blobs, options);
    // Git says that it cannot encode a text, and then goes on as if it had.
    return exitCode !== 0 || /^error:/m.test(stderr) ? stderr : outputs;
  });
  if (typeof result !== "string") return result;
  return texts.length === 1 ? [result] : texts.flatMap((bytes) => recode(repository, [bytes], encoding, toDisk));
}
