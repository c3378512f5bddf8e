import { own } from "../../core/model/collections.js";
import { testPattern } from "../../core/render/patterns.js";
import { checkModelSettings } from "../../formats/common/model-settings.js";
import type { Check, Flaw } from "./finding.js";

export const modelSettings: Check = {
  codes: ["bad-settings"],
  run: ({ book, prompts }) =>
    prompts.flatMap((prompt) =>
      checkModelSettings(prompt, { text: own(book.sources, prompt.file), testPattern }).map(
        ({ message, file, line, fix }): Flaw => ({
          code: "bad-settings",
          prompt: prompt.name,
          message,
          file,
          line,
          fix,
        }),
      ),
    ),
};
