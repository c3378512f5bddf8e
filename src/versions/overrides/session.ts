import { type Book, isVerbatim, localName, type Prompt } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { fail, PromptbookError } from "../../core/model/diagnostic.js";
import { findPrompt } from "../../core/model/find-prompt.js";
import type { JudgedEntry, Tag, TargetKind } from "../../core/model/overrides.js";
import { didYouMean, listSome } from "../../core/model/wording.js";
import { placeInBook } from "../../formats/book/layout.js";
import { isWithin, joinPath, pathBelow } from "../../formats/common/paths.js";
import { type EntryEdit, editOverrides, requireTagName } from "../../formats/overrides.js";
import { attachmentsFolder } from "../../formats/sources/layout.js";
import { withLock } from "../../repo/files/lock.js";
import { type Edits, openOverlay } from "../../repo/files/overlay.js";
import { applyEdits } from "../../repo/files/transaction.js";
import { requirePrompts } from "../../repo/load/load.js";
import type { Project, State } from "../../repo/project.js";
import { toQuery } from "../../repo/request.js";

export interface TagRequest {
  prompt: string;
  tag: string;
}

export interface TargetRequest extends TagRequest {
  target: string;
  kind?: TargetKind;
}

function placeTag({ settings }: Book, prompt: Prompt, tag: string): string {
  const { promptsDir } = settings;
  const inBook =
    prompt.kind === "composition" &&
    isWithin(promptsDir, prompt.file) &&
    placeInBook(pathBelow(promptsDir, prompt.file));
  const folders = localName(prompt).split("/");
  if (folders.some((folder) => (isVerbatim(prompt) ? /^\.*$|[\\:]/ : /^[._]|^$|[\\:]/).test(folder))) {
    fail("bad-name", `\`${prompt.name}\` cannot name a folder of overrides.`, {
      file: prompt.file,
      line: 1,
      fix: "Rename the prompt.",
    });
  }
  if (isVerbatim(prompt)) return `${attachmentsFolder(settings, "overrides")}/${prompt.name}/${tag}.yaml`;
  return joinPath(joinPath(promptsDir, inBook ? inBook.bookDir : "."), `overrides/${folders.join("/")}/${tag}.yaml`);
}

/** One tag of one prompt, as it stands in the work tree. */
export class TagFile {
  readonly project: Project;
  readonly state: State;
  readonly prompt: Prompt;
  readonly name: string;
  readonly file: string;
  readonly entries: readonly JudgedEntry[];

  constructor(project: Project, state: State, prompt: Prompt, name: string) {
    const tag = prompt.tags?.find((each) => each.name === name);
    // What did not parse cannot be edited without losing it.
    const errors = [...prompt.errors, ...(tag?.entries.length === 0 ? tag.errors : [])];
    if (errors.length > 0) throw new PromptbookError(errors);
    this.project = project;
    this.state = state;
    this.prompt = prompt;
    this.name = name;
    this.file = tag?.file ?? placeTag(state.book, prompt, name);
    this.entries = tag?.entries ?? [];
  }

  toEdits(edits: readonly EntryEdit[]): Edits {
    return new Map(
      edits.length > 0 ? [[this.file, editOverrides(own(this.state.book.sources, this.file), this.file, edits)]] : [],
    );
  }

  /** The book, the prompt and the tag as they would be after the edits. */
  async preview(edits: Edits): Promise<{ book: Book; prompt?: Prompt; tag?: Tag }> {
    const book = await this.project.read(openOverlay(this.state.source, edits));
    const prompt = book.prompts.find(({ name }) => name === this.prompt.name);
    return { book, prompt, tag: prompt?.tags?.find(({ name }) => name === this.name) };
  }

  write(edits: Edits): void {
    applyEdits(this.project.root, edits);
  }
}

/** By its whole name, or by a unique ending of its path. A body comes before a summary or a tool of the same name. */
export function pickNamed<T extends { kind: TargetKind }>(
  items: readonly T[],
  nameOf: (item: T) => string,
  { target, kind }: Pick<TargetRequest, "target" | "kind">,
  what: string,
): T {
  const fitting = items.filter((item) => (kind ?? item.kind) === item.kind);
  const exact = fitting.filter((item) => nameOf(item) === target);
  const found = exact.length > 0 ? exact : fitting.filter((item) => nameOf(item).endsWith(`/${target}`));
  if (found[0] && new Set(found.map(nameOf)).size === 1) return found.find((item) => item.kind === "body") ?? found[0];
  const names = [...new Set((found.length > 0 ? found : fitting).map(nameOf))];
  return fail("unknown-target", `There is no single ${what} \`${target}\`.`, {
    fix: didYouMean(target, names) ?? `There are: ${listSome(names, 30) || "none"}.`,
  });
}

/** Reads and writes under one lock, so that two writers at once lose no entry. */
export async function editTag<T>(
  project: Project,
  { prompt, tag }: TagRequest,
  work: (file: TagFile) => Promise<T>,
): Promise<T> {
  requireTagName(tag);
  return withLock(project.root, async () => {
    const state = await project.loadState(await project.open());
    return work(new TagFile(project, state, findPrompt(requirePrompts(state.book), toQuery(project, prompt)), tag));
  });
}
