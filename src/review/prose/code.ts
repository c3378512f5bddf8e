// Reads both sides of the changed files of source code.
import type { Document } from "../../core/model/book.js";
import { groupBy } from "../../core/model/collections.js";
import type { Memo } from "../../formats/common/memo.js";
import type { Content } from "../../formats/common/text.js";
import { mayHoldPrompts } from "../../formats/source-code/evidence/places.js";
import { POSSIBLE } from "../../formats/source-code/evidence/verdict.js";
import { scanFile } from "../../formats/source-code/file.js";
import { languageOfFile } from "../../formats/source-code/index.js";
import { findSizeFault, type Parsed, type Unparsed } from "../../formats/source-code/parse.js";
import { toCodePrompt } from "../../formats/source-code/read.js";
import type { Prose, Scan, TextSymbol } from "../../formats/source-code/scan.js";
import { printSegments, type Segment } from "../../formats/source-code/segments.js";
import type { Sides } from "../diff/result.js";
import { describeUnread } from "./places.js";
import type { ChangedFile } from "./prose.js";

export interface CodeChange {
  file: string;
  contents: Partial<Sides<Content>>;
  /** The prompts that the settings make of it. */
  watched: readonly Pick<Document, "name" | "key">[];
}

export interface ChangedCode extends Pick<ChangedFile, "file" | "prose" | "isFar"> {
  /** Each symbol that is a prompt on either side, as far as each side has it. */
  prompts: Sides<Document[]>;
  /** Set even if only a part was not parsed. `prose` is then there all the same. */
  unparsed?: Unparsed;
}

type Scanned = CodeChange & Pick<ChangedCode, "unparsed" | "isFar"> & { scans?: Sides<Scan> };

const NOTHING: Parsed<Scan> = { value: { prose: [], symbols: [], loads: [] } };
const OTHER = { before: "after", after: "before" } as const;

async function scanSides(change: CodeChange, memo: Memo): Promise<Scanned> {
  const { file, contents, watched } = change;
  const sides = [contents.before, contents.after];
  const unread = sides.findLast((content) => typeof content === "object");
  if (unread) return { ...change, unparsed: describeUnread(unread) };
  const mustParse = (text: string): boolean => mayHoldPrompts(file, text) || findSizeFault(file, text) !== undefined;
  if (watched.length === 0 && !sides.some((text) => typeof text === "string" && mustParse(text)))
    return { ...change, isFar: true };
  const scan = async (text?: Content): Promise<Parsed<Scan>> =>
    typeof text === "string"
      ? scanFile({ path: file, text, language: languageOfFile(file) as string }, memo, "prose")
      : NOTHING;
  const [old, fresh] = [await scan(contents.before), await scan(contents.after)];
  if (!old.value || !fresh.value) return { ...change, unparsed: fresh.value ? old.unparsed : fresh.unparsed };
  return { ...change, scans: { before: old.value, after: fresh.value }, unparsed: fresh.unparsed };
}

const segmentsOf = ({ messages }: TextSymbol): Segment[] => messages.flatMap(({ segments }) => segments);

/** Whether the words are the same, and a placeholder's call only has other names in it. That may or may not change what is sent. */
function isOnlyRewired(before: TextSymbol, after: TextSymbol): boolean {
  const [old, fresh] = [segmentsOf(before), segmentsOf(after)];
  const [a, b] = [old, fresh].map((segments) => segments.flatMap(({ source }) => source ?? []));
  const wordsAround = (segments: Segment[]): string => segments.map(({ text }) => text ?? "\0").join("");
  if (!a || !b || wordsAround(old) !== wordsAround(fresh) || a.join() === b.join()) return false;
  const constantsIn = (source: string): string =>
    String(source.match(/"[^"]*"|\b\d[\d.]*|[<>!=]=?|^(?:if|else|for)\b.*/g));
  return a.every(
    (source, at) =>
      source === b[at] || (`${source}${b[at]}`.includes("(") && constantsIn(source) === constantsIn(b[at] ?? "")),
  );
}

/** Two files of code that differ only in their endings keep them. */
function nameFiles(changes: readonly CodeChange[]): (change: CodeChange) => string {
  const bare = ({ file }: CodeChange): string => file.replace(/\.[^./]*$/, "").normalize("NFC");
  const groups = groupBy(changes, bare);
  return (change) =>
    change.watched[0]?.name.replace(/#[^#]*$/, "") ??
    (groups.get(bare(change))?.[1] ? change.file.normalize("NFC") : bare(change));
}

export async function readChangedCode(changes: readonly CodeChange[], memo: Memo): Promise<ChangedCode[]> {
  const all: Scanned[] = [];
  for (const change of changes) all.push(await scanSides(change, memo));
  const nameOf = nameFiles(changes);
  const listSent = (side: keyof typeof OTHER): Set<string> =>
    new Set(
      all.flatMap(
        ({ scans }) =>
          scans?.[side].symbols.flatMap((each) => (each.sent ? printSegments(segmentsOf(each)) : [])) ?? [],
      ),
    );
  const sent = { before: listSent("before"), after: listSent("after") };

  return all.map(({ scans, ...change }): ChangedCode => {
    const { file, watched, isFar, unparsed } = change;
    if (!scans) return { file, isFar, unparsed, prompts: { before: [], after: [] } };
    const byName = {
      before: new Map(scans.before.symbols.map((each) => [each.name, each])),
      after: new Map(scans.after.symbols.map((each) => [each.name, each])),
    };
    const isWatched = (name: string): boolean => watched.some(({ key }) => key === name);
    const read = (side: keyof typeof OTHER): { prompts: Document[]; prose: Prose[] } => {
      const [prompts, rewired, whole] = [[] as Document[], [] as Prose[], new Set<string>()];
      for (const symbol of scans[side].symbols) {
        const twin = byName[OTHER[side]].get(symbol.name);
        // Text that has moved to where there is evidence for it, or away from there, is no change.
        const hasMoved = !twin && sent[OTHER[side]].has(printSegments(segmentsOf(symbol)));
        if (!symbol.sent && !twin?.sent && !hasMoved && !isWatched(symbol.name)) continue;
        if (!symbol.sent) whole.add(symbol.name);
        if (twin && !isWatched(symbol.name) && isOnlyRewired(symbol, twin))
          rewired.push({ segments: segmentsOf(symbol), symbol: symbol.name, verdict: POSSIBLE });
        else
          prompts.push(
            toCodePrompt({ file, path: file, name: nameOf(change), content: "" }, symbol, {
              syntax: languageOfFile(file) as string,
            }),
          );
      }
      return {
        prompts,
        prose: [
          ...scans[side].prose.filter(({ verdict, symbol = "" }) => verdict.place !== "prompt" && !whole.has(symbol)),
          ...rewired,
        ],
      };
    };
    const [old, fresh] = [read("before"), read("after")];
    return {
      file,
      unparsed,
      prompts: { before: old.prompts, after: fresh.prompts },
      prose: { before: old.prose, after: fresh.prose },
    };
  });
}
