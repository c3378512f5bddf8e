import { openMemo } from "../../src/formats/common/memo.js";
import { openOverlay } from "../../src/repo/files/overlay.js";
import { Cataloguer } from "../../src/repo/load/catalog.js";
import { BookReader } from "../../src/repo/load/load.js";
import { loadSettings } from "../../src/repo/load/settings.js";

/** Reads a project that is only a map from paths to texts. */
export async function readInMemory(files, memo = openMemo()) {
  const source = openOverlay(
    { list: async () => [], read: async () => new Map() },
    new Map(Object.entries<string>(files)),
  );
  return new BookReader(await new Cataloguer().open(source, await loadSettings(source)), memo).read();
}
