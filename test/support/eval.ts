import { makeRepo } from "./project.js";

export const VIP = "prompts/fragments/vip.md";

/** A book of `size` cases that want a refund, of which only the last two get the fragment `VIP`. */
export function makeShop(size = 4, assertion = "{ type: contains, value: refund }") {
  const fixtures = Array.from({ length: size }, (_, n) => [
    `prompts/fixtures/c${n}.yaml`,
    `prompt: reply\ncontext: { tier: ${n < size - 2 ? "free" : "vip"} }\ninput: Order ${n}\nassert: [${assertion}]\n`,
  ]);
  return {
    "prompts/fragments/desk.md": "You run a help desk.",
    [VIP]: "Be generous.",
    "prompts/rules/reply.yaml": "base: [desk]\nrules:\n  - when: { tier: vip }\n    add: [vip]\n",
    ...Object.fromEntries(fixtures),
  };
}

/** The shop, with `VIP` edited and not committed. */
export const makeEditedShop = (...args: Parameters<typeof makeShop>) =>
  makeRepo(makeShop(...args)).write({ [VIP]: "Be strict." });

/** A model that the edit makes worse for one order. */
export const refusing =
  (order, refusal = "No.") =>
  ({ messages }) =>
    messages[0].content.includes("strict") && messages.at(-1).content === `Order ${order}` ? refusal : "A refund.";
