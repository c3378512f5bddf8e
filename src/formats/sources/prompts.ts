import type { Document, Fragment, SourceEntry } from "../../core/model/book.js";
import { distinct, fail, warning } from "../../core/model/diagnostic.js";
import type { Role } from "../../core/model/rendered.js";
import type { Dialect } from "../../core/model/template.js";
import { listSome } from "../../core/model/wording.js";
import { dirName } from "../common/paths.js";
import { type Standalone, toDocument } from "../common/standalone.js";
import { findConflictMarker } from "../common/text.js";
import type { Library } from "../format.js";
import { isLanguage } from "../source-code/index.js";
import { Linker } from "../syntax/link.js";
import { type KeyedFile, type Keys, parseKeyed, placeString } from "./keyed.js";
import { matcherOf } from "./layout.js";
import { isMessageList, readRequest, type Written } from "./messages.js";
import type { WholeReader } from "./whole.js";
import { readWhole } from "./whole.js";

/** A file that the settings name. */
export interface SourceFile extends Standalone {
  /** Without a key. */
  name: string;
  entries: SourceEntry[];
}

/** One prompt of a file, before its templates are parsed. */
interface Found extends Pick<Document, "extras"> {
  entry: SourceEntry;
  keys: Keys;
  messages: Written[];
}

/** The formats that are named as a syntax. Each is loaded only for a project that has it. */
const READERS: Partial<Record<SourceEntry["syntax"], () => Promise<WholeReader>>> = {
  dotprompt: () => import("../dotprompt/read.js"),
  prompty: () => import("../prompty/read.js"),
};

function toDialect({ syntax, trimBlocks, lstripBlocks, keepTrailingNewline, noEscape, compat }: SourceEntry): Dialect {
  if (syntax === "handlebars") return { syntax, noEscape, compat };
  if (syntax === "jinja") return { syntax, trimBlocks, lstripBlocks, keepTrailingNewline };
  return syntax === "python-format" ? { syntax } : syntax === "nunjucks" ? { trimBlocks, lstripBlocks } : {};
}

/** The nearest word that names a role decides: in `system_prompts.yaml#user`, the key. */
function guessRole(path: string, keys: Keys): Role {
  const steps = [...keys.map(String).reverse(), path.slice(path.lastIndexOf("/") + 1)];
  const isSystem = (step: string): boolean =>
    /(?<![a-z])sys(?:tem|(?![a-z]))/.test(step.replace(/(?<=[a-z])(?=[A-Z])/g, " ").toLowerCase());
  const nearest = steps.find((step) => isSystem(step) || /user|human/i.test(step));
  return nearest && isSystem(nearest) ? "system" : "user";
}

/** Each value that is a prompt under some entry, outermost first. */
function findByKeys(source: SourceFile, value: unknown, keys: Keys): Found[] {
  const { path, entries } = source;
  const entry = keys.length === 0 ? undefined : entries.find((each) => matcherOf(each).hasKey(keys));
  if (entry && typeof value === "string")
    return [{ entry, keys, messages: [{ role: entry.role ?? guessRole(path, keys), parts: [{ keys, text: value }] }] }];
  const request = entry && (entry.syntax === "request" || isMessageList(value)) && readRequest(value, keys);
  if (request) return [{ entry, keys, ...request }];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    findByKeys(source, item, [...keys, Array.isArray(value) ? Number(key) : key]),
  );
}

function findPrompts(source: SourceFile, text: string, library: Library): { found: Found[]; keyed?: KeyedFile } {
  const { path, file } = source;
  const entry = source.entries[0] as SourceEntry;
  if (!entry.keys && entry.syntax !== "request")
    return {
      found: [
        { entry, keys: [], messages: [{ role: entry.role ?? guessRole(path, []), parts: [{ keys: [], text }] }] },
      ],
    };
  const keyed = library.memo(`keyed\0${file}`, text, () => parseKeyed(text, file));
  if (entry.keys) return { keyed, found: findByKeys(source, keyed.data, []) };
  const request =
    readRequest(keyed.data, []) ??
    fail("bad-source", "This is neither a list of messages nor a request's body.", {
      file,
      line: 1,
      fix: 'Write [{ "role": "user", "content": "…" }], or an object that has such a list under `messages`.',
    });
  return { keyed, found: [{ entry, keys: [], ...request }] };
}

