import type { CodePrompt } from "../../core/model/book.js";
import type { Kind } from "./kind.js";

/** Its samples are all that is known of it. */
export function code({ samples }: CodePrompt): Kind {
  return {
    listTexts: () => [],
    listWritten: () => samples.map(({ output, file, line }) => ({ body: output, file, line })),
    listTargets: () => [],
    listCandidates: () => [],
    listMarks: () => [],
    weigh: () => 1,
  };
}
