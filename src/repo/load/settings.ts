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

async function findPromptsDir(source: Source): Promise<string> {
  // A folder counts by its files, since git does not record empty ones.
  for (const folder of USUAL_PROMPTS_DIRS) if ((await source.list(folder, isSkipped)).length > 0) return folder;
  return ".";
}

/** Each source has its own settings, so a revision is read the way it was set up then. */
export async function loadSettings(source: Source): Promise<Settings> {
  const config = await loadConfig(source);
  return { ...config, promptsDir: config.promptsDir ?? (await findPromptsDir(source)) };
}
