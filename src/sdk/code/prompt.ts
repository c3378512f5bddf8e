import { type Descriptor, describePrompt } from "../../analysis/targets/descriptor.js";
import { judgeTag } from "../../analysis/targets/judge.js";
import type { Composition } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { TargetKind } from "../../core/model/overrides.js";
import { type Choices, withChoices } from "../../core/model/params.js";
import type { Rendered } from "../../core/model/rendered.js";
import { render } from "../../core/render/engines.js";
import { requireTagName } from "../../formats/overrides.js";
import { planEntry, planSeed } from "../../versions/overrides/edit.js";
import { compile, type PromptDefinition, toContext, walkSections } from "./compile.js";
import { PromptRenderError, PromptValidationError, reject } from "./errors.js";
import type { Provider } from "./resources.js";
import type { AnySection, InputOf } from "./section.js";
import type { OverrideStore } from "./store.js";

/** What is left to give once `Given` is bound. */
type Unbound<Input, Given> = Omit<Input, keyof Given> & Partial<Input>;
export type Values<Input> = Record<never, never> extends Input ? [values?: Input] : [values: Input];

export type RenderChoices = Pick<Choices, "open"> & { strict?: boolean };

export interface PromptState {
  definition: PromptDefinition<readonly AnySection[]>;
  model: Composition;
  bound: Context;
  resources?: readonly Provider[];
  tag?: string;
}

/** Immutable: `bind`, `clone` and `withOverrides` each give a new one. */
export class CodePrompt<Input, Output = unknown> {
  /** `namespace/key`. */
  readonly name: string;
  /** Not for applications: it may change in any release. */
  readonly state: PromptState;
  declare private readonly gives: Output;

  constructor(state: PromptState) {
    this.state = state;
    this.name = state.model.name;
  }

  get descriptor(): Descriptor {
    return describePrompt(this.state.model);
  }

  /** Gives some of the values now, and resources. A later one replaces an earlier. */
  bind<Given extends Partial<Input>>(
    values: Given,
    resources: readonly Provider[] = [],
  ): CodePrompt<Unbound<Input, Given>, Output> {
    const declared = new Set<string>();
    walkSections(this.state.definition.sections, ({ params }) =>
      Object.keys(params?.shape ?? {}).map((name) => declared.add(name)),
    );
    for (const name of Object.keys(values).filter((each) => !declared.has(each)))
      reject("unknown-key", `No section takes \`${name}\`.`, "Remove it.");
    return new CodePrompt({
      ...this.state,
      bound: { ...this.state.bound, ...values },
      resources: [...(this.state.resources ?? []), ...resources],
    });
  }

  /** A prompt with the same sections and bound values, and without overrides. */
  clone(changes: Partial<Omit<PromptDefinition<never>, "sections" | "output">> = {}): CodePrompt<Input, Output> {
    const definition = { ...this.state.definition, ...changes };
    return new CodePrompt({ ...this.state, definition, model: compile(definition), tag: undefined });
  }

  /** Renders with the fresh entries of a tag from now on. The others are warnings in the trace. */
  async withOverrides(store: OverrideStore, tag = "latest"): Promise<CodePrompt<Input, Output>> {
    requireTagName(tag);
    const plain = { ...this.state.model, tags: undefined };
    const entries = (await store.resolve(this.name, tag)).map((entry) => ({ ...entry, line: 1, place: { line: 1 } }));
    const judged = await judgeTag(plain, tag, `${this.name}/${tag}`, entries);
    return new CodePrompt({ ...this.state, model: { ...plain, tags: [judged] }, tag });
  }

  /** Starts a tag from today's text. */
  seedOverrides(store: OverrideStore, tag = "latest"): Promise<void> {
    return store.seed(this.name, tag, planSeed(this.state.model, []));
  }

  /** Checks the text's placeholders, and stores it against today's text. */
  async setOverride(
    store: OverrideStore,
    override: { target: string; text: string; tag?: string; kind?: TargetKind },
  ): Promise<void> {
    const { tag = "latest", text } = override;
    const { entry } = planEntry(this.state.model, override, text);
    const { errors, notes } = await judgeTag(this.state.model, tag, this.name, [
      { ...entry, line: 1, place: { line: 1 } },
    ]);
    if (errors.length + notes.length > 0) throw new PromptValidationError([...errors, ...notes]);
    await store.upsert(this.name, tag, entry);
  }

  render(...given: [...Values<Input>, options?: RenderChoices]): Rendered {
    const { definition, model, bound, tag } = this.state;
    const [values, { open, strict } = {}] = given as unknown as [Context?, RenderChoices?];
    const context = toContext(definition.sections, { ...bound, ...values });
    try {
      return render(model, withChoices(context, { tag, open }), { strict });
    } catch (thrown) {
      throw thrown instanceof PromptbookError ? new PromptRenderError(thrown.diagnostics) : thrown;
    }
  }
}

export function definePrompt<const Sections extends readonly AnySection[], Output = unknown>(
  definition: PromptDefinition<Sections, Output>,
): CodePrompt<InputOf<Sections> & object, Output> {
  return new CodePrompt({
    definition: { ...definition, sections: [...definition.sections] },
    model: compile(definition),
    bound: {},
  });
}
