import { openMemo } from "../../src/formats/common/memo.js";
import { scanFile } from "../../src/formats/source-code/file.js";
import { languageOfFile } from "../../src/formats/source-code/index.js";
import { printSegments } from "../../src/formats/source-code/segments.js";

/** What the reader makes of one file: the text of each prompt and of each symbol, and the place of all its other prose. */
export async function scan(path, text, extent: any = "prose") {
  const { value, unparsed } = await scanFile({ path, text, language: languageOfFile(path) }, openMemo(), extent);
  const { symbols = [], prose = [], loads = [] } = value ?? {};
  const print = ({ name, messages }) => [name, messages.map(({ segments }) => printSegments(segments)).join("\n---\n")];
  return {
    unparsed,
    loads,
    symbols: Object.fromEntries(symbols.map(print)),
    prompts: Object.fromEntries(symbols.filter(({ sent }) => sent).map(print)),
    /** `prompt`, `possible`, or the reason for which the text with these words is set aside. */
    placeOf(words) {
      const { verdict }: any = prose.find(({ segments }) => printSegments(segments).includes(words)) ?? {};
      return verdict?.reason ?? verdict?.place;
    },
  };
}
