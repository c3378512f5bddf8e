import { type Context, lookUpText } from "../model/context.js";
import { SPECIAL } from "../model/params.js";
import { quoteForShell } from "../model/wording.js";

/** A longer value is the user's to put back. */
const MAX_VALUE = 200;

export function spellFlag(name: string, value: string): string[] {
  return value.startsWith("-") ? [`${name}=${value}`] : [name, value];
}

/** The command that renders a prompt for a context. */
export function spellResolve(prompt: string, context: Context, further: readonly string[] = []): string {
  const keys = Object.keys(context).filter((key) => key !== SPECIAL.scripts && context[key] !== undefined);
  const pairs = keys.sort().flatMap((key) => {
    const text = lookUpText(context, key) ?? "";
    const value = text.length > MAX_VALUE ? "<as before>" : text;
    const isSpecial = Object.values<string>(SPECIAL).includes(key);
    return isSpecial ? spellFlag(`--${key.slice(1)}`, value) : spellFlag("--ctx", `${key}=${value}`);
  });
  const flags = [...pairs, ...further];
  const words = prompt.startsWith("-") ? [...flags, "--", prompt] : [prompt, ...flags];
  return ["promptbook", "resolve", ...words].map(quoteForShell).join(" ");
}
