import { APICallError, RetryError, ToolChoiceViolationError } from "ai";
import { error, PromptbookError, Refusal } from "../../core/model/diagnostic.js";
import { shorten } from "../../core/model/wording.js";

/** A run could not go on. In a chain, `details.steps` holds those that it finished. */
export class RunError extends PromptbookError {
  override readonly name: string = "RunError";
}

/** The reply is not the JSON that the prompt asks for. */
export class OutputParseError extends Refusal {
  override readonly name: string = "OutputParseError";
  readonly raw: string;

  constructor(reason: string, raw: string) {
    super([error("bad-output", reason, { fix: `The reply was: ${shorten(raw, 2000)}` })]);
    this.raw = raw;
    this.details = { raw };
  }
}

/** A server may quote the key that it was sent, and a URL may hold a password. */
function redact(text: string): string {
  const keys = Object.entries(process.env).flatMap(([name, value = ""]) =>
    /KEY|TOKEN|SECRET/i.test(name) && value.trim().length >= 6 ? value.trim() : [],
  );
  return keys
    .reduce((rest, key) => rest.replaceAll(key, "[key]"), text)
    .replace(/\bsk-[\w*-]{6,}|(?<=Bearer )\S+|(?<=\/\/)[^/@\s]+(?=@)/g, "[key]");
}

export function stop(code: string, message: string, fix?: string): never {
  throw new RunError([error(code, shorten(redact(message), 1000), { fix })]);
}

/** Why the whole run was aborted. */
export function stopFor({ reason }: AbortSignal): never {
  if (reason?.name === "TimeoutError") stop("deadline", "The run's deadline has passed.", "Allow it longer.");
  return stop("interrupted", "The run was interrupted.");
}

/** `AbortSignal.timeout` will not do: inside `AbortSignal.any`, Node 20 can collect it before it fires. Nor does it keep Node alive. */
export function limitTime(
  outer: AbortSignal | undefined,
  milliseconds = 2 ** 31 - 1,
): { signal: AbortSignal; release(): void } {
  const controller = new AbortController();
  const follow = (): void => controller.abort(outer?.reason);
  const timer = setTimeout(
    () => controller.abort(new DOMException("Time is up.", "TimeoutError")),
    Math.min(milliseconds, 2 ** 31 - 1),
  );
  if (outer?.aborted) follow();
  outer?.addEventListener("abort", follow);
  const release = (): void => {
    clearTimeout(timer);
    outer?.removeEventListener("abort", follow);
  };
  return { signal: controller.signal, release };
}

/** Gives up on work that does not heed the signal. */
export async function race<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  let abort = (): void => {};
  const aborted = new Promise<never>((_, reject) => {
    abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
  });
  try {
    return await Promise.race([work, aborted]);
  } finally {
    signal.removeEventListener("abort", abort);
  }
}

/** Only our own error is thrown, since the SDK's holds the request. */
export function stopForModel(thrown: unknown, streaming: boolean): never {
  const cause = RetryError.isInstance(thrown) ? thrown.lastError : thrown;
  if (cause instanceof PromptbookError) throw cause;
  const { message = JSON.stringify(cause) } = cause as { message?: string };
  const status = APICallError.isInstance(cause) ? cause.statusCode : undefined;
  const answered = `The model's server answered ${status}: ${message}`;
  if (status === 401 || status === 403) stop("model-auth", answered, "Check the API key in the environment.");
  if (status === 429) stop("model-rate-limit", answered, "Wait, or lower the concurrency.");
  if (status !== undefined && status >= 300) stop("model-error", answered);
  if (APICallError.isInstance(cause) && status === undefined)
    stop("model-unreachable", message, "Check the base URL, and that the server is up.");
  if (ToolChoiceViolationError.isInstance(cause))
    stop("bad-reply", message, "Check that the server heeds `tool_choice`.");
  if (streaming) stop("cut-stream", `The reply's stream broke off: ${message}`, "Try again.");
  return stop(
    "bad-reply",
    `The server's answer is no valid reply: ${message}`,
    "Check that the base URL is the API's.",
  );
}
