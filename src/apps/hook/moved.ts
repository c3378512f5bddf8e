import { type Diagnostic, warning } from "../../core/model/diagnostic.js";
import { CONFIG_FILE } from "../../formats/config.js";
import { exists } from "../../repo/files/write.js";
import { USUAL_PROMPTS_DIRS } from "../../repo/load/settings.js";
import type { Project } from "../../repo/project.js";

/** A hook that looks where the book no longer is would pass every commit. The usual layouts are told without reading a file. */
export async function warnIfMoved(project: Project): Promise<Diagnostic[]> {
  if ([CONFIG_FILE, ...USUAL_PROMPTS_DIRS, "fragments"].some((path) => exists(project.root, path))) return [];
  const { prompts, diagnostics } = await project.load();
  if (prompts.length + diagnostics.length > 0) return [];
  const fix =
    "If the book has moved, run `promptbook hook uninstall` there, and `promptbook hook install` in its new folder.";
  return [
    warning("book-not-found", `There are no prompts in ${project.repository.prefix}/, so none were checked.`, { fix }),
  ];
}
