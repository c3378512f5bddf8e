import { unique } from "../../core/model/collections.js";
import { confinePath, dirName } from "../common/paths.js";
import { salvage } from "../common/reading.js";
import type { Whole, WholeFile } from "../sources/whole.js";
import { splitFrontMatter } from "../syntax/front-matter.js";
import type { Linker } from "../syntax/link.js";
import { parsePrompty, recordAt } from "./file.js";
import { readFirst } from "./first.js";
import { readSecond } from "./second.js";
import { findTraps } from "./traps.js";

/** `extends` names a file that `base` has given the path of. */
export function findRoots({ file, text, entry }: WholeFile): string[] {
  const base = salvage(splitFrontMatter(text).head?.text ?? "", "base");
  const parent = base === undefined ? undefined : confinePath(dirName(file), base);
  return unique([...(parent === undefined ? [] : [dirName(parent)]), dirName(file), ...(entry.root ?? [])]);
}

export async function read({ file, text }: WholeFile, linker: Linker): Promise<Whole> {
  const parsed = linker.library.memo(`prompty\0${file}`, text, () => parsePrompty(text, file));
  const whole = await (parsed.version === 1 ? readFirst : readSecond)(parsed, linker);
  linker.notes.push(...findTraps(parsed, whole));
  const { description } = recordAt(parsed.source.data);
  return { ...whole, description: typeof description === "string" ? description : undefined, takesMore: true };
}
