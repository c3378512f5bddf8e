const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/**
 * A number or a boolean from a file that JavaScript would print another way: `10.50`, `007`, `True`, or an integer of many digits.
 * Any other value is its own spelling. The fields are private, so that no template reads them as members.
 */
export class Spelled {
  readonly #value: number | bigint | boolean;
  readonly #text: string;
  readonly #isInner: boolean;

  /** `isInner` says that it stands in a list or a mapping of a context, where it prints as its value does. */
  constructor(text: string, isInner = false) {
    this.#text = text;
    this.#isInner = isInner;
    this.#value = parseScalar(text);
  }

  get value(): number | bigint | boolean {
    return this.#value;
  }

  get text(): string {
    return this.#text;
  }

  get isInner(): boolean {
    return this.#isInner;
  }

  /** Such as `007`, `+15550100` or `0x1F`, of which the number is seldom all that was meant. */
  get isCode(): boolean {
    return typeof this.#value !== "boolean" && /^(?:\+|-?0[\dxo])/.test(this.#text);
  }

  toString(): string {
    return this.#isInner ? String(this.#value) : this.#text;
  }

  /** As the headers of snapshots and the hashes in commits have it. `writeJson` is what a model is sent. */
  toJSON(): unknown {
    if (!this.#isInner) return this.#text;
    return typeof this.#value === "bigint" ? Number(this.#value) : this.#value;
  }
}

/** A number or a boolean, as YAML spells them. `yes` is one only under `%YAML 1.1`, and `0,5` only in a spreadsheet. */
function parseScalar(text: string): number | bigint | boolean {
  if (/^(?:true|false|yes|no|on|off|y|n)$/i.test(text)) return /^(?:t|y|on)/i.test(text);
  const number = Number(
    text
      .replace(/\.inf$/i, "Infinity")
      .replaceAll("_", "")
      .replace(",", "."),
  );
  return !Number.isSafeInteger(number) && /^[+-]?\d{1,4300}$/.test(text) ? BigInt(text) : number;
}

export function unspell(value: unknown): unknown {
  return value instanceof Spelled ? value.value : value;
}

/** What some digits come to, with none of them lost. */
export function toNumber(text: string): number | Spelled {
  const spelled = new Spelled(text);
  return typeof spelled.value === "bigint" ? spelled : Number(text);
}

/** JSON in which each spelled value is whatever `write` makes of it. */
function stringify(value: unknown, write: (spelled: Spelled) => string, indent?: number): string {
  const found: Spelled[] = [];
  const withMark = (mark: string): string =>
    JSON.stringify(
      value,
      function (this: Record<string, unknown>, key, item: unknown) {
        const held = typeof item === "bigint" ? new Spelled(String(item)) : this[key];
        return held instanceof Spelled && found.push(held) ? mark : item;
      },
      indent,
    );
  const plain = withMark("");
  if (found.length === 0) return plain;
  // Node 20 lacks JSON.rawJSON, so a string that the data does not hold keeps each place.
  const taken = new Set(plain.match(/@\d+(?=")/g));
  let serial = 0;
  while (taken.has(`@${serial}`)) serial++;
  let at = 0;
  return withMark(`@${serial}`).replaceAll(`"@${serial}"`, () => write(found[at++] as Spelled));
}

function toJsonText(spelled: Spelled): string {
  const text = String(typeof spelled.value === "boolean" ? spelled.value : spelled);
  if (typeof spelled.value === "boolean" || JSON_NUMBER.test(text)) return text;
  return JSON.stringify(spelled.isInner || !spelled.isCode ? Number(spelled.value) : text);
}

/** JSON for a model: a number is a number, and keeps its digits. */
export function writeJson(value: unknown, indent?: number): string {
  return stringify(value, toJsonText, indent);
}

const PACKED = "@spelled";

/** JSON that `unpackJson` reads back exactly, and in which `10.50` is not `"10.50"`. */
export function packJson(value: unknown): string {
  return stringify(value, ({ text, isInner }) => JSON.stringify({ [PACKED]: [text, isInner] }));
}

export function unpackJson(json: string): unknown {
  if (!json.includes(PACKED)) return JSON.parse(json);
  return JSON.parse(json, (_key, item) => {
    const packed: unknown = item?.[PACKED];
    return Array.isArray(packed) ? new Spelled(String(packed[0]), packed[1] === true) : item;
  });
}

/** As `JSON.parse`, which rounds an integer of many digits. */
export function readJson(json: string): unknown {
  const data: unknown = JSON.parse(json);
  if (!/\d{16}/.test(json)) return data;
  let [isInString, isRounded] = [false, false];
  const packed = json.replace(/\\.|"|-?\d[\d.e+-]*/gi, (token) => {
    if (token === '"') isInString = !isInString;
    if (isInString || typeof parseScalar(token) !== "bigint") return token;
    isRounded = true;
    return packJson(new Spelled(token, true));
  });
  return isRounded ? unpackJson(packed) : data;
}
