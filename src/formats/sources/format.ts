import { findBases } from "../common/glob.js";
import { isWithin } from "../common/paths.js";
import type { Format } from "../format.js";
import { attachmentsFolder, matcherOf } from "./layout.js";

/** Prompts in an application's own files. */
export const sources: Format = {
  named(settings) {
    const { sources: entries } = settings;
    if (!entries) return undefined;
    const attachments = [attachmentsFolder(settings, "fixtures"), attachmentsFolder(settings, "overrides")];
    return {
      folders: [...entries.flatMap(({ files, root = [] }) => [...files.flatMap(findBases), ...root]), ...attachments],
      has: (path) =>
        attachments.some((folder) => isWithin(folder, path)) || entries.some((entry) => matcherOf(entry).hasFile(path)),
    };
  },
  open: () => import("./read.js"),
};
