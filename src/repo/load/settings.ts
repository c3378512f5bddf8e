import type { Settings, SourceEntry } from "../../core/model/book.js";
import { isSkipped } from "../../formats/book/layout.js";
import { CONFIG_FILE, type Config, readConfig } from "../../formats/config.js";
import { listFiles, readFiles } from "../files/listing.js";
import type { Source } from "../files/source.js";

export const USUAL_PROMPTS_DIRS = ["prompts", "resources/prompts"];

export async function loadConfig(source: Source): Promise<Config> {
  const content = (await readFiles(source, await listFiles(source, CONFIG_FILE))).get(CONFIG_FILE);
  return readConfig(content ?? "{}");
}

async function findPromptsDir(source: Source, { sources }: Config): Promise<string> {
  // A folder counts by its files, since git does not record empty ones.
  for (const folder of USUAL_PROMPTS_DIRS) if ((await source.list(folder, isSkipped)).length > 0) return folder;
  return sources ? "prompts" : ".";
}

/**
 * Each source has its own settings, so a revision is read the way it was set up then. One that has no `sources` gets those of
 * `findToday`, so that history from before the set-up can be read.
 */
export async function loadSettings(
  source: Source,
  findToday?: () => Promise<SourceEntry[] | undefined>,
): Promise<Settings> {
  const own = await loadConfig(source);
  const sources = own.sources ?? (await findToday?.())?.map((entry) => ({ ...entry, line: undefined }));
  const config = { ...own, sources };
  return { ...config, promptsDir: config.promptsDir ?? (await findPromptsDir(source, config)) };
}
