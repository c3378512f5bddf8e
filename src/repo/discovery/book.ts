import { isSkipped, placeInBook } from "../../formats/book/layout.js";
import { isWithin, joinPath, pathBelow } from "../../formats/common/paths.js";
import { mayBeOwned, showsOwnFormat } from "../../formats/index.js";
import { USUAL_PROMPTS_DIRS } from "../load/settings.js";
import type { Revision } from "./revision.js";

/**
 * Whether a project with no settings has prompts in one of our own formats. Given the changed files, it passes over the JSON and YAML files
 * that could only be such a prompt by their text, and that the change cannot concern.
 */
export async function hasBook(revision: Revision, listing?: Promise<readonly string[]>): Promise<boolean> {
  const { source } = revision;
  const isFilled = async (folder: string): Promise<boolean> => (await source.list(folder)).length > 0;
  for (const home of [...USUAL_PROMPTS_DIRS, "."])
    if ((await isFilled(joinPath(home, "rules"))) && (await isFilled(joinPath(home, "fragments")))) return true;

  const [paths, changed] = [await revision.listPaths(), await listing];
  const home = USUAL_PROMPTS_DIRS.find((folder) => paths.some((path) => isWithin(folder, path))) ?? ".";
  const isConcerned = !changed || home !== "." || changed.some((path) => placeInBook(path)?.fits);
  const mayMatter = (path: string): boolean =>
    isConcerned ||
    changed.includes(path) ||
    placeInBook(path) !== undefined ||
    /prompt\.ya?ml$|(?<!\.json|\.ya?ml)$/i.test(path);
  const owned = paths.filter(
    (path) => isWithin(home, path) && mayBeOwned(path) && !path.split("/").some(isSkipped) && mayMatter(path),
  );
  const texts = await revision.readTexts(owned);
  return owned.some((path) => showsOwnFormat(pathBelow(home, path), texts.get(path) ?? ""));
}
