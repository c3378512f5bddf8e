import type { Settings } from "../../core/model/book.js";
import { isSkipped } from "../../formats/book/layout.js";
import { CONFIG_FILE, type Config, readConfig } from "../../formats/config.js";
import { listFiles, readFiles } from "../files/listing.js";
import type { Source } from "../files/source.js";

export const USUAL_PROMPTS_DIRS = ["prompts", "resources/prompts"];

export async function loadConfig(source: Source): Promise<Config> {
  const content = (await readFiles(source, await listFiles(source, CONFIG_FILE))).get(CONFIG_FILE);
  return readConfig(content ?? "{}");
}

async function findPromptsDir(source: Source, fallback: string): Promise<string> {
  // A folder counts by its files, since git does not record empty ones.
  for (const folder of USUAL_PROMPTS_DIRS) if ((await source.list(folder, isSkipped)).length > 0) return folder;
  return fallback;
}

/** What the work tree's settings say, or what discovery finds there. */
export type Today = Pick<Config, "sources" | "promptsDir">;

/**
 * Each source has its own settings, so a revision is read the way it was set up then. One that has no `sources` gets those of
 * `findToday`, so that history from before the set-up can be read.
 */
export async function loadSettings(source: Source, findToday?: () => Promise<Today | undefined>): Promise<Settings> {
  const own = await loadConfig(source);
  const today = own.sources ? undefined : await findToday?.();
  const sources = own.sources ?? today?.sources?.map((entry) => ({ ...entry, line: undefined }));
  // With `sources`, the root is searched only if the settings say so.
  const fallback = sources && today?.promptsDir !== "." ? "prompts" : ".";
  return { ...own, sources, promptsDir: own.promptsDir ?? (await findPromptsDir(source, fallback)) };
}
