import { fstatSync } from "node:fs";
import { reveal } from "../../core/model/wording.js";

// A terminal and the runner of GitHub Actions both take some text for commands, and a prompt may hold such text.

/** `exact` is data, whose bytes a pipe or a file must get. `commands` is meant for the runner. */
export type Form = "report" | "exact" | "commands";

const WORKFLOW_COMMAND = /^[\s\u0085]*::|##\[/m;

/** The runner reads stdout and stderr on two threads, so only time orders them. */
const PAUSE_MS = 200;

function makeFence(): [stop: string, resume: string] {
  const token = crypto.randomUUID();
  return [`::stop-commands::${token}`, `::${token}::`];
}

/** Text for a job's log, in which the runner must not take a line of a prompt for a command. */
export function toLogText(text: string): string {
  return makeFence().join(`\n${text}\n`);
}

/** The runner's pipe cannot be told from any other. */
function mayReachRunner({ fd }: { fd: number }): boolean {
  return process.env.GITHUB_ACTIONS === "true" && !fstatSync(fd).isFile();
}

let isStopped = false;

/** Has the runner take no commands until this process ends. It says so on stderr, to leave stdout as it is. */
function stopCommands(): void {
  if (isStopped) return;
  isStopped = true;
  const pause = (): unknown => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
  const [stop, resume] = makeFence();
  process.stderr.write(`${stop}\n`);
  pause();
  process.once("exit", () => {
    pause();
    process.stderr.write(`${resume}\n`);
  });
}

/** Writes data to stdout. A part may end in the middle of a command. */
export function printExact(text: string, { isPart = false } = {}): void {
  const { stdout } = process;
  if ((isPart || WORKFLOW_COMMAND.test(text)) && mayReachRunner(stdout)) stopCommands();
  stdout.write(stdout.isTTY ? text.replace(/[^\n]+/g, reveal) : text);
}

/** A report has already revealed the escape codes in users' text, and has colours of its own. */
export function printLine(
  stream: NodeJS.WriteStream & { fd: number },
  text: string | undefined,
  form: Form = "report",
): void {
  if (!text) return;
  if (form === "exact") printExact(`${text}\n`);
  else
    stream.write(
      `${form === "report" && WORKFLOW_COMMAND.test(text) && mayReachRunner(stream) ? toLogText(text) : text}\n`,
    );
}
