import type { Context } from "../../core/model/context.js";
import { distinct, PromptbookError } from "../../core/model/diagnostic.js";
import { CONFIG_FILE, FORMAT_VERSION } from "../../formats/config.js";
import { applyEdits } from "../../repo/files/transaction.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { Project } from "../../repo/project.js";
import { toEdits } from "./apply.js";
import { planSnapshots } from "./plan.js";

export interface Upgraded {
  from: number;
  to: number;
  written: string[];
  /** Snapshots that did not match before, and are left for `snapshot --update`. */
  stale: string[];
}

/** The rest of the file stays as it is. */
function setVersion(text: string): string {
  const data = JSON.parse(text) as Context;
  if (Object.hasOwn(data, "formatVersion"))
    return text.replace(/("formatVersion"\s*:\s*)[\d.e+-]+/i, `$1${FORMAT_VERSION}`);
  const entry = `"formatVersion": ${FORMAT_VERSION}`;
  return Object.keys(data).length === 0 ? `{\n  ${entry}\n}\n` : text.replace(/\{(\s*)/, `{$1${entry},$1`);
}

/** Moves a project to the newest format. It only adds golden files, and writes nothing unless every prompt loads. */
export async function upgradeProject(project: Project): Promise<Upgraded> {
  const source = await project.open();
  const book = requirePrompts(await project.read(source));
  const from = book.settings.formatVersion;
  const plan = await planSnapshots(source, { ...book, settings: { ...book.settings, formatVersion: FORMAT_VERSION } });
  if (plan.errors.length > 0)
    throw new PromptbookError(distinct(plan.errors).map(({ prompt, case: name, ...diagnostic }) => diagnostic));
  const earlier = await planSnapshots(source, book);
  const lacking = new Set(earlier.missing.map(({ file }) => file));
  // A case that had no snapshot has not been reviewed, and stays missing.
  const write = plan.missing.filter(({ file }) => !lacking.has(file));
  const settings = (await source.read([CONFIG_FILE])).get(CONFIG_FILE);
  const edits = new Map(toEdits({ write, remove: [] }));
  if (from < FORMAT_VERSION) edits.set(CONFIG_FILE, setVersion(typeof settings === "string" ? settings : "{}"));
  applyEdits(project.root, edits);
  const stale = [...earlier.changed, ...earlier.missing, ...earlier.obsolete].map(({ file }) => file);
  return { from, to: FORMAT_VERSION, written: [...edits.keys()].sort(), stale };
}
