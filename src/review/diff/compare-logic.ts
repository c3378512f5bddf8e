import { dataOf } from "../../analysis/outline/data.js";
import { nameExample, spellExample } from "../../analysis/search/command.js";
import type { Case, Composition, Fragment, Prompt } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { packJson } from "../../core/model/spelled.js";
import { fragmentsOf } from "../../core/model/traits.js";
import { tryCase } from "../../core/render/cases.js";
import { ExampleSearch } from "./evidence/examples.js";
import type { Judge, Rendering } from "./evidence/judge.js";
import { compareOutlines } from "./outline/changes.js";
import type { Subject } from "./reach.js";
import { toShowing } from "./reach.js";
import type { CaseChange, Sides } from "./result.js";

/** Of the cases and variants that differ, so many are asked whether they show a change. */
const MAX_KNOWN = 300;

export interface LogicCompared {
  /** Undefined if the outlines are equal. */
  status?: "changed" | "logic-changed";
  /** Whether the variants tell exactly where each change appears. */
  isExact: boolean;
  /** The contexts that one side refuses. */
  changes: CaseChange[];
}

/** Whether all that a prompt can render is among its variants. */
export function isEnumerable(prompt: Prompt): prompt is Composition {
  const isPlain = ({ templates, summary }: Fragment): boolean => !templates && !summary?.templates;
  return (
    prompt.kind === "composition" &&
    !prompt.params?.length &&
    !prompt.tags?.length &&
    !prompt.steps &&
    fragmentsOf(prompt).every(isPlain)
  );
}

export function isProvenByVariants({ before, after }: Sides<Prompt>): boolean {
  return isEnumerable(before) && isEnumerable(after) && packJson(dataOf(before)) === packJson(dataOf(after));
}

/** Shows an example among the rendered changes: with placeholders for what it leaves unset, if it differs that way too. */
function collectExample(judge: Judge, prompts: Sides<Prompt>, context: Context): Subject {
  const name = nameExample(context);
  const subjectFor = (origin: Case["origin"]): Subject | undefined => {
    const item = { name, origin, context, errors: [] };
    const renderOn = (prompt: Prompt): Rendering => ({ prompt, item, outcome: tryCase(prompt, item, { brief: true }) });
    const subject = { prompt: prompts.after.name, case: name, context, shown: { prompts, item } };
    return judge.collect(subject, renderOn(prompts.before), renderOn(prompts.after)) ? subject : undefined;
  };
  return (subjectFor("generated") ?? subjectFor("fixture")) as Subject;
}

/** Finds each change between two outlines, and an example of it: among `showing`, or else by a search. */
export function compareLogic(judge: Judge, prompts: Sides<Prompt>, showing: readonly Subject[]): LogicCompared {
  const { logic, flags } = judge.shared;
  const { name } = prompts.after;
  const changes = compareOutlines(prompts);
  const search = new ExampleSearch(prompts);
  const known = showing.slice(0, MAX_KNOWN);
  const refused: CaseChange[] = [];
  for (const change of changes) {
    const isAlone = changes.length === 1;
    let subject = known.find(({ shown }) => isAlone || change.matters(shown.item.context));
    const found = subject ? undefined : search.find(change, isAlone, logic.recall(change));
    if (found?.refusedBy) {
      refused.push({ prompt: name, case: nameExample(found.context), context: found.context, status: "changed" });
      logic.add(name, change, { prompt: name, ...found, command: spellExample(prompts.after, found.context, flags) });
      continue;
    }
    if (found) subject = known[known.push(collectExample(judge, prompts, found.context)) - 1];
    logic.add(name, change, subject && toShowing(subject, flags));
  }
  const status = known.length + refused.length > 0 ? "changed" : changes.length > 0 ? "logic-changed" : undefined;
  return {
    status,
    isExact: showing.every(({ variant }) => !variant) || changes.every(({ isExact }) => isExact),
    changes: refused,
  };
}
