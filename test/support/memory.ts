import { openMemo } from "../../src/formats/common/memo.js";
import { openOverlay } from "../../src/repo/files/overlay.js";
import { Cataloguer } from "../../src/repo/load/cataloguer.js";
import { BookReader } from "../../src/repo/load/load.js";
import { loadSettings } from "../../src/repo/load/settings.js";

/** A project that is only a map from paths to texts. */
export function openInMemory(files) {
  return openOverlay({ list: async () => [], read: async () => new Map() }, new Map(Object.entries<string>(files)));
}

export async function readInMemory(files, memo = openMemo()) {
  const source = openInMemory(files);
  return new BookReader(await new Cataloguer().open(source, await loadSettings(source)), memo).read();
}
