import { isAttachment, placeInBook } from "../book/layout.js";
import type { Format } from "../format.js";
import { isFolderForm } from "./layout.js";

const KEY = /^\{?["']?(?:(?:userMessageTemplate|systemMessage)(?:File)?|chainSteps)["']?[ \t]*:/m;

export const promptYaml: Format = {
  name: "prompt-yaml",
  mayOwn: (path) => /\.ya?ml$/i.test(path),
  owns: (path, text) =>
    (KEY.test(text) || (isFolderForm(path) && placeInBook(path)?.folder !== "rules")) &&
    // A category may be named `tools`, but a prompt's own `tools/` holds its scripts.
    !/\/tools\/|(?:^|\/)category\.ya?ml$/i.test(path) &&
    !isAttachment(path, text),
  proves: (_path, text) => KEY.test(text),
  open: () => import("./read.js"),
};
