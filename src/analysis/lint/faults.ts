import { describeMissing, findFaults } from "../faults/faults.js";
import type { Check, Flaw } from "./finding.js";

/** Also in the branches that no case takes. */
export const faults: Check = {
  codes: ["always-raises", "missing-template"],
  run: ({ prompts }) =>
    prompts.flatMap((prompt) => {
      const { raising, links } = findFaults(prompt);
      const missing = links.filter(({ targets }) => targets.length === 0).map(describeMissing);
      return [...raising, ...missing].map((fault) => ({ ...fault, prompt: prompt.name }) as Flaw);
    }),
};
