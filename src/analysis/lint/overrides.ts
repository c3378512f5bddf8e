import { describeUnfresh } from "../../core/model/overrides.js";
import type { Check, Flaw } from "./finding.js";

export const overrides: Check = {
  codes: ["stale-override", "orphaned-override", "unknown-placeholder"],
  run: ({ prompts }) =>
    prompts.flatMap(({ name, tags = [] }) =>
      tags.flatMap((tag) =>
        [...describeUnfresh(name, tag), ...tag.notes].map((fault) => ({ ...fault, prompt: name }) as Flaw),
      ),
    ),
};
