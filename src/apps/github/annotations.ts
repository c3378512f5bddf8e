import type { Diagnostic } from "../../core/model/diagnostic.js";
import { reveal } from "../../core/model/wording.js";
import { joinPath } from "../../formats/common/paths.js";

/** The runner also prints it in the log, which obeys a terminal's escape codes. */
function escapeMessage(text: string): string {
  return text.replace(/[^\r\n]+/g, reveal).replace(/[%\r\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return text.replace(/[%\r\n:,]/g, encodeURIComponent);
}

/** A workflow command that marks a line in the pull request. `prefix` is the project's place in the repository. */
export function toAnnotation({ severity, code, message, fix, file, line }: Diagnostic, prefix: string): string {
  const properties = Object.entries({ file: file && joinPath(prefix, file), line, title: `promptbook ${code}` })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escapeProperty(String(value))}`);
  return `::${severity} ${properties.join(",")}::${escapeMessage(fix ? `${message}\n${fix}` : message)}`;
}
