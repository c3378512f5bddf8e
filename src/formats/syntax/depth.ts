/** In levels of the tree, of which each `elif` takes three. */
const MAX_DEPTH = 900;

/** Whatever is no deeper can be walked and serialised without filling the stack. */
export function isTooDeep(value: unknown, levels = MAX_DEPTH): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((item) => isTooDeep(item, levels - 1));
}
