/** Something wrong with the user's input: what, where, and how to put it right. */
export interface Diagnostic {
  /** Stable, so that programs can rely on it. The message is not. */
  code: string;
  severity: "error" | "warning";
  message: string;
  /** Relative to the project root, with forward slashes. */
  file?: string;
  line?: number;
  fix?: string;
}

export type Details = Pick<Diagnostic, "file" | "line" | "fix">;

export function error(code: string, message: string, details: Details = {}): Diagnostic {
  return { code, severity: "error", message, ...details };
}

export function warning(code: string, message: string, details: Details = {}): Diagnostic {
  return { code, severity: "warning", message, ...details };
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === "error";
}

export function formatPlace({ file, line }: Details): string {
  if (file === undefined) return "";
  return line === undefined ? file : `${file}:${line}`;
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  const place = formatPlace(diagnostic);
  return `${place && `${place}: `}${diagnostic.message}${diagnostic.fix ? ` ${diagnostic.fix}` : ""}`;
}

/** Drops repeats: one broken file is reported once, however many prompts it stops. */
export function distinct<T extends Diagnostic>(diagnostics: readonly T[]): T[] {
  return [...new Map(diagnostics.map((diagnostic) => [formatDiagnostic(diagnostic), diagnostic])).values()];
}

/** The diagnostics of `after` that `before` lacks. Lines move with every edit, so they do not make a problem new. */
export function findNew<T extends Diagnostic>(before: readonly T[], after: readonly T[]): T[] {
  const keyOf = (diagnostic: T): string => formatDiagnostic({ ...diagnostic, line: undefined });
  const known = new Set(before.map(keyOf));
  return after.filter((diagnostic) => !known.has(keyOf(diagnostic)));
}

/** The one error that promptbook throws on purpose. `code` is that of the first diagnostic. */
export class PromptbookError extends Error {
  override readonly name: string = "PromptbookError";
  readonly code: string;
  readonly diagnostics: Diagnostic[];
  /** What else a caller may want to know, such as the steps that a chain finished. */
  details?: Record<string, unknown>;

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join("\n"));
    this.code = diagnostics[0]?.code ?? "error";
    this.diagnostics = [...diagnostics];
  }
}

/** The input was fine, but a check found something or going on would have cost the user work. Exit code 1. */
export class Refusal extends PromptbookError {}

export function fail(code: string, message: string, details?: Details): never {
  throw new PromptbookError([error(code, message, details)]);
}

export function refuse(code: string, message: string, details?: Details): never {
  throw new Refusal([error(code, message, details)]);
}

/** Whatever was thrown, in words for the user. */
export function explainThrown(thrown: unknown, withStack = false): Diagnostic[] {
  if (thrown instanceof PromptbookError) return thrown.diagnostics;
  const { message = String(thrown), syscall, stack } = thrown as Error & { syscall?: string };
  if (syscall !== undefined)
    return [error("system-error", message, { fix: "Check the path, its permissions and the free disk space." })];
  const fix = "This is a fault in promptbook. Please report it, with the output of a run with PROMPTBOOK_DEBUG=1.";
  return [error("internal-error", (withStack && stack) || message, { fix })];
}
