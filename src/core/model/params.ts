import type { Context } from "./context.js";
import { openKey } from "./sections.js";

export const PARAM_TYPES = ["string", "integer", "float", "boolean", "array", "object", "json"] as const;

export interface Param {
  name: string;
  type: (typeof PARAM_TYPES)[number];
  required?: boolean;
  default?: unknown;
  /** Of a list, the values that each item may have. */
  enum?: unknown[];
  pattern?: string;
  /** Of text that must be a date. */
  format?: "date";
  min?: number;
  max?: number;
  minLength?: number;
  maxLength?: number;
  /** Shown in place of our own words when a value fails. */
  message?: string;
  description?: string;
  /** It comes from a run, such as an earlier step's result, so a placeholder stands in until there is one. */
  fromRun?: boolean;
  /** Its format neither converts nor checks a value, and null is a value. */
  asGiven?: boolean;
  file: string;
  line: number;
}

/** What a request says besides its variables. They travel in the context, under keys that no variable can have. */
export const SPECIAL = {
  route: "@route",
  seed: "@seed",
  tag: "@tag",
  framework: "@framework",
  scripts: "@scripts",
} as const;

export interface Choices {
  /** Apply this tag's overrides. */
  tag?: string;
  /** Of a registry. */
  route?: string;
  /** For random choices. 0 by default. */
  seed?: number | string;
  /** Summarised sections to render in full, by path. */
  open?: readonly string[];
}

export function withChoices(context: Context, { tag, route, seed, open = [] }: Choices): Context {
  if ((tag ?? route ?? seed ?? open[0]) === undefined) return context;
  const pairs = [
    [SPECIAL.tag, tag],
    [SPECIAL.route, route],
    [SPECIAL.seed, seed],
    ...open.map((path) => [openKey(path), true]),
  ];
  const given = pairs.filter(([, value]) => value !== undefined);
  return { ...context, ...Object.fromEntries(given) };
}
