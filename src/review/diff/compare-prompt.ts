// Compares two versions of one prompt. Their outlines say what has changed, and renders supply the examples and the verdict.
import { haveEqualOutlines } from "../../analysis/outline/outline.js";
import { cutMessages } from "../../analysis/tokens/count.js";
import { haveSameLogic, isInferred } from "../../core/logic/inputs.js";
import type { Prompt } from "../../core/model/book.js";
import { type Diagnostic, findNew } from "../../core/model/diagnostic.js";
import { describeUnfresh } from "../../core/model/overrides.js";
import { isSampled } from "../../core/model/traits.js";
import { casesOf, tryCase } from "../../core/render/cases.js";
import { isUntouched } from "../../repo/reach/prompts.js";
import { findNewlyBroken } from "../broken.js";
import { addCost } from "./cost.js";
import type { Edits } from "./edits.js";
import { compareCases, type Difference } from "./evidence/cases.js";
import { type Example, Judge } from "./evidence/judge.js";
import { matters } from "./evidence/results.js";
import { Reworded, type Rewordings } from "./evidence/reworded.js";
import { ExampleSearch } from "./evidence/search.js";
import { compareVariants, isProvenByVariants, type VariantsCompared } from "./evidence/variants.js";
import type { Change } from "./outline/change.js";
import { changeWhole, compareOutlines } from "./outline/compare.js";
import { compareFragment } from "./outline/fragments.js";
import { describeSelection } from "./outline/rules.js";
import type { CaseChange, Partly, PromptChange, Sides } from "./result.js";

/** What the comparisons of all the prompts of a book share. */
export interface Comparison {
  edited: ReadonlySet<string>;
  tokens: boolean;
  edits: Edits;
  /** Without this, every case and variant is rendered. */
  rewordings?: Rewordings;
}

export interface PromptCompared {
  /** Undefined if it is the same, or was not compared. */
  verdict?: PromptChange;
  changes: CaseChange[];
  errors: Diagnostic[];
  warnings: Diagnostic[];
  partly?: Partly;
  /** Set if it is broken on both sides. */
  isSkipped: boolean;
  counts: { cases: number; variants: number };
}

interface Evidence {
  status?: "changed" | "logic-changed";
  variants?: VariantsCompared;
  /** Set if the outlines are equal. */
  isSame?: boolean;
}

/** The examples among `known` that show a change. */
function pickExamples(change: Change, known: readonly Example[], isAlone: boolean): Example[] {
  const { fragment } = change;
  return known.filter(
    ({ item, fragments }) =>
      isAlone || (fragment !== undefined && fragments ? fragments.includes(fragment) : matters(change, item.context)),
  );
}

/** For a prompt whose own files differ, and that has no error on either side. `written` are the cases that differ. */
function compareLogic(
  { edits }: Comparison,
  judge: Judge,
  prompts: Sides<Prompt>,
  written: readonly Example[],
  reworded?: Reworded,
): Evidence {
  const found = reworded?.edited.flatMap((id) => compareFragment(reworded.prompts, id, id)) ?? compareOutlines(prompts);
  // Writing out both outlines is slow, and needless where an edit to text alone has shown in a case.
  const isKnown =
    found.length > 0 && (reworded || (written.length > 0 && haveSameLogic(prompts.before, prompts.after)));
  if (!isKnown && haveEqualOutlines(prompts.before, prompts.after)) return { isSame: true };
  const changes = found.length > 0 ? found : [changeWhole(prompts)];
  const hasSpace = reworded !== undefined || !(isInferred(prompts.before) || isInferred(prompts.after));
  const variants = hasSpace ? (reworded?.compareVariants() ?? compareVariants(judge, prompts)) : undefined;
  const known = [...written, ...(variants?.examples ?? [])];
  const isAlone = changes.length === 1;
  let shown = changes.map((change) => ({ change, examples: pickExamples(change, known, isAlone) }));

  if (variants?.space.method === "all" && (reworded || isProvenByVariants(prompts))) {
    // Every context was compared, so a change that none shows makes no difference.
    if (variants.space.changed + written.length === 0) return { variants };
    if (shown.some(({ examples }) => examples.length > 0)) shown = shown.filter(({ examples }) => examples.length > 0);
  } else {
    if (variants?.examples.length && !changes.every((change) => change.isExact())) variants.space.sampled = true;
    const search = new ExampleSearch(judge, prompts, isAlone);
    for (const { change, examples } of shown) {
      const example = examples.length > 0 ? undefined : search.find(change, edits.recall(change));
      if (!example) continue;
      examples.push(example);
      const { name, context } = example.item;
      if (example.refusedBy) judge.changes.push({ prompt: judge.name, case: name, context, status: "changed" });
    }
  }
  // Where the variants cannot give a change's whole condition, the rules give their part of it.
  const isExact = variants?.space.method === "all" && !variants.space.sampled;
  const { after } = prompts;
  for (const { change, examples } of shown) {
    const { holder, when } = change;
    const needsRules = holder !== undefined && after.kind === "composition" && (!isExact || when.length > 0);
    edits.add(
      prompts,
      needsRules ? { ...change, when: [...describeSelection(after, holder), ...when] } : change,
      examples,
    );
  }
  const hasExample = known.length > 0 || variants?.space.changed || shown.some(({ examples }) => examples.length > 0);
  return { status: hasExample ? "changed" : "logic-changed", variants };
}

