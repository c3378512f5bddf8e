import { hasFrontMatter } from "../common/front-matter.js";
import type { Format } from "../format.js";

export const prompd: Format = {
  name: "prompd",
  // A package's manifest is read too, and is no prompt.
  mayOwn: (path) => hasFrontMatter(path) || /(?:^|\/)prompd\.json$/.test(path),
  owns: hasFrontMatter,
  open: () => import("./read.js"),
};
