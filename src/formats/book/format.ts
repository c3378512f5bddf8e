import type { Format } from "../format.js";
import { listValues } from "../needs.js";
import { mayBeInBook, placeInBook } from "./layout.js";

export const book: Format = {
  name: "book",
  mayOwn: mayBeInBook,
  isFixture: (path) => placeInBook(path)?.folder === "fixtures",
  // Other tools also keep folders named `rules`, `fixtures` and `fragments`.
  proves: (path, text) =>
    /^(?:rules|code-prompts)$/.test(placeInBook(path)?.folder ?? "") &&
    /^\{?\s*["']?(?:base|samples|steps)["']?\s*:/m.test(text),
  listNeeds(path, text) {
    if (!/\.ya?ml$/i.test(path)) return [];
    // A prompt in code may keep its samples in files.
    if (path.includes("code-prompts/")) return listValues(text);
    return path.includes("rules/") && /gate/i.test(text) ? ["gate"] : [];
  },
  open: () => import("./read.js"),
};
