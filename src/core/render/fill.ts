import { lookUp, printValue } from "../model/context.js";
import type { Wording } from "../model/sections.js";
import { describeMissingVariable, describeNull } from "./holes.js";
import { type Job, need } from "./job.js";
import { type Piece, trimPieces } from "./join.js";
import { partsOf, placeholderFor } from "./template.js";
import { remarkOnUnfilled } from "./unfilled.js";

/** What to print for a variable that has no value. An optional parameter is no hole. */
export function fillHole(job: Job, variable: string, file: string, line: number): string {
  const [root] = variable.split(".");
  if (job.params.some(({ name }) => name === variable || (name === root && job.context[name] === undefined))) return "";
  if (job.options.placeholders) return placeholderFor(variable);
  job.warnings.push(describeMissingVariable(variable, file, line));
  return "";
}

/** A fragment's text, with the context's values in it. */
export function fill(fragment: Wording, job: Job): Piece[] {
  const { file, flat, templates } = fragment;
  remarkOnUnfilled(fragment, job);
  if (templates) return trimPieces(need(job.engines, "template")(templates, job));
  return partsOf(fragment).map(({ text, line, variable }) => {
    if (variable === undefined) return flat ? { text, file, line, flat } : { text, file, line };
    const value = lookUp(job.context, variable);
    if (value === null) job.warnings.push(describeNull(variable, "null", file, line));
    return {
      text: value === undefined ? fillHole(job, variable, file, line) : printValue(value),
      file,
      line,
      variable,
    };
  });
}