/** For a prompt that has no output on one side. */
function describeNew({ before, after }: Partial<Sides<Prompt>>, name: string, withTokens: boolean): PromptChange {
  const prompt = (after ?? before) as Prompt;
  const [first] = casesOf(prompt);
  const messages = first && tryCase(prompt, first).rendered?.messages;
  const cut = withTokens && messages ? cutMessages(messages) : undefined;
  const tokens = cut && addCost(undefined, after ? [] : cut, after ? cut : []);
  const status = !after ? "removed" : before ? "fixed" : "added";
  return { name, status, preview: messages && { case: first.name, messages }, tokens };
}

export function comparePrompt(shared: Comparison, name: string, prompts: Partial<Sides<Prompt>>): PromptCompared {
  const { edited, edits, rewordings, tokens } = shared;
  const { before, after } = prompts;
  const judge = new Judge(name, tokens);
  const sound = before?.errors.length === 0 && after?.errors.length === 0 ? { before, after } : undefined;
  const touched = sound && !isUntouched(sound.before, sound.after, edited) ? sound : undefined;
  const reworded = touched && rewordings && Reworded.find(judge, rewordings, touched, edited);
  const cases = compareCases(judge, prompts, sound !== undefined && !touched, reworded);
  const hasOutlines = touched && !isSampled(touched.before) && !isSampled(touched.after);
  const { status, variants, isSame } = hasOutlines
    ? compareLogic(shared, judge, touched, cases.examples, reworded)
    : ({} as Evidence);
  // What no outline accounts for is shown as it renders.
  edits.addRendered(cases.fixtures, "fixture");
  // The default case puts a placeholder where a variable is printed, so it can tell apart what no real input does.
  const isArtefact = ({ item }: Example): boolean => isSame === true && item.origin === "default";
  const rendered = status
    ? []
    : cases.examples.filter((each): each is Difference => "outcomes" in each && !isArtefact(each));
  edits.addRendered(rendered, "text");
  if (before && after && !sound) edits.addSources({ before, after });

  const changes = cases.examples.some(isArtefact)
    ? judge.changes.filter((each) => each.status !== "changed")
    : judge.changes;
  // A prompt that only the settings have made new brings no new fault.
  const mayBreak =
    after &&
    !(sound && haveSameLogic(sound.before, after)) &&
    (before !== undefined || after.files.some((file) => edited.has(file)));
  const faults = mayBreak ? findNewlyBroken(before, after) : [];
  const [old = [], fresh = []] = [before, after].map((side) =>
    side?.tags?.flatMap((tag) => describeUnfresh(name, tag)),
  );
  const { changed = 0, total = 0, method = "all", sampled } = variants?.space ?? {};
  const findVerdict = (): PromptChange | undefined => {
    if (faults.length > 0 || changes.some((change) => change.status === "broken")) return { name, status: "broken" };
    if (!before || !after || (changes.length > 0 && before.errors.length > 0))
      return describeNew(prompts, name, tokens);
    const renamedFrom = before.name === name ? undefined : before.name;
    const verdict = changes.length > 0 ? "changed" : status;
    return (
      verdict && {
        name,
        status: verdict,
        renamedFrom,
        variants: variants && { changed, total, method, sampled },
        tokens: judge.cost,
      }
    );
  };
  return {
    verdict: findVerdict(),
    changes,
    errors: [...judge.errors, ...faults],
    warnings: [...judge.holes, ...findNew(old, fresh)],
    partly: status && variants?.partly,
    isSkipped: judge.hasSkipped && !sound,
    counts: { cases: cases.count, variants: total },
  };
}
