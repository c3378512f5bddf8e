import type { Format } from "../format.js";
import { mayBeInBook, placeInBook } from "./layout.js";

export const book: Format = {
  name: "book",
  mayOwn: mayBeInBook,
  isFixture: (path) => placeInBook(path)?.folder === "fixtures",
  // Other tools also keep folders named `rules`, `fixtures` and `fragments`.
  proves: (path, text) =>
    /^(?:rules|code-prompts)$/.test(placeInBook(path)?.folder ?? "") &&
    /^\{?\s*["']?(?:base|samples|steps)["']?\s*:/m.test(text),
  open: () => import("./read.js"),
};
