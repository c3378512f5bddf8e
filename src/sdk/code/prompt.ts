import { type Descriptor, describePrompt } from "../../analysis/targets/descriptor.js";
import { judgeTag } from "../../analysis/targets/judge.js";
import type { Composition } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { error, PromptbookError } from "../../core/model/diagnostic.js";
import type { TargetKind } from "../../core/model/overrides.js";
import { type Choices, withChoices } from "../../core/model/params.js";
import type { Rendered } from "../../core/model/rendered.js";
import { didYouMean } from "../../core/model/wording.js";
import { render } from "../../core/render/engines.js";
import { requireTagName } from "../../formats/overrides.js";
import { planEntry, planSeed } from "../../versions/overrides/edit.js";
import { checkDefinition } from "./check.js";
import { compile, type PromptDefinition, walkSections } from "./compile.js";
import { PromptRenderError, PromptValidationError, reject } from "./errors.js";
import { type GetResource, type Provider, Resources } from "./resources.js";
import { type AnySection, type InputOf, Section } from "./section.js";
import type { OverrideStore } from "./store.js";
import type { Scoped } from "./values.js";
import { toContext } from "./values.js";

/** What is left to give once `Given` is bound. */
type Unbound<Input, Given> = Omit<Input, keyof Given> & Partial<Input>;
export type Values<Input> = Record<never, never> extends Input ? [values?: Input] : [values: Input];

export type RenderChoices = Pick<Choices, "open"> & { strict?: boolean; deadline?: Date };

export interface PromptState {
  definition: PromptDefinition<readonly AnySection[]>;
  model: Composition;
  bound: Context;
  scoped?: Scoped;
  deadline?: Date;
  resources?: readonly Provider[];
  tag?: string;
}

/** From the weakest to the strongest. */
function listProviders({ definition, resources = [] }: PromptState): Provider[] {
  const providers = [...(definition.resources ?? [])];
  walkSections(definition.sections, (section) => providers.push(...(section.resources ?? [])));
  return [...providers, ...resources];
}

function requireDate(deadline: Date): void {
  if (!(deadline instanceof Date) || Number.isNaN(deadline.getTime()))
    reject("bad-value", "The deadline is no valid date.", "Give one such as new Date(Date.now() + 30_000).");
}

/** The context of one render or run. */
function prepareContext(
  state: PromptState,
  values: Context = {},
  { open, deadline = state.deadline }: RenderChoices = {},
): Context {
  const { definition, bound, scoped, tag } = state;
  if (deadline !== undefined) requireDate(deadline);
  if (deadline && deadline.getTime() <= Date.now())
    throw new PromptRenderError([
      error("deadline", `The deadline, ${deadline.toISOString()}, has passed.`, { fix: "Allow it longer." }),
    ]);
  return withChoices(toContext(definition.sections, { ...bound, ...values }, scoped), { tag, open });
}

function requireTaken(sections: readonly AnySection[], values: Context): void {
  if (!isRecord(values)) reject("bad-value", "The values to bind are no object.", "Pass { name: value }.");
  const declared: string[] = [];
  walkSections(sections, ({ params }) => declared.push(...Object.keys(params?.shape ?? {})));
  for (const name of Object.keys(values).filter((each) => !declared.includes(each)))
    reject("unknown-key", `No section takes \`${name}\`.`, didYouMean(name, declared) ?? "Remove it.");
}

/** Immutable: `bind`, `clone`, `withDeadline` and `withOverrides` each give a new one. */
export class CodePrompt<Input, Output = unknown> {
  /** `namespace/key`. */
  readonly name: string;
  /** The `name` of its definition, or else its key. */
  readonly displayName: string;
  /** Not for applications: it may change in any release. */
  readonly state: PromptState;
  declare private readonly gives: Output;

  constructor(state: PromptState) {
    this.state = state;
    this.name = state.model.name;
    this.displayName = state.definition.name ?? state.definition.key;
  }

  get descriptor(): Descriptor {
    return describePrompt(this.state.model);
  }

  /** Gives values to one section and its children alone. They win over those that are given to the whole prompt. */
  bind<Own, Given extends Partial<Own>>(
    section: Section<Own>,
    values: Given,
  ): CodePrompt<Unbound<Input, Given>, Output>;
  /** Gives some of the values now, and resources. A later one replaces an earlier. */
  bind<Given extends Partial<Input>>(
    values: Given,
    resources?: readonly Provider[],
  ): CodePrompt<Unbound<Input, Given>, Output>;
  bind(first: unknown, second?: unknown): unknown {
    if (first instanceof Section) return this.#bindSection(first, second as Context);
    const { definition, bound, resources = [] } = this.state;
    const [values, added = []] = [first as Context, second as Provider[] | undefined];
    requireTaken(definition.sections, values);
    checkDefinition("prompt", { ...definition, resources: added });
    return new CodePrompt({ ...this.state, bound: { ...bound, ...values }, resources: [...resources, ...added] });
  }

  #bindSection(section: AnySection, values: Context): CodePrompt<never, Output> {
    requireTaken([section], values);
    const paths: string[] = [];
    walkSections(
      this.state.definition.sections,
      (each, path) => void (each === section.definition && paths.push(path)),
    );
    if (paths.length === 0)
      reject(
        "unknown-section",
        `This \`${section.definition.key}\` is no section of \`${this.name}\`.`,
        "Pass the very section that the prompt has. A clone is another.",
      );
    const scoped = new Map(this.state.scoped);
    for (const path of paths) scoped.set(path, { ...scoped.get(path), ...values });
    return new CodePrompt({ ...this.state, scoped });
  }

  /** Each render carries it, none is made after it, and `run` stops at it. */
  withDeadline(deadline: Date): CodePrompt<Input, Output> {
    requireDate(deadline);
    return new CodePrompt({ ...this.state, deadline: new Date(deadline) });
  }

  /** Opens its resources for a block of code, and closes them after it. A `run` inside the block uses the same ones. */
  withResources<T>(work: (get: GetResource) => T | Promise<T>): Promise<T> {
    return new Resources(listProviders(this.state)).lend(work);
  }

  /** A prompt with the same sections and bound values, and without overrides. */
  clone(changes: Partial<Omit<PromptDefinition<never>, "sections" | "output">> = {}): CodePrompt<Input, Output> {
    const isMoved = changes.ns !== undefined || changes.namespace !== undefined;
    const definition = {
      ...this.state.definition,
      ...(isMoved && { ns: undefined, namespace: undefined }),
      ...changes,
    };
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

  render(...given: [...Values<Input>, options?: RenderChoices]): Rendered & { deadline?: Date } {
    const [values, options = {}] = given as unknown as [Context?, RenderChoices?];
    const { strict, deadline = this.state.deadline } = options;
    const context = prepareContext(this.state, values, options);
    try {
      return { ...render(this.state.model, context, { strict }), ...(deadline && { deadline: new Date(deadline) }) };
    } catch (thrown) {
      throw thrown instanceof PromptbookError ? new PromptRenderError(thrown.diagnostics) : thrown;
    }
  }
}

export function definePrompt<const Sections extends readonly AnySection[], Output = unknown>(
  definition: PromptDefinition<Sections, Output>,
): CodePrompt<InputOf<Sections> & object, Output> {
  const model = compile(definition);
  return new CodePrompt({ definition: { ...definition, sections: [...definition.sections] }, model, bound: {} });
}
