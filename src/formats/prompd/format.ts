import { hasFrontMatter } from "../common/front-matter.js";
import type { Format } from "../format.js";
import { ANY_FILE, frontMatterOf, listValues } from "../needs.js";

export const prompd: Format = {
  name: "prompd",
  // A package's manifest is read too, and is no prompt.
  mayOwn: (path) => hasFrontMatter(path) || /(?:^|\/)prompd\.json$/.test(path),
  owns: hasFrontMatter,
  listNeeds(path, text) {
    // A parent may have any extension, but it is no fragment of a book.
    const header = hasFrontMatter(path) || !/fragments\/|\.prompt$/.test(path) ? frontMatterOf(text) : undefined;
    if (header === undefined) return [];
    // Which file a package stands for depends on every manifest in the project.
    return header.includes("inherits") && /@|using/.test(header) ? [ANY_FILE] : listValues(header);
  },
  open: () => import("./read.js"),
};
