// Which definitions a name can mean at one point of a template, under either kind of scoping.
import type { Expression, Node } from "../model/template.js";
import { type Definition, isNumbered, type Read, type Region, type Variable } from "./variables.js";

/** What a name means in a region: a variable, or after an `if` any of several. */
interface Meaning {
  variable?: Variable;
  /** They become one variable only if something reads the name. */
  choices?: Meaning[];
  isCertain: boolean;
}

type Traits = Pick<Region, "isScope" | "isConditional" | "isRepeated" | "owner">;

/** Most regions define nothing, so their tables are made on first use. */
class OpenRegion implements Region {
  readonly isScope?: boolean;
  readonly isConditional?: boolean;
  readonly isRepeated?: boolean;
  readonly owner?: Node;
  readonly definitions: Definition[] = [];
  end = 0;
  meanings?: Map<string, Meaning>;
  /** In a scope: the variables that any later definition of their name is part of, because a macro or a loop may read them afterwards. */
  lasting?: Map<string, Variable>;
  /** The names that other templates may read in it. */
  exposes?: Set<(name: string) => boolean>;

  constructor(
    traits: Traits,
    readonly parent: OpenRegion | undefined,
    readonly depth: number,
  ) {
    this.isScope = traits.isScope;
    this.isConditional = traits.isConditional;
    this.isRepeated = traits.isRepeated;
    this.owner = traits.owner;
  }

  mean(key: string, meaning: Meaning): void {
    this.meanings ??= new Map();
    this.meanings.set(key, meaning);
  }

  keep(key: string, variable: Variable): void {
    this.lasting ??= new Map();
    this.lasting.set(key, variable);
  }
}

function toVariable(name: string, isExposed = false): Variable {
  return { name, definitions: [], reads: [], outermost: Number.POSITIVE_INFINITY, mayBeInput: false, isExposed };
}

export class Scopes {
  readonly uses: (Definition | Read)[] = [];
  readonly root: OpenRegion;
  region: OpenRegion;
  position = 0;
  readonly #merged = new Map<Variable, Variable>();

  constructor(readonly isLexical: boolean) {
    this.region = new OpenRegion({ isScope: true }, undefined, 1);
    this.root = this.region;
  }

  within(traits: Traits, visit: () => void, parent = this.region): OpenRegion {
    const outer = this.region;
    const region = new OpenRegion(traits, parent, outer.depth + 1);
    this.region = region;
    visit();
    region.end = this.position;
    this.region = outer;
    return region;
  }

  /** After an `if`, a name has the meaning that either branch gave it. */
  join(body: OpenRegion, otherwise: OpenRegion): void {
    if (!body.meanings && !otherwise.meanings) return;
    const { region } = this;
    for (const key of new Set([...(body.meanings?.keys() ?? []), ...(otherwise.meanings?.keys() ?? [])])) {
      const [sides, earlier] = [[body.meanings?.get(key), otherwise.meanings?.get(key)], region.meanings?.get(key)];
      const isReplaced = sides.every((side) => side?.isCertain);
      const choices = [...sides, isReplaced ? undefined : earlier].filter((each) => each !== undefined);
      region.mean(key, { choices, isCertain: isReplaced || earlier?.isCertain === true });
    }
  }

  #find(variable: Variable): Variable {
    let last = variable;
    for (let next = this.#merged.get(last); next; next = this.#merged.get(last)) last = next;
    for (let each = variable; each !== last; ) {
      const next = this.#merged.get(each) as Variable;
      this.#merged.set(each, last);
      each = next;
    }
    return last;
  }

  #merge(into: Variable, other: Variable | undefined): void {
    const [kept, gone] = [this.#find(into), other && this.#find(other)];
    if (!gone || gone === kept) return;
    this.#merged.set(gone, kept);
    kept.mayBeInput ||= gone.mayBeInput;
    kept.isExposed ||= gone.isExposed;
  }

