import type { Document, Fragment, Prompt } from "../../core/model/book.js";
import type { Diagnostic } from "../../core/model/diagnostic.js";
import { matchNearest } from "../../core/model/find-prompt.js";
import type { Param } from "../../core/model/params.js";
import { listSome } from "../../core/model/wording.js";
import { scanWordings } from "../../core/render/usage.js";
import { toGateChoice } from "../common/gates.js";
import { dirName, stemOf } from "../common/paths.js";
import { salvage, tryReading } from "../common/reading.js";
import { nameOf, type Standalone, toDocument, toPart, toSnippet } from "../common/standalone.js";
import type { Library, Provided } from "../format.js";
import { Linker, type Place } from "../syntax/link.js";
import type { Snippet } from "../syntax/snippet.js";
import { type PromptYaml, parsePromptYaml } from "./file.js";
import { isFolderForm } from "./layout.js";

const FROM_RUN = /^(?:step\d+_result|previous_step_(?:result|output)|step_results|chain_id|previous_message)$/;

interface Entry {
  name: string;
  file: string;
  value?: PromptYaml;
  diagnostics: Diagnostic[];
}

type ListAll = () => Promise<Entry[]>;

function toEntry(standalone: Standalone, memo: Library["memo"]): Entry {
  const { file, path, stem, content } = standalone;
  const folder = isFolderForm(path) ? dirName(path) : undefined;
  const expected = folder === undefined ? stem : stemOf(`${dirName(file)}.`);
  const { value, diagnostics } = tryReading(standalone, "id", (text) => ({
    value: memo(`yaml\0${file}\0${path}`, text, () => parsePromptYaml(text, file, expected)),
  }));
  const id = (value ? value.id : salvage(content, "id")) ?? (folder === "." ? stem : expected);
  return { name: nameOf({ ...standalone, path: folder ?? path }, id), file, value, diagnostics };
}

/** The file wins over the inline text. */
async function readText(
  linker: Linker,
  prompt: PromptYaml,
  key: "userMessageTemplate" | "systemMessage",
): Promise<Snippet | undefined> {
  const { source, [key]: inline, [`${key}File` as const]: path } = prompt;
  if (path === undefined) return inline === undefined ? undefined : toSnippet(source, key, inline, {});
  const opened = await linker.open(path, { file: source.file, line: source.lineOf([`${key}File`]) });
  return opened && { ...opened, line: 1, dialect: {} };
}

export async function findRef(
  files: readonly Standalone[],
  id: string,
  from: Place,
  linker: Linker,
): Promise<Snippet | undefined> {
  const entries = files.map((file) => toEntry(file, linker.library.memo));
  const [entry, ...others] = matchNearest(entries, id, from.file);
  if (!entry) return undefined;
  if (others.length > 0) {
    const names = listSome([entry, ...others].map(({ name }) => name));
    return linker.report("ambiguous-prompt", `\`${id}\` could mean ${names}.`, { ...from, fix: "Give the full name." });
  }
  linker.depend(entry.file);
  linker.errors.push(...entry.diagnostics);
  const known = linker.errors.length;
  const snippet = entry.value && (await readText(linker, entry.value, "userMessageTemplate"));
  if (snippet || !entry.value || linker.errors.length > known) return snippet;
  return linker.report("missing-key", `\`${id}\` has no user template to insert.`, {
    ...from,
    fix: "Refer to a prompt that has one.",
  });
}

/** What a step is given without declaring it: its chain's arguments, and the results of earlier steps. */
async function findImplicit(
  entry: Entry,
  listAll: ListAll,
  parts: readonly Fragment[],
  linker: Linker,
): Promise<Param[]> {
  const declared = new Set(entry.value?.params.map(({ name }) => name));
  const { uses, locals } = scanWordings(parts);
  if (uses.every(({ name }) => name !== "input" && (declared.has(name) || locals.has(name)))) return [];

  const entries = await listAll();
  const steps = entries.flatMap((chain) => (chain.value?.steps ?? []).map((step) => ({ chain, step })));
  const calls = steps.filter(
    ({ chain, step }) =>
      `/${entry.name}`.endsWith(`/${step.prompt}`) &&
      matchNearest(entries, step.prompt, chain.file)[0]?.file === entry.file,
  );
  const parent = entries.find((each) => isFolderForm(each.file) && each.name === dirName(entry.name));
  return uses.flatMap(({ name: root, path, file, line }): Param[] => {
    const name = root === "input" ? (path.split(".")[1] ?? root) : root;
    if (declared.has(name) || locals.has(name)) return [];
    declared.add(name);
    const inherited = parent?.value?.params.find((param) => param.name === name);
    const mapper = calls.find(
      ({ chain, step }) =>
        Object.hasOwn(step.inputs, name) || chain.value?.steps?.some(({ outputs }) => outputs.includes(name)),
    );
    if (!inherited && !mapper && !FROM_RUN.test(name)) return [];
    const giver = mapper?.chain ?? (inherited && parent);
    if (giver) linker.depend(giver.file);
    return [inherited && !mapper ? inherited : { name, type: "json", fromRun: true, file, line }];
  });
}

async function readPromptYaml(entry: Entry, listAll: ListAll, library: Library): Promise<Document> {
  const { name, file, value } = entry;
  const linker = new Linker(library);
  linker.errors.push(...entry.diagnostics);
  if (!value) return toDocument(file, name, linker, {});

  const parts: Fragment[] = [];
  for (const [id, key] of [
    ["system", "systemMessage"],
    ["user", "userMessageTemplate"],
  ] as const) {
    const snippet = await readText(linker, value, key);
    if (snippet) parts.push(await toPart(linker, id, snippet));
  }
  const params = [...value.params, ...(await findImplicit(entry, listAll, parts, linker))];
  const {
    description,
    version,
    notes,
    steps,
    tools: scripts,

    registerWithMcp: listed,
  } = value;
  const gateChoice = toGateChoice(value.gateConfiguration, value.source.lineOf(["gateConfiguration"]));
  const [folder = "", ...below] = name.replace(/^(?:.*\/)?prompts\//, "").split("/");
  const category = value.category ?? (below.length > 0 ? folder : "");
  const bag = params.some((param) => param.name === "input") ? undefined : { name: "input", base: {} };
  return toDocument(file, name, linker, {
    description,
    version,
    notes,
    params,
    parts,
    bag,
    steps,
    scripts,
    gateChoice,
    category,
    listed,
  });
}

export async function read(files: readonly Standalone[], library: Library): Promise<Provided> {
  const entries = files.map((file) => toEntry(file, library.memo));
  // A step may be read without its chain, which still gives it arguments.
  let all: Promise<Entry[]> | undefined;
  const listAll: ListAll = () => {
    all ??= library
      .load(library.files.filter(({ format }) => format?.name === "prompt-yaml"))
      .then((loaded) => loaded.map((file) => toEntry(file, library.memo)));
    return all;
  };
  return { prompts: await Promise.all(entries.map((entry) => readPromptYaml(entry, listAll, library))) };
}

/** A prompt takes arguments from the chain in whose folder it is. */
export function listLenders({ name }: Prompt): string[] {
  return name.includes("/") ? [dirName(name)] : [];
}
