import { placeInBook } from "../book/layout.js";
import type { Format } from "../format.js";

/** Fixtures, one a row. They can be for any prompt, so this is read after all the others. */
export const csv: Format = {
  name: "csv",
  mayOwn: (path) => /\.[ct]sv$/i.test(path) && placeInBook(path)?.folder === "fixtures",
  proves: () => false,
  open: () => import("./read.js"),
};
