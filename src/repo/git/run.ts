import { spawnSync } from "node:child_process";
import { fail } from "../../core/model/diagnostic.js";
import { gitEnvironment } from "./environment.js";
import type { Repository } from "./repository.js";

export const FETCH_AGAIN = "Run this again when the remote can be reached. What it fetches then is kept.";

export interface GitOptions {
  input?: string | Buffer;
}

export interface GitResult {
  exitCode: number;
  stdout: Buffer;
  stderr: string;
}

function failWithoutGit(): never {
  return fail("git-missing", "Git was not found.", { fix: "Install it, or add it to PATH." });
}

function failInGit(args: readonly string[], stderr: string): never {
  if (/\bpromisor remote\b/.test(stderr)) {
    const message = `This partial clone lacks objects that could not be fetched.\n${stderr.split("\n")[0]}`;
    fail("missing-object", message, { fix: FETCH_AGAIN });
  }
  return fail("git-failed", `\`git ${args.find((word) => /^\w[\w-]*$/.test(word))}\` failed: ${stderr}`);
}

/** Runs git and reports how it went. Arguments never pass through a shell. */
export async function tryGit(
  repository: Repository,
  args: readonly string[],
  { input }: GitOptions = {},
): Promise<GitResult> {
  const { simpleGit } = await import("simple-git");
  let result: GitResult = { exitCode: -1, stdout: Buffer.alloc(0), stderr: "" };
  const client = simpleGit({
    baseDir: repository.top,
    input: () => input,
    // simple-git strips those of git's variables that are not named here.
    allowEnvironment: Object.keys(gitEnvironment(repository)),
    allowConfig: ["promptbook.*", "i18n.commitEncoding", "fetch.negotiationAlgorithm", "diff.orderFile"],
    unsafe: { allowUnsafeConfigEnvCount: true, allowAbbreviatedOptions: true },
    // By default it stops listening 50 ms after git exits, which can cut a large output short.
    completion: { onClose: true, onExit: false },
    errors: (_error, { exitCode, stdOut, stdErr }) => {
      // Taken out of its list, or simple-git would copy and decode megabytes for nobody.
      result = { exitCode, stdout: Buffer.concat(stdOut.splice(0)), stderr: Buffer.concat(stdErr).toString().trim() };
      return undefined;
    },
  });
  // It also sleeps 50 ms after a command that prints nothing, in case output is late. None can come after the stream's end.
  client.outputHandler((_command, _stdout, stderr) => stderr.once("end", () => stderr.emit("data", Buffer.alloc(0))));
  await client.raw([...args]);
  if (/\bspawn git ENOENT\b/.test(result.stderr)) failWithoutGit();
  return result;
}

export interface SyncOptions extends GitOptions {
  /** Further variables. */
  env?: Record<string, string>;
  cwd?: string;
}

/** For what few repositories need, in the midst of writing files or with variables of its own. simple-git can do neither. */
export function tryGitSync(
  repository: Repository,
  args: readonly string[],
  { input, env, cwd = repository.top }: SyncOptions = {},
): GitResult {
  const options = { cwd, input, env: { ...gitEnvironment(repository), ...env }, maxBuffer: 2 ** 30, windowsHide: true };
  const { status, stdout, stderr, error } = spawnSync("git", args, options);
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === "ENOENT") failWithoutGit();
  // A git that fails may not have read all its input.
  if (error && code !== "EPIPE") throw error;
  return { exitCode: status ?? -1, stdout, stderr: stderr.toString().trim() };
}

/** `allow` is an exit code that is no failure. */
export function gitSync(
  repository: Repository,
  args: readonly string[],
  options: SyncOptions & { allow?: number } = {},
): Buffer {
  const { exitCode, stdout, stderr } = tryGitSync(repository, args, options);
  return exitCode === 0 || exitCode === options.allow ? stdout : failInGit(args, stderr);
}

export async function gitBytes(repository: Repository, args: readonly string[], options?: GitOptions): Promise<Buffer> {
  const { exitCode, stdout, stderr } = await tryGit(repository, args, options);
  return exitCode === 0 ? stdout : failInGit(args, stderr);
}

/** Output as text, without the final newline. */
export async function git(repository: Repository, args: readonly string[], options?: GitOptions): Promise<string> {
  return (await gitBytes(repository, args, options)).toString().replace(/\n$/, "");
}

/** The records of a command that was given `-z`. */
export async function gitRecords(
  repository: Repository,
  args: readonly string[],
  options?: GitOptions,
): Promise<string[]> {
  return (await gitBytes(repository, args, options)).toString().split("\0").filter(Boolean);
}

/** A pathspec that means this path and nothing else, whatever characters it holds. */
export function literal(path: string): string {
  return path === "." ? "." : `:(literal)${path}`;
}

/** Asks git a question. Undefined is its plain "no": anything worse, such as an unsafe owner, throws. */
export async function askGit(
  repository: Repository,
  args: readonly string[],
  options?: GitOptions,
): Promise<string | undefined> {
  const { exitCode, stdout, stderr } = await tryGit(repository, args, options);
  if (exitCode === 0) return stdout.toString().trim();
  return exitCode === 1 ? undefined : failInGit(args, stderr);
}
