import type { Memo } from "../common/memo.js";
import { openCode, type Parsed } from "./parse.js";
import { type Extent, type Scan, scanModule } from "./scan.js";

export interface CodeText {
  path: string;
  text: string;
  language: string;
}

const keyOf = ({ path, language }: CodeText, extent: Extent): string => `code\0${language}\0${extent}\0${path}`;

/** Parses and scans a file of code, once for each text. Its prompts are kept between runs, since every command reads them. */
export function scanFile(file: CodeText, memo: Memo, extent: Extent): Promise<Parsed<Scan>> {
  const [key, { path, text, language }] = [keyOf(file, extent), file];
  return memo(key, text, async () => {
    const parse = await openCode(path, language);
    const scan = (): Parsed<Scan> => parse(text, (module) => scanModule(module, extent));
    return extent === "prose" ? scan() : memo.lasting(key, text, scan);
  });
}

/** For a file whose prompts were found on another thread. */
export function keepScan(file: CodeText, memo: Memo, scan: Parsed<Scan>): Promise<Parsed<Scan>> {
  const key = keyOf(file, "prompts");
  return memo(key, file.text, async () => memo.lasting(key, file.text, () => scan));
}
