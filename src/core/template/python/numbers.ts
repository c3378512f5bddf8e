// Python's arithmetic, and its decimals. It rounds the exact value, and a tie to the even digit.
import { isFloat, lack, numberOf, raise, toFloat } from "./types.js";

/** Python refuses to print an int of more digits. */
const MAX_DIGITS = 4300;

export function toInteger(value: bigint): number | bigint {
  if (Number.isSafeInteger(Number(value))) return Number(value);
  return value.toString(16).length * 1.2 > MAX_DIGITS ? raise(`the number has over ${MAX_DIGITS} digits`) : value;
}

export function divideEvenly(top: bigint, bottom: bigint): bigint {
  const [quotient, twice] = [top / bottom, (top % bottom) * 2n];
  return twice > bottom || (twice === bottom && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** The size of `value` times ten to the `digits`, rounded. */
function scale(value: number, digits: number): bigint {
  let [top, bottom] = [Math.abs(value), 1n];
  for (; !Number.isInteger(top); bottom *= 2n) top *= 2;
  const shift = 10n ** BigInt(Math.abs(digits));
  return digits < 0 ? divideEvenly(BigInt(top), bottom * shift) : divideEvenly(BigInt(top) * shift, bottom);
}

/** Without its sign, as are the next two. */
export function spellFixed(value: number, digits: number): string {
  const all = String(scale(value, digits)).padStart(digits + 1, "0");
  return digits === 0 ? all : `${all.slice(0, -digits)}.${all.slice(-digits)}`;
}

function withExponent(digits: string, exponent: number): string {
  const power = `${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  return `${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${power}`;
}

export function spellScientific(value: number, digits: number): string {
  const guess = Number(value.toExponential(30).split("e")[1]);
  const exponent = String(scale(value, digits - guess)).length > digits + 1 ? guess + 1 : guess;
  return withExponent(String(scale(value, digits - exponent)).padEnd(digits + 1, "0"), exponent);
}

/** With so many significant digits, and an exponent from `limit` up. */
export function spellGeneral(value: number, digits: number, limit = digits): string {
  const scientific = spellScientific(value, digits - 1);
  const exponent = Number(scientific.split("e")[1]);
  const text = exponent >= -4 && exponent < limit ? spellFixed(value, digits - 1 - exponent) : scientific;
  return text.includes(".") ? text.replace(/\.?0*(?=e|$)/, "") : text;
}

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

export function spellFloat(value: number): string {
  const sign = isNegative(value) ? "-" : "";
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : `${sign}inf`;
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-4 && size < 1e16)) return sign + size + (Number.isInteger(size) ? ".0" : "");
  const [digits = "", exponent] = size.toExponential().split("e");
  return sign + withExponent(digits.replace(".", ""), Number(exponent));
}

export function roundFloat(value: number, digits: number): number {
  if (!Number.isFinite(value) || digits > 400) return value;
  const places = Math.max(digits, -400);
  return Number(`${isNegative(value) ? "-" : ""}${scale(value, places)}e${-places}`);
}

function calculateFloats(sign: string, a: number, b: number): number {
  if (sign === "+" || sign === "-" || sign === "*") return sign === "*" ? a * b : sign === "+" ? a + b : a - b;
  if (sign === "**") {
    if (a === 0 && b < 0) raise("0 has no negative power");
    if (!Number.isFinite(a ** b)) lack("a power that is complex or too large");
    return a ** b;
  }
  if (b === 0) raise("this divides by zero");
  if (sign === "/") return a / b;
  const rest = a % b;
  const wraps = rest !== 0 && rest < 0 !== b < 0;
  if (sign === "%") return wraps ? rest + b : rest || (b < 0 ? -0 : 0);
  return Math.round((a - rest) / b - Number(wraps)) || (isNegative(a / b) ? -0 : 0);
}

function calculateIntegers(sign: string, a: bigint, b: bigint): bigint {
  if (sign === "+" || sign === "-" || sign === "*") return sign === "*" ? a * b : sign === "+" ? a + b : a - b;
  if (sign === "**") {
    if (Math.log10(Math.abs(Number(a))) * Number(b) > MAX_DIGITS) raise(`the number has over ${MAX_DIGITS} digits`);
    return a ** b;
  }
  const rest = ((a % b) + b) % b;
  return sign === "%" ? rest : (a - rest) / b;
}

/** Undefined unless both are numbers. */
export function calculate(sign: string, left: unknown, right: unknown): unknown {
  const [a, b] = [numberOf(left), numberOf(right)];
  if (a === undefined || b === undefined) return undefined;
  if (isFloat(left) || isFloat(right) || sign === "/" || (sign === "**" && b < 0))
    return toFloat(calculateFloats(sign, a, b));
  const rough = sign === "**" ? Number.NaN : calculateFloats(sign, a, b);
  if ([a, b, rough].every(Number.isSafeInteger)) return rough + 0 || 0;
  return toInteger(calculateIntegers(sign, BigInt(left as number), BigInt(right as number)));
}

/** As `float(text)`. */
export function parseFloatText(text: string): number | undefined {
  const word = /^([+-]?)(?:(inf|infinity)|nan)$/i.exec(text);
  if (word) return word[2] ? Number(`${word[1]}Infinity`) : Number.NaN;
  const bare = text.replace(/(?<=\d)_(?=\d)/g, "");
  return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(bare) ? Number(bare) : undefined;
}

/** As `int(text, base)`. */
export function parseIntegerText(text: string, base: number): number | bigint | undefined {
  const prefix = { 2: "0b", 8: "0o", 16: "0x" }[base] ?? "";
  const [, sign, digits] = new RegExp(`^([+-]?)(?:${prefix})?(\\w+)$`, "i").exec(text) ?? [];
  const values = [...(digits?.replace(/(?<=[^_])_(?=[^_])/g, "") ?? "_")].map((digit) => Number.parseInt(digit, base));
  if (values.length > MAX_DIGITS || values.some(Number.isNaN)) return undefined;
  const size = values.reduce((sum, value) => sum * BigInt(base) + BigInt(value), 0n);
  return toInteger(sign === "-" ? -size : size);
}
