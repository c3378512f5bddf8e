import { lintBook } from "../../analysis/lint/lint.js";
import { outlineOf } from "../../analysis/outline/outline.js";
import type { Prompt } from "../../core/model/book.js";
import { type Book, inputsOf, isVerbatim } from "../../core/model/book.js";
import { own, unique } from "../../core/model/collections.js";
import { lookUp, toSortedJson } from "../../core/model/context.js";
import { distinct, fail, PromptbookError, Refusal, refuse } from "../../core/model/diagnostic.js";
import type { DiffReport } from "../../review/diff/diff.js";
import { diffProject } from "../../review/diff/diff.js";
import { loadVersionAs, locatePrompt } from "../../versions/history/locate.js";
import { rollBack } from "../../versions/history/rollback.js";
import { showDiff } from "../terminal/diff.js";
import { showFindings } from "../terminal/lint.js";
import { PLAIN } from "../terminal/style.js";
import type { Answer } from "./engine.js";
import type { LiveBook } from "./live-book.js";
import { type Input, WRITES } from "./manager-input.js";
import { findIfThere, findResource, KINDS, type Resource, type ResourceKind } from "./resources.js";
import { listVersions, saveEdits, toRevision } from "./versions.js";

const answer = (data: Record<string, unknown>, text = JSON.stringify(data, null, 2)): Answer => ({ text, data });

/** A prompt that is not in `prompts` is the same in every context, unless it is in `skipped`. */
function toVerdicts({
  edits,
  prompts,
  logic,
  renamed,
  weakened,
  unwatched,
  skipped,
  errors,
  warnings,
}: DiffReport): Record<string, unknown> {
  return { edits, prompts, logic, renamed, weakened, unwatched, skipped, errors, warnings };
}

/** One request to `resource_manager`. */
class Request {
  readonly #live: LiveBook;
  readonly #input: Input;
  readonly #kind: ResourceKind;
  readonly #cancelled: AbortSignal;

  constructor(live: LiveBook, input: Input, cancelled: AbortSignal) {
    this.#cancelled = cancelled;
    this.#live = live;
    this.#input = input;
    this.#kind = KINDS[input.resource_type];
  }

