import { listComputed } from "../../core/model/computed.js";
import { describeMissing, findFaults } from "../faults/faults.js";
import type { Check, Flaw } from "./finding.js";

/** Also in the branches that no case takes. */
export const faults: Check = {
  codes: ["always-raises", "missing-template", "too-many-templates"],
  run: ({ prompts }) =>
    prompts.flatMap((prompt) => {
      const { raising, links } = findFaults(prompt);
      const missing = links.filter(({ targets }) => targets.length === 0).map(describeMissing);
      const excess = listComputed(prompt).flatMap((each) =>
        each.faults.filter(({ code }) => code === "too-many-templates"),
      );
      return [...raising, ...missing, ...excess].map((fault) => ({ ...fault, prompt: prompt.name }) as Flaw);
    }),
};
