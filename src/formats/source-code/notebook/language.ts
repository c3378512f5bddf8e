// A notebook is read as the Python of its code cells, one after another.
import { isRecord } from "../../../core/model/context.js";
import { countNewlines } from "../../../core/model/rendered.js";
import { parseJsonOr } from "../../../core/render/params/convert.js";
import type { Extract, Language } from "../language.js";
import { language as python } from "../python/language.js";

/** A command for the shell or for IPython, or a request for help. */
const MAGIC = /^(\s*)(?:[\w, ]+=\s*)?[%!][%!\w./].*|^[\w.]+\?\??$/;

function listCode(source: unknown): string[] {
  const lines = [source].flat().join("").replace(/\n$/, "").split("\n");
  if (/^%%(?!time|capture|writefile \S+\.py)/.test(lines[0] ?? "")) return [];
  let isQuoted = false;
  return lines.map((line) => {
    const code = isQuoted ? line : line.replace(MAGIC, (_, indent = "") => `${indent}pass`);
    if ((code.match(/"""|'''/g)?.length ?? 0) % 2 === 1) isQuoted = !isQuoted;
    return code;
  });
}

function extract(json: string): Extract | undefined {
  const data = parseJsonOr(json, undefined);
  if (!isRecord(data) || !Array.isArray(data.cells)) return undefined;
  const [code, lines] = [[] as string[], [] as number[]];
  const sources = json.matchAll(/(?<!\\)"source"\s*:\s*(?:\[\s*)?/g);
  let [line, counted] = [1, 0];
  for (const cell of data.cells.filter(isRecord)) {
    const { 0: opening = "", index = counted } = sources.next().value ?? {};
    line += countNewlines(json, counted, index + opening.length);
    counted = index + opening.length;
    // Jupyter writes each line of a cell on a line of the file.
    const step = Number(opening.includes("\n"));
    for (const [at, each] of (cell.cell_type === "code" ? listCode(cell.source) : []).entries()) {
      code.push(each);
      lines.push(line + at * step);
    }
  }
  return { text: `${code.join("\n")}\n`, lines };
}

export const language: Language = { ...python, extract };