async function toPrompt(
  source: SourceFile,
  found: Found,
  keyed: KeyedFile | undefined,
  library: Library,
): Promise<Document> {
  const { file, path } = source;
  const { entry, messages, extras } = found;
  const roots = entry.root ?? [dirName(path)];
  const linker = new Linker(library, roots);
  const [parts, { notes }] = [[] as Fragment[], linker];
  const counts = new Map<Role, number>();
  for (const { role, parts: texts } of messages) {
    counts.set(role, (counts.get(role) ?? 0) + 1);
    const id = counts.get(role) === 1 ? role : `${role}-${counts.get(role)}`;
    for (const [at, { keys, text, isData, media }] of (texts.length > 0
      ? texts
      : [{ keys: found.keys, text: "" }]
    ).entries()) {
      const place = keyed ? placeString(keyed, keys, text) : { line: 1 };
      const { line, flat = isData } = place;
      const body = isData ? `«${text}»` : text;
      const snippet = { text: body, file, ...(isData ? { line, flat } : place), dialect: toDialect(entry) };
      const templates = await linker.link(snippet, isData || entry.syntax === "text" || entry.syntax === "request");
      const part = {
        id: at === 0 ? id : `${id}.${at + 1}`,
        book: "",
        role,
        tags: [],
        body,
        file,
        line,
        flat,
        templates,
      };
      parts.push({
        ...part,
        keys: keyed && keys,
        continues: at > 0 || undefined,
        media: media?.part,
        overridable: isData ? false : undefined,
      });
      const message = media
        ? `\`run\` and \`--as\` send this media without its ${listSome(media.unsent.map((key) => `\`${key}\``))}.`
        : "This part of a message is no plain text. It is compared as JSON, and `run` and `--as` send that JSON as text.";
      if (isData && media?.unsent.length !== 0)
        notes.push(warning("not-text", message, { file, line, fix: "Send the request from the application itself." }));
    }
  }
  const key = found.keys.length > 0 ? found.keys.join(".").normalize("NFC") : undefined;
  const name = key === undefined ? source.name : `${source.name}#${key}`;
  const origin = { path, roots, keys: key === undefined ? undefined : found.keys };
  return toDocument(file, name, linker, {
    key,
    origin,
    parts,
    extras,
    notes: notes.length > 0 ? distinct(notes) : undefined,
  });
}

/** A file that does not parse is one broken prompt, which stands for all that it held. */
export async function readSourceFile(
  source: SourceFile,
  library: Library,
): Promise<{ prompts: Document[]; used: SourceEntry[] }> {
  const { file, path, name, content } = source;
  const linker = new Linker(library);
  const problem = typeof content === "string" ? findConflictMarker(content, file, true) : content;
  if (problem) linker.errors.push(problem);
  const entry = source.entries[0] as SourceEntry;
  if (isLanguage(entry.syntax)) {
    const { readCodeFile } = await import("../source-code/read.js");
    return readCodeFile({ file, path, name, content: problem ?? content }, source.entries, library.memo);
  }
  const reader = problem ? undefined : await READERS[entry.syntax]?.();
  if (reader)
    return {
      prompts: [await readWhole(reader, { file, path, text: String(content), entry }, name, library)],
      used: [entry],
    };
  const { found, keyed } =
    (problem ? undefined : linker.attempt(() => findPrompts(source, String(content), library))) ?? {};
  if (!found)
    return { prompts: [toDocument(file, name, linker, { origin: { path, roots: [] } })], used: source.entries };
  const prompts = await Promise.all(found.map((each) => toPrompt(source, each, keyed, library)));
  return { prompts, used: found.map(({ entry }) => entry) };
}
