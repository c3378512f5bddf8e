import type { Expression } from "../model/template.js";

/** Any item of a list, and any key or value of a mapping. */
export const [ITEM, KEY, VALUE] = [Symbol("item"), Symbol("key"), Symbol("value")];

export type Step = string | number | symbol;

/** A part of the context. */
export interface Place {
  steps: Step[];
  /** For a list that is made from it: where each item comes from, below `steps`. `entry` is a key with its value. */
  items?: Step[] | "entry";
  /** It is a key with its value. */
  isEntry?: boolean;
}

/** They give some of a list's own items. */
const PICKING =
  /^(?:list|sort|reverse|unique|select|reject|selectattr|rejectattr|where|slice|copy|shuffle|sample|section)$/;

export function argumentOf({ args }: Expression, name: string, at = -1): Expression | undefined {
  const named = args.find((each) => each.op === "keyword" && each.name === name)?.args[0];
  return named ?? (args[at]?.op === "keyword" ? undefined : args[at]);
}

export function itemPlace({ steps, items = [ITEM] }: Place): Place {
  return items === "entry" ? { steps, isEntry: true } : { steps: [...steps, ...items] };
}

/** `path` is as filters such as `selectattr` take it. */
export function below(place: Place, path: unknown): Place {
  return typeof path === "string" ? { steps: [...place.steps, ...path.split(".")] } : place;
}

function memberPlace(place: Place, key: Expression | undefined): Place {
  const { steps, isEntry } = place;
  const value = key?.op === "literal" ? key.value : undefined;
  if (isEntry) return { steps: [...steps, value === 0 ? KEY : VALUE] };
  if (typeof value === "string") return { steps: [...steps, value] };
  if (typeof value === "number" && !place.items) return { steps: [...steps, value] };
  const isIndex = value !== undefined || key?.op === "operator" || key?.name === "length";
  return isIndex ? itemPlace(place) : { steps: [...steps, VALUE] };
}

/** The parts of the context that an expression's value is taken from as it is. */
export function placesOf(whole: Expression | undefined): Place[] {
  if (!whole) return [];
  const { op, name, args } = whole;
  if (op === "name") return [{ steps: name.split(".") }];
  if (op === "choose") return args.slice(1).flatMap(placesOf);
  if (op === "operator" && (name === "or" || name === "+")) return args.flatMap(placesOf);
  const inner = op === "list" ? args.flatMap(placesOf) : placesOf(args[0]);
  if (op === "list")
    return inner.filter((each) => !each.items && !each.isEntry).map(({ steps }) => ({ steps, items: [] }));
  if (op === "member" || (op === "method" && name === "get")) return inner.map((place) => memberPlace(place, args[1]));
  if (op !== "filter" && op !== "method" && name !== "slice") return [];
  if (PICKING.test(name) || name === "default") return inner;
  if (/^(?:first|last|random|min|max|pop)$/.test(name)) return inner.map(itemPlace);
  if (name === "items" || name === "dictsort") return inner.map(({ steps }) => ({ steps, items: "entry" }));
  if (name === "keys" || name === "values")
    return inner.map(({ steps }) => ({ steps, items: [name === "keys" ? KEY : VALUE] }));
  const path = (name === "map" ? argumentOf(whole, "attribute") : name === "pluck" ? args[1] : undefined)?.value;
  if (typeof path !== "string") return name === "map" ? inner : [];
  return inner.map((place) => ({
    steps: place.steps,
    items: below(itemPlace(place), path).steps.slice(place.steps.length),
  }));
}
