// The methods of lists and dicts, and Jinja's global functions.
import { Attributes, Callable, type Keywords } from "../machine.js";
import { clampIndex } from "./operators.js";
import { as, type Dict, raise, wantInteger } from "./types.js";
import { type Builtin, define, type Values } from "./values.js";

function findItem(m: Values, list: unknown[], item: unknown): number {
  const at = list.findIndex((each) => m.equal(each, item));
  return at < 0 ? raise("the item is not in the list") : at;
}

/** A method that changes its list or dict, and gives None. */
function change<T extends unknown[] | Dict>(
  params: string,
  run: (m: Values, target: T, ...args: unknown[]) => unknown,
): Builtin {
  return define(params, (m, target: T, ...args) => {
    run(m, target, ...args);
    return null;
  });
}

/** Moving items up or down is quick, and not free. */
function splice(m: Values, list: unknown[], at: number, count: number, ...items: unknown[]): unknown {
  m.reserve(list.length - at);
  return list.splice(at, count, ...items)[0];
}

export const TUPLE_METHODS: Record<string, Builtin> = {
  count: define("value?!", (m, list: unknown[], item) => list.filter((each) => m.equal(each, item)).length),
  index: define("value?!", findItem),
};

export const LIST_METHODS: Record<string, Builtin> = {
  ...TUPLE_METHODS,
  append: change<unknown[]>("object?!", (_m, list, item) => list.push(item)),
  extend: change<unknown[]>("iterable?!", (m, list, items) => m.list(items).map((item) => list.push(item))),
  insert: change<unknown[]>("index! object?!", (m, list, at, item) =>
    splice(m, list, clampIndex(wantInteger(at), list.length, 0), 0, item),
  ),
  remove: change<unknown[]>("value?!", (m, list, item) => splice(m, list, findItem(m, list, item), 1)),
  clear: change<unknown[]>("", (_m, list) => list.splice(0)),
  reverse: change<unknown[]>("", (m, list) => m.spend(list.reverse().length)),
  sort: change<unknown[]>("reverse", (m, list, reverse) =>
    Object.assign(
      list,
      m.sort(list, (item) => item, reverse),
    ),
  ),
  copy: define("", (m, list) => m.list(list)),
  pop: define("index", (m, list: unknown[], index = -1) => {
    const at = wantInteger(index) + (wantInteger(index) < 0 ? list.length : 0);
    return at >= 0 && at < list.length ? splice(m, list, at, 1) : raise("the list has no such item");
  }),
};

function fill(m: Values, dict: Dict, [given, ...rest]: unknown[], keywords: Keywords): Dict {
  if (rest.length > 0) raise("this takes one argument, and any by name");
  const pairs = given instanceof Map ? listItems(m, given) : m.list(given).map((pair) => m.unpack(pair, 2));
  return m.toDict([...pairs, ...keywords], dict);
}

export function listItems(m: Values, dict: Dict): unknown[][] {
  return m.list(dict).map((key) => as("tuple", [key, dict.get(key)]));
}

export const DICT_METHODS: Record<string, Builtin> = {
  items: define("", (m, dict) => as("dict_items", listItems(m, dict))),
  keys: define("", (m, dict) => as("dict_keys", m.list(dict))),
  values: define("", (m, dict: Dict) => as("dict_values", m.list([...dict.values()]))),
  get: define("key?! default?", (m, dict: Dict, key, ...fallback) =>
    m.contains(dict, key) ? m.item(dict, key) : fallback.length > 0 ? fallback[0] : null,
  ),
  setdefault: define("key?! default", (m, dict: Dict, key, fallback = null) =>
    m.item(m.contains(dict, key) ? dict : m.toDict([[key, fallback]], dict), key),
  ),
  pop: define("key?! default?", (m, dict: Dict, key, ...fallback) => {
    const value = m.item(dict, key);
    if (dict.delete(m.keyIn(dict, key))) return value;
    return fallback.length > 0 ? fallback[0] : raise("the dict has no such key");
  }),
  update: change<Dict>("*", (m, dict, args, keywords) => fill(m, dict, args as unknown[], keywords as Keywords)),
  clear: change<Dict>("", (_m, dict) => dict.clear()),
  copy: define("", (m, dict) => m.toDict(listItems(m, dict))),
};

function range(m: Values, args: unknown[]): unknown {
  if (args.length === 0 || args.length > 3) raise("`range` takes one to three arguments");
  const [start = 0, stop = 0, by = 1] = (args.length === 1 ? [0, ...args] : args).map(wantInteger);
  const length = Math.max(Math.ceil((stop - start) / (by || raise("a step cannot be zero"))), 0);
  m.spend(length);
  return as(
    "range",
    Array.from({ length }, (_, at) => start + at * by),
  );
}

function cycler(items: unknown[]): Attributes {
  const values = new Map<string, unknown>([["current", items.length > 0 ? items[0] : raise("nothing to cycle")]]);
  let at = 0;
  const move = (to: number): void => {
    at = to % items.length;
    values.set("current", items[at]);
  };
  const next = (): unknown => {
    const item = items[at];
    move(at + 1);
    return item;
  };
  values.set("next", new Callable(next)).set("reset", new Callable(() => move(0) ?? null));
  return new Attributes(values);
}

export const FUNCTIONS: Record<string, (m: Values, args: unknown[], keywords: Keywords) => unknown> = {
  range,
  dict: (m, args, keywords) => fill(m, new Map(), args, keywords),
  namespace: (m, args, keywords) => new Attributes(fill(m, new Map(), args, keywords) as Map<string, unknown>, true),
  cycler: (_m, args) => cycler(args),
  joiner: (_m, [separator], keywords) => {
    let calls = 0;
    return new Callable(() => (calls++ === 0 ? "" : (separator ?? keywords.get("sep") ?? ", ")));
  },
};
