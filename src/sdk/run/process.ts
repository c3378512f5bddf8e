import { spawn } from "node:child_process";

const MAX_OUTPUT_BYTES = 1024 * 1024;
/** All else is withheld, so that no key reaches a script whatever its name. */
const PASSED = /^(?:PATH|PATHEXT|HOME|USERPROFILE|SYSTEMROOT|COMSPEC|TMPDIR|TEMP|TMP|TZ|LANG|LC_\w+)$/i;

export interface Command {
  program: string;
  args: string[];
  /** `program` is a line for the shell. */
  shell?: boolean;
  cwd: string;
  env?: Readonly<Record<string, string>>;
  input: string;
  timeout: number;
  signal?: AbortSignal;
}

/** `problem` completes "The script …", and is absent on success. */
export function execute({
  program,
  args,
  shell,
  cwd,
  env,
  input,
  timeout,
  signal,
}: Command): Promise<{ stdout: string; problem?: string }> {
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => PASSED.test(name)));
  const isGroup = process.platform !== "win32";
  const child = spawn(program, args, { cwd, shell, env: { ...inherited, ...env }, detached: isGroup });
  const output = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const textOf = (stream: keyof typeof output): string => Buffer.concat(output[stream]).toString();

  return new Promise((resolve) => {
    const finish = (problem?: string): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
      try {
        // With all that it has started.
        if (child.pid !== undefined) process.kill(isGroup ? -child.pid : child.pid, "SIGKILL");
      } catch {
        // It has ended by itself.
      }
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
      resolve({ stdout: textOf("stdout"), problem });
    };
    const abort = (): void => finish("was interrupted");
    const timer = setTimeout(() => finish(`did not end within ${timeout} ms`), timeout);
    signal?.addEventListener("abort", abort);
    let bytes = 0;
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].on("data", (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes > MAX_OUTPUT_BYTES) finish("wrote more than 1 MiB");
        else output[stream].push(chunk);
      });
    }
    child.on("error", (thrown: NodeJS.ErrnoException) =>
      finish(`could not be started with ${program} (${thrown.code})`),
    );
    child.on("close", (code) =>
      finish(
        code === 0 ? undefined : `exited with ${code}: ${(textOf("stderr") || textOf("stdout")).trim().slice(-800)}`,
      ),
    );
    // A script need not read its input.
    child.stdin.on("error", () => {}).end(input);
    if (signal?.aborted) abort();
  });
}
