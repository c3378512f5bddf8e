import { compositionsOf } from "../../core/model/traits.js";
import { describeMiss } from "../../core/render/holes.js";
import { reachOf } from "../space/reach.js";
import { type Check, type Flaw, unproven } from "./finding.js";

export const deadRules: Check = {
  codes: ["dead-rule"],
  run: ({ prompts }) =>
    compositionsOf(prompts).flatMap((prompt) =>
      prompt.rules.flatMap((rule): Flaw[] => {
        const witness = reachOf(prompt).findWitness({ kind: "rule", rule });
        const place = { file: prompt.file, line: rule.line };
        if (witness === "unknown")
          return [
            {
              ...unproven(prompt, "this rule ever has an effect", place),
              fix: "Add a fixture that shows it, or delete it.",
            },
          ];
        if (witness !== "none") return [];
        const fix =
          rule.action === "forbid"
            ? "Delete it. To keep it as a guard, state it as `expect` with `never`."
            : "Delete it, or check whether another rule gets there first or undoes it.";
        return [
          { code: "dead-rule", prompt: prompt.name, message: "This rule has no effect in any context.", ...place, fix },
        ];
      }),
    ),
};

export const holes: Check = {
  codes: ["replace-absent", "after-absent"],
  run: ({ prompts }) =>
    compositionsOf(prompts).flatMap((prompt) => {
      const { diagram, presence } = reachOf(prompt).proofs;
      return presence.listReliances().flatMap((reliance): Flaw[] => {
        const context = diagram.ask(reliance.isMissed);
        if (context === "none") return [];
        const { message, file, line, fix } = describeMiss(reliance, prompt.file);
        if (context === "unknown")
          return [unproven(prompt, `\`${reliance.id}\` is always in the list here`, { file, line })];
        return [{ code: `${reliance.kind}-absent`, prompt: prompt.name, message, file, line, fix, context }];
      });
    }),
};
