import { lack, raise } from "./types.js";

/** One `{…}` of a format string. */
export interface Field {
  /** Where it starts in the string. */
  offset: number;
  length: number;
  /** A number, for an argument by place. */
  name: string;
  steps: { key: string | number; isAttribute: boolean }[];
  conversion?: string;
  spec: Part[];
}

/** Text stands from `start` to `end`, less a doubled brace's second half. */
export type Part = Field | { start: number; end: number };

const FIELD = /^([^.[!:{}]*)((?:\.[^.[!:{}]+|\[[^\]]+\])*)(?:!([rsa]))?(?::(.*))?$/s;

/** Reads `str.format`'s syntax. `onField` is told where each field starts, before it can fail. */
export function parseFields(text: string, onField: (offset: number) => void = () => {}): Part[] {
  let [next, isNumbered] = [0, false];
  function parse(from: number, to: number, depth: number): Part[] {
    const parts: Part[] = [];
    let start = from;
    for (let at = from; at < to; at++) {
      if (text[at] !== "{" && text[at] !== "}") continue;
      const isDoubled = text[at + 1] === text[at] && at + 1 < to;
      if (at + Number(isDoubled) > start) parts.push({ start, end: at + Number(isDoubled) });
      onField(at);
      const offset = at++;
      if (!isDoubled && text[offset] === "}") raise("a `}` stands alone");
      for (let open = Number(!isDoubled); open > 0; at += Math.sign(open)) {
        if (at >= to) raise("a `{` is never closed");
        open += text[at] === "{" ? 1 : text[at] === "}" ? -1 : 0;
      }
      if (!isDoubled) parts.push(toField(offset, at, depth));
      start = at + 1;
    }
    return start < to ? [...parts, { start, end: to }] : parts;
  }
  function toField(offset: number, end: number, depth: number): Field {
    if (end - offset > 1000 || depth > 1) lack("a field this long or this deep");
    const [, name = "", path = "", conversion, spec = ""] =
      FIELD.exec(text.slice(offset + 1, end)) ?? raise("this is no field");
    isNumbered ||= /^\d+$/.test(name);
    const place = name === "" ? String(next++) : name;
    if (isNumbered && next > 0) raise("fields with and without numbers are mixed");
    const steps = [...path.matchAll(/\.([^.[]+)|\[([^\]]+)\]/g)].map(([, attribute, key = ""]) => ({
      key: attribute ?? (/^\d+$/.test(key) ? Number(key) : key),
      isAttribute: attribute !== undefined,
    }));
    return {
      offset,
      length: end + 1 - offset,
      name: place,
      steps,
      conversion,
      spec: parse(end - spec.length, end, depth + 1),
    };
  }
  return parse(0, text.length, 0);
}
