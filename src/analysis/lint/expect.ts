import type { Composition, Expectation, Prompt } from "../../core/model/book.js";
import { compositionsOf, traitsOf } from "../../core/model/traits.js";
import { findAxes } from "../space/axes.js";
import { Diagram } from "../space/diagram.js";
import { Presence } from "../space/presence.js";
import { checkBudget } from "./budget.js";
import { type Check, type Flaw, unproven } from "./finding.js";

function provePresence(prompt: Composition, { when, always, never, file, line }: Expectation): Flaw[] {
  const diagram = new Diagram(findAxes([prompt], when));
  const presence = new Presence(diagram, prompt);
  const prove = (id: string, wanted: boolean): Flaw[] => {
    const context = diagram.ask(() => {
      const renders = presence.renders(id);
      return diagram.and(diagram.when(when), wanted ? diagram.not(renders) : renders);
    });
    const claim = `\`${id}\` is ${wanted ? "always" : "never"} rendered`;
    if (context === "none") return [];
    if (context === "unknown") return [unproven(prompt, claim, { file, line })];
    const message = `It is expected that ${claim}, but \`${prompt.name}\` can ${wanted ? "leave it out" : "render it"}.`;
    return [{ code: "expect-failed", prompt: prompt.name, message, file, line, context }];
  };
  return [...always.flatMap((id) => prove(id, true)), ...never.flatMap((id) => prove(id, false))];
}

function prove(prompt: Prompt, expectation: Expectation): Flaw[] {
  const { when, maxTokens: limit, file, line } = expectation;
  return [
    ...compositionsOf([prompt]).flatMap((each) => provePresence(each, expectation)),
    ...(limit === undefined ? [] : checkBudget(prompt, { code: "expect-failed", limit, when, place: { file, line } })),
  ];
}

export const expectations: Check = {
  codes: ["expect-failed", "unproven"],
  run: ({ book, prompts }) =>
    prompts.flatMap((prompt) =>
      [...book.settings.expect, ...traitsOf(prompt).expect].flatMap((expectation) => prove(prompt, expectation)),
    ),
};