  get #id(): string {
    return this.#input.id ?? fail("bad-command", `\`${this.#input.action}\` needs an \`id\`.`);
  }

  #find(book: Book = this.#live.book): Resource {
    return findResource(this.#kind, book, this.#id);
  }

  /** A prompt that was deleted still has a history. */
  #findEver(): Resource {
    const gone =
      this.#kind === KINDS.prompt
        ? { id: this.#id, files: [], fields: {}, prompt: {} as Resource["prompt"] }
        : undefined;
    return findIfThere(this.#kind, this.#live.book, this.#id) ?? gone ?? this.#find();
  }

  async #revision(name: string | number | undefined): Promise<string> {
    return toRevision(
      await listVersions(this.#live.project, this.#findEver()),
      name ?? fail("bad-command", "This needs a `version`.", { fix: "`history` lists them." }),
    );
  }

  async #at(name: string | number | undefined): Promise<{ book: Book; resource: Resource }> {
    const { project } = this.#live;
    const revision = await this.#revision(name);
    const located =
      this.#kind === KINDS.prompt ? await locatePrompt(project, this.#findEver().id, revision) : undefined;
    const book = located?.book ?? (await project.load(revision));
    return { book, resource: findResource(this.#kind, book, located?.prompt.name ?? this.#id) };
  }

  #diff(revisions: readonly string[]): Promise<DiffReport> {
    const { project } = this.#live;
    if (this.#input.id === undefined || this.#kind !== KINDS.prompt)
      return diffProject(project, { revisions, prompts: [] });
    return diffProject(project, {
      revisions,
      prompts: [this.#id],
      loadOther: (revision) => loadVersionAs(project, this.#id, revision),
    });
  }

  #setting(...keys: string[]): unknown {
    return keys.map((key) => lookUp(this.#live.config, `versioning.${key}`)).find((value) => value !== undefined);
  }

  async #save(edits: Parameters<typeof saveEdits>[1], verb: string): Promise<Answer> {
    const { reason = `${verb} ${this.#id}`, skip_version: skip } = this.#input;
    const isVersioned =
      !skip && this.#setting("enabled") !== false && this.#setting("auto_version_on_update", "autoVersion") !== false;
    const commits = await saveEdits(this.#live.project, edits, isVersioned ? reason : undefined, this.#cancelled);
    return answer({ files: [...edits.keys()], commits });
  }

  list(): Answer {
    return answer({
      resources: this.#kind
        .list(this.#live.book)
        .map(({ id, fields: { description, category } }) => ({ id, description, category })),
    });
  }

  inspect(): Answer {
    const { id, files, fields } = this.#find();
    return answer({ id, files, ...fields });
  }

  async outline(): Promise<Answer> {
    if (this.#kind !== KINDS.prompt) fail("bad-command", "Only a prompt has an outline.", { fix: "Use `inspect`." });
    const { version } = this.#input;
    const prompt = (version === undefined ? this.#find() : (await this.#at(version)).resource).prompt as Prompt;
    if (prompt.errors.length > 0) throw new PromptbookError(prompt.errors);
    const outline = outlineOf(prompt);
    return answer({ id: prompt.name, outline }, outline);
  }

  analyze_type(): Answer {
    const { id, prompt } = this.#find();
    return answer({ id, type: prompt?.steps ? "chain" : "single", steps: prompt?.steps?.map(({ label }) => label) });
  }

  analyze_gates(): Answer {
    const { id, prompt } = this.#find();
    return answer({ id, gates: prompt?.gates ?? [] });
  }

  async lint(): Promise<Answer> {
    const book = await this.#live.project.load();
    const prompt = this.#input.id === undefined ? undefined : this.#find(book).prompt;
    const findings = lintBook(book, { prompts: prompt && [prompt] });
    return answer({ findings }, showFindings(findings, prompt ? 1 : book.prompts.length, PLAIN));
  }

  reload(): Promise<Answer> {
    return this.lint();
  }

  async diff(): Promise<Answer> {
    const { id, version: from } = this.#input;
    const revisions = from === undefined ? [] : [id === undefined ? String(from) : await this.#revision(from)];
    const diff = await this.#diff(revisions);
    return answer({ changes: diff.changes, ...toVerdicts(diff) }, showDiff(diff, PLAIN));
  }

  async history(): Promise<Answer> {
    const most = Number(this.#setting("max_versions", "maxVersions") ?? 50);
    return answer({
      versions: (await listVersions(this.#live.project, this.#findEver())).slice(
        0,
        Math.min(this.#input.limit ?? most, most),
      ),
    });
  }

  async compare(): Promise<Answer> {
    const { from_version: from = this.#input.version, to_version: to = this.#input.compare_to } = this.#input;
    const [before, after] = [
      (await this.#at(from)).resource.fields,
      (to === undefined ? this.#find() : (await this.#at(to)).resource).fields,
    ];
    const changed = unique([...Object.keys(before), ...Object.keys(after)]).filter(
      (field) => toSortedJson(before[field]) !== toSortedJson(after[field]),
    );
    const changes = changed.map((field) => ({ field, before: before[field], after: after[field] }));
    if (this.#kind !== KINDS.prompt) return answer({ changes });
    // Its fields leave out its rules and includes, so equal fields prove nothing.
    const diff = await this.#diff([
      await this.#revision(from),
      ...(to === undefined ? [] : [await this.#revision(to)]),
    ]);
    return answer({ changes, ...toVerdicts(diff) });
  }

  create(): Promise<Answer> {
    if (findIfThere(this.#kind, this.#live.book, this.#id))
      refuse("exists", `\`${this.#id}\` exists already.`, { fix: "Use `update`." });
    return this.#save(this.#kind.write(this.#live.book, this.#id, this.#input), "Create");
  }

  /** An application loads its own files, and may break without them. */
  #findChangeable(): Resource {
    const resource = this.#find();
    const { id, prompt } = resource;
    if (isVerbatim(prompt))
      refuse(
        "source-prompt",
        `\`${id}\` is in the application's own file, which this server does not update or delete.`,
        {
          fix: `Edit ${prompt.key === undefined ? "" : `\`${prompt.key}\` in `}${prompt.file}.`,
        },
      );
    return resource;
  }

  update(): Promise<Answer> {
    const old = this.#findChangeable();
    return this.#save(this.#kind.write(this.#live.book, old.id, this.#input, old), "Update");
  }

  delete(): Promise<Answer> {
    const { id, files, prompt } = this.#findChangeable();
    if (!this.#input.confirm) refuse("unconfirmed", `Deleting \`${id}\` needs \`confirm: true\`.`);
    const used = new Set(this.#live.book.prompts.filter(({ name }) => name !== id).flatMap(inputsOf));
    // What merely serves it stays, such as a fragment or a gate: only a prompt.yaml's own texts go with it.
    const texts = prompt
      ? (prompt.category === undefined ? [] : (prompt.references ?? []))
          .filter(({ file }) => file === prompt.file)
          .map(({ target }) => target)
      : files;
    const fixtures = prompt?.fixtures.flatMap(({ file, row }) => (row === undefined && file) || []) ?? [];
    return this.#save(
      new Map([files[0] ?? "", ...texts.filter((file) => !used.has(file)), ...fixtures].map((file) => [file, null])),
      "Delete",
    );
  }

  async rollback(): Promise<Answer> {
    const { version: name, reason, mode } = this.#input;
    if (this.#kind !== KINDS.prompt) {
      const { book, resource } = await this.#at(name);
      return this.#save(new Map(resource.files.map((file) => [file, own(book.sources, file) ?? null])), "Roll back");
    }
    const request = {
      query: this.#id,
      to: await this.#revision(name),
      reason,
      shared: mode === "shared",
      isolate: mode === "isolate",
      verify: true,
    };
    this.#cancelled.throwIfAborted();
    const { commit, files, affected, refusals } = await rollBack(this.#live.project, request);
    if (refusals.length > 0)
      throw new Refusal(
        distinct(refusals).map((each) => (each.code === "shared-change" ? { ...each, fix: "Send `mode`." } : each)),
      );
    return answer({ commit, files, affected });
  }
}

export async function manage(live: LiveBook, input: Input, mayWrite: boolean, cancelled: AbortSignal): Promise<Answer> {
  if (!mayWrite && WRITES.some((action) => action === input.action))
    refuse("read-only", "This server does not write.", { fix: "Start it with --allow-write." });
  return new Request(live, input, cancelled)[input.action]();
}
