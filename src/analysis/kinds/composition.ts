import type { Composition, Fragment } from "../../core/model/book.js";
import { openKey } from "../../core/model/sections.js";
import type { PromptText } from "../outline/texts.js";
import { textsOfFragment } from "../outline/texts.js";
import type { Candidates } from "../space/candidates.js";
import { candidatesForVariables, toCandidates } from "../space/candidates.js";
import { fragmentTargets, listPaths } from "../targets/fragment-targets.js";
import { listBranches, listWritten, weighFragments } from "./fragments.js";
import type { Kind, Mark } from "./kind.js";

/** Roughly what applying one rule costs, in characters rendered. */
const RULE_WEIGHT = 100;

/** Only a summarised fragment has two forms to show. */
function listForms(id: string, fragment: Fragment, all: boolean): Mark[] {
  if (!fragment.visibility || !fragment.summary) return all ? [[fragment, id]] : [];
  return [
    [fragment.summary, `${id} summarised`],
    [fragment, `${id} opened`],
  ];
}

export function composition(prompt: Composition): Kind {
  const { fragments } = prompt;
  return {
    listTexts: () =>
      Object.entries(fragments).flatMap(([id, fragment]) => textsOfFragment(id, fragment, prompt) as PromptText[]),
    listWritten: () => listWritten(prompt),
    listTargets: () =>
      [...listPaths(prompt)].flatMap(([id, path]) => (fragments[id] ? fragmentTargets(fragments[id], id, path) : [])),
    listCandidates: () => [
      ...candidatesForVariables(prompt),
      ...Object.keys(fragments)
        .filter((id) => fragments[id]?.visibility)
        .map((id): [string, Candidates] => [openKey(id), toCandidates([true])]),
    ],
    listMarks: (all) => [
      ...listBranches(prompt),
      ...Object.entries(fragments).flatMap(([id, fragment]) => listForms(id, fragment, all)),
    ],
    weigh: () => weighFragments(prompt) + prompt.rules.length * RULE_WEIGHT,
  };
}
