import { findBases } from "../common/glob.js";
import { isWithin } from "../common/paths.js";
import { CONFIG_FILE } from "../config.js";
import type { Format } from "../format.js";
import { frontMatterOf, listValues } from "../needs.js";
import { ATTACHMENTS, attachmentsFolder, matcherOf } from "./layout.js";

/** Prompts in an application's own files. */
export const sources: Format = {
  name: "sources",
  named({ sources: entries, snapshotsDir }) {
    if (!entries) return undefined;
    const ours = snapshotsDir === "." ? Object.values(ATTACHMENTS) : [snapshotsDir];
    const isOurs = (path: string): boolean => path === CONFIG_FILE || ours.some((folder) => isWithin(folder, path));
    return {
      folders: entries.flatMap(({ files, root = [] }) => [...files.flatMap(findBases), ...root]),
      has: (path) => entries.some((entry) => matcherOf(entry).hasFile(path)) && !isOurs(path),
    };
  },
  listNeeds(path, text) {
    // Prompty's settings name a base and a sample, and take their defaults from the nearest `prompty.json`.
    const header = frontMatterOf(text);
    if (/\.prompty$/i.test(path)) return ["prompty", ...listValues(header ?? text)];
    return header !== undefined && /\bmodel["']?\s*:/.test(header) ? ["prompty"] : [];
  },
  open: () => import("./read.js"),
};

/** Their fixtures and overrides. */
export const sourceAttachments: Format = {
  name: "attachments",
  named(settings) {
    if (!settings.sources) return undefined;
    const folders = [attachmentsFolder(settings, "fixtures"), attachmentsFolder(settings, "overrides")];
    return {
      folders,
      has: (path) => folders.some((folder) => isWithin(folder, path)) && /\.(?:json|ya?ml)$/i.test(path),
    };
  },
  open: () => import("./attachments.js"),
};