  #mergeMeaning(into: Variable, meaning: Meaning | undefined): void {
    if (!meaning) return;
    const waiting = [meaning];
    for (const each of waiting) {
      this.#merge(into, each.variable);
      for (const choice of each.choices ?? []) waiting.push(choice);
      [each.variable, each.choices] = [into, undefined];
    }
  }

  #keyOf(name: string, isMacro: boolean): string {
    return isMacro && !this.isLexical ? `${name}()` : name;
  }

  read(name: string, expression?: Expression, isPrinted = false): Read {
    const key = this.#keyOf(name, expression?.op === "function");
    const variable = toVariable(name);
    let [isLate, isCertain, isInBlock] = [false, false, false];
    for (let region: OpenRegion | undefined = this.region; region; region = region.parent) {
      const meaning = isCertain ? undefined : region.meanings?.get(key);
      this.#mergeMeaning(variable, meaning);
      // A parent or a child may have set any name that a block reads.
      isCertain ||= meaning?.isCertain === true && !isInBlock;
      if (region.isScope && (isLate || !this.isLexical)) {
        this.#merge(variable, region.lasting?.get(key));
        if (isLate) region.keep(key, variable);
      }
      if (isCertain && (region.isScope || !isLate)) break;
      isLate ||= region.owner !== undefined || (!this.isLexical && region.isRepeated === true);
      isInBlock ||= region.owner?.type === "block";
    }
    this.#find(variable).mayBeInput ||= !isCertain;
    const read = { expression, isPrinted, method: undefined, variable, region: this.region, position: ++this.position };
    this.uses.push(read);
    return read;
  }

  /** Defines a name for the body that has just been entered, such as a loop's item. */
  bind(name: string, node: Node, isExposed = false): Definition {
    const { region } = this;
    const variable = toVariable(name, isExposed);
    const definition = { variable, node, region, scope: region, position: this.position };
    region.mean(name, { variable, isCertain: true });
    region.definitions.push(definition);
    this.uses.push(definition);
    return definition;
  }

  set(name: string, node: Node, isCertain: boolean): Definition {
    const key = this.#keyOf(name, node.type === "macro");
    const variable = toVariable(name);
    const regions = [this.region];
    for (let last = this.region; !last.isScope; regions.push(last)) last = last.parent as OpenRegion;
    const scope = key === name ? (regions.at(-1) as OpenRegion) : this.root;
    const definition = { variable, node, region: this.region, scope, position: ++this.position };
    this.#merge(variable, scope.lasting?.get(key));
    if (!this.isLexical) {
      // Where it is written depends on which of the variables around it is set by then.
      for (const region of regions) this.#mergeMeaning(variable, region.meanings?.get(key));
      scope.keep(key, variable);
    }
    for (const region of key === name ? regions : []) region.definitions.push(definition);
    this.region.mean(key, { variable, isCertain });
    this.#find(variable).mayBeInput ||= !isCertain;
    this.uses.push(definition);
    return definition;
  }

  /** Another template runs here, and may read these names. */
  expose(names: (name: string) => boolean): void {
    for (let region: OpenRegion | undefined = this.region; region; region = region.parent) {
      region.exposes ??= new Set();
      region.exposes.add(names);
    }
  }

  /** Gives each use its final variable, and lists the variables in the order of their first use. */
  finish(): Variable[] {
    this.root.end = this.position;
    const variables = new Set<Variable>();
    for (const use of this.uses) {
      const variable = this.#find(use.variable);
      use.variable = variable;
      variables.add(variable);
      if (!("node" in use)) variable.reads.push(use);
      else {
        variable.definitions.push(use);
        variable.outermost = Math.min(variable.outermost, use.scope.depth);
        const { exposes } = use.scope as OpenRegion;
        variable.isExposed ||=
          exposes !== undefined && !isNumbered(variable.name) && [...exposes].some((test) => test(variable.name));
      }
    }
    return [...variables];
  }
}
