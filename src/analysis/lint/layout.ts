import type { Composition, Fragment } from "../../core/model/book.js";
import { groupBy, own, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { compositionsOf } from "../../core/model/traits.js";
import { explore } from "../space/explore.js";
import { reachOf } from "../space/reach.js";
import { findSmallest } from "../space/search.js";
import { type Check, type Flaw, unproven } from "./finding.js";

const EDGE_PLACES = 2;

/** Looks for the smallest context in whose list of ids `describe` finds fault. */
function search(
  prompt: Composition,
  claim: string,
  describe: (ids: string[]) => string | undefined,
  flaw: Pick<Flaw, "code" | "file" | "line" | "fix">,
): Flaw[] {
  const { method, contexts } = explore([prompt]);
  const fault = (context: Context): string | undefined => describe(reachOf(prompt).select(context));
  const context = findSmallest(contexts, (each) => fault(each) !== undefined);
  if (context) return [{ ...flaw, prompt: prompt.name, message: fault(context) as string, context }];
  return method === "all" ? [] : [{ ...unproven(prompt, claim, { file: flaw.file, line: flaw.line }), fix: undefined }];
}

export const languagePosition: Check = {
  codes: ["language-position"],
  run: ({ prompts }) =>
    compositionsOf(prompts).flatMap((prompt) =>
      Object.keys(prompt.fragments)
        .filter((id) => prompt.fragments[id]?.kind === "language-directive")
        .flatMap((id) => {
          const describe = (ids: string[]): string | undefined =>
            ids.slice(EDGE_PLACES, -EDGE_PLACES).includes(id)
              ? `The language directive \`${id}\` is number ${ids.indexOf(id) + 1} of ${ids.length} fragments.`
              : undefined;
          const fix = "Move it to within two places of the start or the end, where a model heeds it best.";
          const flaw = { code: "language-position" as const, file: prompt.file, line: own(prompt.mentions, id), fix };
          return search(prompt, `\`${id}\` always stays near an end`, describe, flaw);
        }),
    ),
};

function labelsOf(fragment: Fragment | undefined): string[] {
  return fragment?.kind === "example" ? unique(fragment.tags.filter((tag) => tag.startsWith("case:"))) : [];
}

export const exampleBalance: Check = {
  codes: ["example-balance"],
  run: ({ prompts }) =>
    compositionsOf(prompts).flatMap((prompt) => {
      const examples = Object.keys(prompt.fragments).filter((id) => labelsOf(prompt.fragments[id]).length > 0);
      const [first] = examples;
      if (first === undefined) return [];
      const describe = (ids: string[]): string | undefined => {
        const groups = [
          ...groupBy(
            ids.flatMap((id) => labelsOf(prompt.fragments[id])),
            String,
          ),
        ];
        const sizes = groups.map(([, { length }]) => length);
        if (Math.max(...sizes) - Math.min(...sizes) <= 1) return undefined;
        return `The examples are uneven: ${groups.map(([tag, { length }]) => `${length} of \`${tag}\``).join(", ")}.`;
      };
      const fix = "Even them out, or the model leans to the commonest.";
      const flaw = { code: "example-balance" as const, file: prompt.file, line: own(prompt.mentions, first), fix };
      return search(prompt, "the examples are always balanced", describe, flaw);
    }),
};
