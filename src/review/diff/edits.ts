// Gathers the changes of all prompts by their place, so that each is reported once, with all that it reaches.
import type { Book, Prompt } from "../../core/model/book.js";
import { compareText, groupBy, own, remember, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { partsSent } from "../../core/model/rendered.js";
import { ChangeCollector } from "../text/groups.js";
import { diffLines, linesOf, plainRow, type Row } from "../text/hunks.js";
import { type Output, sourceOf } from "../text/passages.js";
import type { Difference } from "./evidence/cases.js";
import type { Example } from "./evidence/judge.js";
import { showEffect } from "./evidence/results.js";
import type { Change } from "./outline/change.js";
import { describeVariants, listCases, toShowing } from "./reach.js";
import type { Edit, Reach, Sides } from "./result.js";
import { joinConditions } from "./wording.js";

/** One place in one prompt where a change appears. */
interface Sighting {
  prompt: string;
  when: readonly string[];
  examples: readonly Example[];
  change?: Change;
}

interface Entry extends Pick<Change, "kind" | "file" | "line" | "getRows" | "isPlain"> {
  causes: Set<string>;
  sightings: Sighting[];
  /** Contexts that showed it in some prompt, and so may in the next. */
  contexts: Context[];
}

/** So many of the contexts that other prompts were shown in are tried. A file that is included in several branches has one for each. */
const MAX_RECALLED = 8;

function toOutput({ outcomes, item }: Difference, side: keyof Sides<unknown>): Output {
  const rendered = outcomes[side].rendered as NonNullable<Difference["outcomes"]["after"]["rendered"]>;
  return { ...rendered, context: item.context, messages: partsSent(rendered) };
}

export class Edits {
  readonly #entries = new Map<string, Entry>();
  readonly #byPlace = new Map<string, Entry>();
  readonly #rendered = { fixture: new ChangeCollector<Difference>(), text: new ChangeCollector<Difference>() };
  readonly #unsound = new Map<string, string[]>();

  /** `flags` name the revision of the new side, for the commands that show a change. */
  constructor(
    readonly books: Sides<Book>,
    readonly edited: ReadonlySet<string>,
    readonly flags: readonly string[],
  ) {}

  /** The edited files behind text that is written in `files`. If none of those is edited, another that names them has brought them in. */
  #findCauses({ before, after }: Sides<Prompt>, files: readonly string[]): string[] {
    const direct = files.filter((file) => this.edited.has(file));
    if (direct.length > 0) return direct;
    const edited = unique([...after.files, ...before.files]).filter((file) => this.edited.has(file));
    const stem = (files[0] ?? "").replace(/^.*\/_?|\.[^/]*$/g, "");
    const countMentions = (book: Book, file: string): number => (own(book.sources, file) ?? "").split(stem).length;
    const naming = edited.filter(
      (file) => countMentions(this.books.before, file) !== countMentions(this.books.after, file),
    );
    return [naming, edited, files.slice(0, 1)].find(({ length }) => length > 0) ?? [];
  }

  recall({ place }: Change): readonly Context[] {
    return this.#byPlace.get(place)?.contexts.slice(-MAX_RECALLED) ?? [];
  }

  add(prompts: Sides<Prompt>, change: Change, examples: readonly Example[]): void {
    const { kind, place, getRows, isPlain, when } = change;
    const causes = this.#findCauses(prompts, change.causes ?? [change.file]);
    // A setting has no place of its own, so it stands under the file that gives it.
    const isMoved = kind === "setting" && !causes.includes(change.file);
    const [file, line] = isMoved ? [causes[0] as string, 1] : [change.file, change.line];
    const key = kind === "setting" ? `${file}:${line}:${place}` : place;
    const entry = remember(
      this.#entries,
      key,
      (): Entry => ({ kind, file, line, getRows, isPlain, causes: new Set(), sightings: [], contexts: [] }),
    );
    this.#byPlace.set(place, entry);
    for (const cause of causes) entry.causes.add(cause);
    entry.sightings.push({ prompt: prompts.after.name, when, examples, change });
    const found = examples.find(({ written, variant }) => !written && !variant)?.item.context;
    if (found && !entry.contexts.includes(found)) entry.contexts.push(found);
  }

  /** For what an edited fixture does, and for a prompt of which only samples are known. */
  addRendered(differences: readonly Difference[], kind: "fixture" | "text"): void {
    for (const difference of differences) {
      const { prompts, item } = difference;
      const after = toOutput(difference, "after");
      this.#rendered[kind].add(difference, toOutput(difference, "before"), after, ({ added }) => {
        const written = kind === "fixture" ? item.file : added[0] && sourceOf(after, added[0])?.file;
        return kind === "fixture" ? this.#findCauses(prompts, [written as string]) : [written ?? prompts.after.file];
      });
    }
  }

  /** A prompt that does not load has no outline, so the edits to its files are shown as they are written. */
  addSources({ before, after }: Sides<Prompt>): void {
    for (const file of unique([...after.files, ...before.files]).filter((each) => this.edited.has(each)))
      remember(this.#unsound, file, (): string[] => []).push(after.name);
  }

  #listRendered(): Entry[] {
    return (["fixture", "text"] as const).flatMap((kind) =>
      this.#rendered[kind].toGroups().flatMap(({ files, hunks, subjects }) => {
        const sightings = subjects.map((example) => ({
          prompt: example.prompts.after.name,
          when: [],
          examples: [example],
        }));
        const entry = { kind, isPlain: true, causes: new Set(files), sightings, contexts: [] };
        const all = hunks.flatMap(({ rows }, at) => (at > 0 ? [plainRow("gap", ""), ...rows] : rows));
        if (kind === "fixture")
          return { ...entry, file: files[0] as string, line: subjects[0]?.item.row ?? 1, getRows: () => all };
        return hunks.map(({ file = files[0] as string, line = 1, rows }) => ({
          ...entry,
          file,
          line,
          getRows: () => rows,
        }));
      }),
    );
  }

  #listSources(shown: ReadonlySet<string>): Entry[] {
    return [...this.#unsound].flatMap(([file, prompts]) => {
      const [old, fresh] = [this.books.before, this.books.after].map(({ sources }) => own(sources, file));
      if (shown.has(file) || old === undefined || fresh === undefined) return [];
      const [before = [], after = []] = [old, fresh].map((text) =>
        linesOf(text.replace(/\n$/, "")).map((each) => ({ text: each })),
      );
      const rows = diffLines(before, after);
      const line = after.findIndex(({ text }, at) => text !== before[at]?.text) + 1 || after.length;
      const sightings = prompts.map((prompt) => ({ prompt, when: [], examples: [] }));
      return rows.length > 0
        ? {
            kind: "source",
            file,
            line,
            getRows: () => rows,
            isPlain: true,
            causes: new Set([file]),
            sightings,
            contexts: [],
          }
        : [];
    });
  }

  #toEdit({ kind, file, line, getRows, isPlain, causes, sightings }: Entry, partials: ReadonlySet<string>): Edit {
    const sent = sightings.filter(({ prompt }) => !partials.has(prompt));
    const counted = sent.length > 0 ? sent : sightings;
    const common = (counted[0] as Sighting).when.filter((each) => counted.every(({ when }) => when.includes(each)));
    const reach = [...groupBy(sightings, ({ prompt }) => prompt)].map(([prompt, seen]): Reach => {
      const examples = seen.length === 1 ? seen[0].examples : unique(seen.flatMap((each) => each.examples));
      const isLost = seen[0].change?.isLost;
      const variants = describeVariants(prompt, examples, isLost && (({ item }) => isLost(item.context)));
      const ways = unique(seen.map(({ when }) => joinConditions(when.filter((each) => !common.includes(each)))));
      const further = ways.includes("") ? "" : ways.join(", or ");
      const isPartial = (sent.length > 0 && partials.has(prompt)) || undefined;
      const when = further || (common.length === 0 && kind !== "condition" ? variants?.condition : undefined);
      return { prompt, when: when || undefined, isPartial, cases: listCases(prompt, examples), variants };
    });
    const candidates = [...counted, ...sightings].filter(({ examples }) => examples.length > 0);
    const { examples: [example] = [], change } =
      candidates.find(({ examples }) => !examples[0]?.refusedBy) ?? candidates[0] ?? {};
    const effect = example && change && !isPlain ? showEffect(change, example.item.context) : [];
    const [first, ...others] = reach.filter(({ isPartial }) => !isPartial);
    const isShared = common.length === 0 && others.every(({ when }) => when === first?.when);
    return {
      kind,
      file,
      line,
      files: [...causes].sort(),
      when: isShared ? (first?.when ?? "") : joinConditions(common),
      rows: getRows(),
      reach: isShared ? reach.map((each) => ({ ...each, when: undefined })) : reach,
      isPlain,
      example: example && {
        ...toShowing(example, this.flags),
        case: example.item.name,
        isWritten: example.written !== undefined,
        effect,
      },
    };
  }

  /** By file, those with the widest reach first, and then by line. `partials` are the prompts that are only parts of others. */
  list(partials: ReadonlySet<string>): Edit[] {
    const entries = [...this.#entries.values(), ...this.#listRendered()];
    const all = [...entries, ...this.#listSources(new Set(entries.map(({ file }) => file)))].map((entry) =>
      this.#toEdit(entry, partials),
    );
    const widthOf = (edits: readonly Edit[]): number =>
      edits.reduce((most, { reach }) => Math.max(most, reach.length), 0);
    return [...groupBy(all, ({ file }) => file)]
      .sort(([file, edits], [other, others]) => widthOf(others) - widthOf(edits) || compareText(file, other))
      .flatMap(([, edits]) => edits.sort((a, b) => a.line - b.line));
  }
}

/** Marks the lines that come from a file which is not edited, or whose lines an earlier list has. */
export function markBorrowed(lists: readonly { file: string; rows: Row[] }[], edited: ReadonlySet<string>): void {
  const owners = new Map<string, object>();
  const keyOf = ({ file, kind, pieces }: Row): string => [file, kind, pieces[0]?.text].join("\0");
  for (const list of lists)
    list.rows = list.rows.map(({ file, ...row }) => {
      if (file === undefined) return row;
      const isBorrowed =
        !edited.has(file) || (remember(owners, keyOf({ ...row, file }), () => list) !== list && file !== list.file);
      return isBorrowed ? { ...row, file, isBorrowed } : row;
    });
}
