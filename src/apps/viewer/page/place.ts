import { useEffect, useState } from "preact/hooks";
import { type Context, isRecord } from "../../../core/model/context.js";
import { parseJsonOr } from "../../../core/render/params/convert.js";
import type { Shot } from "../server/prompt.js";

/** All that the address holds. The keys that end in 2 are for the right side of a comparison. */
export type Place = Partial<
  Record<
    | "page"
    | "prompt"
    | "tab"
    | "file"
    | "of"
    | "part"
    | "focus"
    | "search"
    | "mark"
    | `${"case" | "ctx" | "rev"}${Side}`,
    string
  >
>;
export type Side = "" | "2";

const read = (): Place => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** The list's filter stays as it is. */
export function toHref(place: Place): string {
  const { search, mark } = read();
  const pairs = Object.entries({ search, mark, ...place }).filter((pair): pair is [string, string] => Boolean(pair[1]));
  return `#${new URLSearchParams(pairs)}`;
}

/** Changes the address in place, so that Back does not step through every keystroke. */
export function amend(change: Place): void {
  history.replaceState(null, "", toHref({ ...read(), ...change }));
  dispatchEvent(new Event("hashchange"));
}

export function usePlace(): Place {
  const [place, setPlace] = useState(read);
  useEffect(() => {
    const follow = (): void => setPlace(read());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return place;
}

export function toShot(place: Place, side: Side = ""): Shot {
  const context = parseJsonOr(place[`ctx${side}`] ?? "", undefined);
  return { prompt: place.prompt ?? "", case: place[`case${side}`], context: isRecord(context) ? context : undefined };
}

export function hrefOfShot(prompt: string, shot: { case?: string; context?: Context } = {}): string {
  return toHref({ prompt, case: shot.case, ctx: shot.context && JSON.stringify(shot.context) });
}
