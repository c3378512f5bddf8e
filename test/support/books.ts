/** One prompt `p`, with a fragment for each id. */
export function makeBook(composition, ids, extra = {}) {
  return {
    "prompts/rules/p.yaml": typeof composition === "string" ? composition : JSON.stringify(composition, null, 1),
    ...Object.fromEntries(ids.map((id) => [`prompts/fragments/${id}.md`, `Text of ${id}.`])),
    ...extra,
  };
}

/** 30 independent axes, each of which adds a fragment: over a billion contexts. */
export function makeVast(rules = [], rest = {}) {
  const numbers = Array.from({ length: 30 }, (_, n) => n);
  const own = numbers.map((n) => ({ when: { [`k${n}`]: "on" }, add: `f${n}` }));
  const ids = ["guard", "upsell", "end", "x", "y", ...numbers.map((n) => `f${n}`)];
  return makeBook({ base: ["guard", "upsell", "end"], rules: [...own, ...rules], ...rest }, ids);
}
