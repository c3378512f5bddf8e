import { own } from "../../model/collections.js";

const NUMBER = "as_integer_ratio conjugate imag real";
const NAMES: Record<string, string> = {
  dict: "clear copy fromkeys get items keys pop popitem setdefault update values",
  list: "append clear copy count extend index insert pop remove reverse sort",
  tuple: "count index",
  int: `${NUMBER} bit_count bit_length denominator from_bytes numerator to_bytes`,
  float: `${NUMBER} fromhex hex is_integer`,
  str: `capitalize casefold center count encode endswith expandtabs find format format_map index isalnum isalpha isascii
    isdecimal isdigit isidentifier islower isnumeric isprintable isspace istitle isupper join ljust lower lstrip maketrans
    partition removeprefix removesuffix replace rfind rindex rjust rpartition rsplit rstrip split splitlines startswith
    strip swapcase title translate upper zfill`,
};
const SETS = Object.fromEntries(Object.entries(NAMES).map(([type, names]) => [type, new Set(names.split(/\s+/))]));

/** Whether every value of one of Python's types has an attribute of this name. */
export function isAttributeOf(type: string, name: string): boolean {
  return own(SETS, type)?.has(name) === true;
}
