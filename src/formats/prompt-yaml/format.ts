import { isAttachment, placeInBook } from "../book/layout.js";
import type { Format } from "../format.js";
import { listPaths, listValues } from "../needs.js";
import { isFolderForm } from "./layout.js";

const KEY = /^\{?["']?(?:(?:userMessageTemplate|systemMessage)(?:File)?|chainSteps)["']?[ \t]*:/m;

/** A key that names a file, and the path if it is all that stands on the rest of a line which the next does not continue. */
const FILE_KEY = /(?:Template|Message)File\b(?:: +["']?([\w./-]+)["']? *(?=\n+(?![ \n])|$))?/g;

function listNeeds(path: string, text: string): string[] {
  if (!/\.ya?ml$/i.test(path)) return [];
  // A gate names its guidance, and a script tool its script and its schema.
  if (/(?:^|\/)(?:gate|tool)\.ya?ml$/i.test(path)) return ["schema", ...listValues(text)];
  if (!KEY.test(text) && !isFolderForm(path)) return [];
  // A shared gate can apply to a prompt that does not name it.
  return ["gate", ...(text.includes("tools") ? ["tool"] : []), ...listPaths(text, FILE_KEY)];
}

export const promptYaml: Format = {
  name: "prompt-yaml",
  mayOwn: (path) => /\.ya?ml$/i.test(path),
  owns: (path, text) =>
    (KEY.test(text) || (isFolderForm(path) && placeInBook(path)?.folder !== "rules")) &&
    // A category may be named `tools`, but a prompt's own `tools/` holds its scripts.
    !/\/tools\/|(?:^|\/)category\.ya?ml$/i.test(path) &&
    !isAttachment(path, text),
  proves: (_path, text) => KEY.test(text),
  listNeeds,
  open: () => import("./read.js"),
};
