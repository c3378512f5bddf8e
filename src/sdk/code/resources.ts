import { AsyncLocalStorage } from "node:async_hooks";
import { fail } from "../../core/model/diagnostic.js";

/** Names something that tools need, such as a database. */
export interface ResourceKey<T> {
  readonly name: string;
  /** Only for its type. */
  readonly value?: T;
}

export type GetResource = <T>(key: ResourceKey<T>) => Promise<T>;

export interface Provider<T = unknown, Saved = unknown> {
  key: ResourceKey<T>;
  create(get: GetResource): T | Promise<T>;
  /** One for the run (the default), one for each tool call, or a new one each time, which is never closed. */
  scope?: "singleton" | "call" | "prototype";
  /** Built when the run starts, and not on first use. */
  eager?: boolean;
  close?(value: T): unknown;
  /** With both of these, a tool call that fails leaves the resource as it found it. */
  snapshot?(value: T): Saved;
  restore?(value: T, saved: Awaited<Saved>): unknown;
}

export function resourceKey<T>(name: string): ResourceKey<T> {
  return { name };
}

export function provide<T, Saved = unknown>(key: ResourceKey<T>, provider: Omit<Provider<T, Saved>, "key">): Provider {
  return { ...provider, key } as Provider;
}

/** What a tool gets besides its input. */
export interface ToolContext {
  /** Aborts at the run's deadline, or when it is interrupted. */
  signal: AbortSignal;
  get: GetResource;
}

interface Built {
  provider: Provider;
  value: unknown;
  /** From a block around this one, which will close it. */
  isBorrowed?: boolean;
}

/** The resources that one run, or one tool call, has built. */
class Lifetime {
  readonly pending = new Map<Provider, Promise<unknown>>();
  readonly built: Built[] = [];

  /** In reverse order. Returns what went wrong, since one failure must not leave the rest open. */
  async close(): Promise<string[]> {
    const faults: string[] = [];
    for (const { provider, value, isBorrowed } of this.built.splice(0).reverse()) {
      if (isBorrowed) continue;
      await (async () => provider.close?.(value))().catch((thrown) =>
        faults.push(`Closing \`${provider.key.name}\` failed: ${thrown}`),
      );
    }
    return faults;
  }
}

/** The resources of the block of code that we are in. */
const block = new AsyncLocalStorage<Resources>();

/** The resources of one run, or one block of code. Of two providers for one key, the later wins. */
export class Resources {
  readonly faults: string[] = [];
  readonly #providers: Map<ResourceKey<unknown>, Provider>;
  readonly #outer = block.getStore();
  readonly #run = new Lifetime();
  #isOpen = true;

  constructor(providers: readonly Provider[]) {
    this.#providers = new Map(providers.map((provider) => [provider.key, provider]));
  }

  #findLender(provider: Provider): Resources | undefined {
    const outer = this.#outer;
    if (!outer) return undefined;
    return outer.#isOpen && outer.#providers.get(provider.key) === provider ? outer : outer.#findLender(provider);
  }

  async #get(
    key: ResourceKey<unknown>,
    call: Lifetime | undefined,
    trail: readonly Provider[],
    onBuilt?: (built: Built) => Promise<void>,
  ): Promise<unknown> {
    if (!this.#isOpen)
      fail("outside-run", `The resource \`${key.name}\` is used outside its run.`, {
        fix: "Use it only while a tool runs, or inside `withResources`.",
      });
    const provider =
      this.#providers.get(key) ??
      fail("no-resource", `Nothing provides \`${key.name}\`.`, { fix: "Add it to `resources`." });
    if (trail.includes(provider))
      fail(
        "resource-cycle",
        `These need each other: ${[...trail, provider].map((each) => each.key.name).join(" → ")}.`,
      );
    const { scope = "singleton" } = provider;
    const lender = scope === "singleton" ? this.#findLender(provider) : undefined;
    const get = ((inner) =>
      this.#get(inner, scope === "singleton" ? undefined : call, [...trail, provider], onBuilt)) as GetResource;
    const create = async (): Promise<unknown> => (lender ? lender.#get(key, undefined, trail) : provider.create(get));
    if (scope === "prototype") return create();
    const lifetime =
      (scope === "singleton" ? this.#run : call) ??
      fail("outside-run", `\`${key.name}\` lives for one tool call, so a singleton cannot hold it.`);
    const pending =
      lifetime.pending.get(provider) ??
      create().then(async (value) => {
        lifetime.built.push({ provider, value, isBorrowed: lender !== undefined });
        await onBuilt?.({ provider, value });
        return value;
      });
    lifetime.pending.set(provider, pending);
    return pending.catch((thrown) => {
      lifetime.pending.delete(provider);
      throw thrown;
    });
  }

  async open(): Promise<void> {
    for (const { key, eager } of this.#providers.values()) if (eager) await this.#get(key, undefined, []);
  }

  /** If `work` throws, every resource is put back, also one that it was the first to use. */
  async transact<T>(work: (get: GetResource) => Promise<T>): Promise<T> {
    const call = new Lifetime();
    const undo: (() => unknown)[] = [];
    const save = async ({ provider, value }: Built): Promise<void> => {
      const saved = await provider.snapshot?.(value);
      if (provider.snapshot) undo.unshift(() => provider.restore?.(value, saved));
    };
    for (const built of this.#run.built) await save(built);
    try {
      return await work(((key) => this.#get(key, call, [], save)) as GetResource);
    } catch (thrown) {
      const failures: unknown[] = [];
      for (const restore of undo) await (async () => restore())().catch((failure) => failures.push(failure));
      if (failures.length > 0)
        fail("restore-failed", `A tool failed, and its changes could not be taken back: ${failures[0]}`);
      throw thrown;
    } finally {
      this.faults.push(...(await call.close()));
    }
  }

  /** Opens them for `work`, which counts as one call, and closes them after it. A run inside it shares them. */
  async lend<T>(work: (get: GetResource) => T | Promise<T>): Promise<T> {
    const call = new Lifetime();
    let result: T;
    try {
      await this.open();
      result = await block.run(this, work, ((key) => this.#get(key, call, [])) as GetResource);
    } finally {
      this.faults.push(...(await call.close()));
      await this.close();
    }
    return this.faults.length === 0
      ? result
      : fail("close-failed", this.faults.join("\n"), { fix: "Correct its `close`." });
  }

  async close(): Promise<void> {
    this.#isOpen = false;
    this.faults.push(...(await this.#run.close()));
  }
}
