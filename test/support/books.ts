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

export const ORDERS = "prompts/fragments/orders.md";
export const VOICE = "prompts/fragments/voice.md";

/** Every kind of target, in the prompt `desk`. `other` shares its voice. */
export const SECTIONED = {
  "prompts/rules/desk.yaml": `base: [help, legal]
generation: { temperature: 0.2 }
output: { type: object, properties: { answer: { type: string } }, required: [answer] }
`,
  "prompts/rules/other.yaml": "base: [voice]\n",
  "prompts/fragments/help.md": "---\ntitle: Help\nchildren: [voice, orders]\n---\n",
  [VOICE]: "You help ${name}. Be warm and patient. Never guess at a price.\n",
  [ORDERS]: `---
title: Orders # a comment
summary: How to find an order.
visibility: summary
tools:
  - name: find_order
    description: Finds an order.
    parameters: { type: object, properties: { id: { type: integer, description: Its number. } } }
    examples: [{ description: By number, input: { id: 7 } }]
examples:
  - { objective: Say where a parcel is, steps: [Find the order] }
---
Ask for the number first.
`,
  "prompts/fragments/legal.md": "---\noverridable: false\n---\nThis is no advice.\n",
};
