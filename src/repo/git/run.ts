import { fail } from "../../core/model/diagnostic.js";
import { gitEnvironment } from "./environment.js";
import type { Repository } from "./repository.js";

export interface GitOptions {
  input?: string | Buffer;
}

export interface GitResult {
  exitCode: number;
  stdout: Buffer;
  stderr: string;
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
    allowConfig: ["promptbook.*", "i18n.commitEncoding"],
    unsafe: { allowUnsafeConfigEnvCount: true, allowAbbreviatedOptions: true },
    // By default it stops listening 50 ms after git exits, which can cut a large output short.
    completion: { onClose: true, onExit: false },
    errors: (_error, { exitCode, stdOut, stdErr }) => {
      // Taken out of its list, or simple-git would copy and decode megabytes for nobody.
      result = { exitCode, stdout: Buffer.concat(stdOut.splice(0)), stderr: Buffer.concat(stdErr).toString().trim() };
      return undefined;
    },
  });
  await client.raw([...args]);
  if (/\bspawn git ENOENT\b/.test(result.stderr))
    fail("git-missing", "Git was not found.", { fix: "Install it, or add it to PATH." });
  return result;
}

export async function gitBytes(repository: Repository, args: readonly string[], options?: GitOptions): Promise<Buffer> {
  const { exitCode, stdout, stderr } = await tryGit(repository, args, options);
  if (exitCode !== 0) fail("git-failed", `\`git ${args.find((word) => !word.startsWith("-"))}\` failed: ${stderr}`);
  return stdout;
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
  return exitCode === 1 ? undefined : fail("git-failed", `\`git ${args[0]}\` failed: ${stderr}`);
}
