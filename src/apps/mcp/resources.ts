import { stringify } from "yaml";
import * as z from "zod";
import { listTexts } from "../../analysis/targets/targets.js";
import { type Book, type Prompt, qualify } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { findPrompt, matchPrompts } from "../../core/model/find-prompt.js";
import { didYouMean } from "../../core/model/wording.js";
import { parseYaml } from "../../formats/common/data-file.js";
import { replaceAtLine, setNested } from "../../formats/common/edit.js";
import { confinePath, dirName, joinPath } from "../../formats/common/paths.js";
import type { Edits } from "../../repo/files/overlay.js";
import { gatesFolder } from "../../repo/load/gates.js";

const list = z.array(z.looseObject({})).optional();

export const resourceFields = {
  name: z.string().optional(),
  description: z.string().optional(),
  category: z.string().optional(),
  user_message_template: z.string().optional(),
  system_message: z.string().optional(),
  arguments: list,
  chain_steps: list,
  gate_configuration: z.looseObject({}).optional(),
  guidance: z.string().optional().describe("The text of a gate or of a methodology."),
  type: z.enum(["validation", "guidance"]).optional(),
  pass_criteria: z.array(z.unknown()).optional(),
  activation: z.looseObject({}).optional(),
};

type Fields = z.output<z.ZodObject<typeof resourceFields>>;

export interface Resource {
  id: string;
  /** Its own come first. */
  files: string[];
  fields: Context;
  prompt?: Prompt;
}

export interface ResourceKind {
  list(book: Book): Resource[];
  /** The edits that create it or, given `old`, update it. */
  write(book: Book, id: string, fields: Fields, old?: Resource): Edits;
}

function requireName(name: string, what: string): string {
  return /^[a-zA-Z][\w-]{0,99}$/.test(name)
    ? name
    : fail("bad-name", `\`${name}\` cannot be ${what}.`, { fix: "Use a letter, then letters, digits, `_` and `-`." });
}

/** Sets keys of a YAML file. Each of `texts` goes to the file that a key names, else inline if it was, else to a new file. */
function writeYaml(
  book: Book,
  file: string,
  values: Context,
  texts: readonly [key: string, name: string, text?: string][],
): Edits {
  const old = own(book.sources, file);
  const data = (parseYaml(old ?? "", file).data ?? {}) as Context;
  const edits = new Map<string, string>();
  const pairs = Object.entries(values).filter(([, value]) => value !== undefined);
  for (const [key, name, text] of texts) {
    if (text === undefined) continue;
    const named = data[`${key}File`] ?? (old === undefined ? name : undefined);
    const path = typeof named === "string" ? confinePath(dirName(file), named) : undefined;
    if (path !== undefined) edits.set(path, text.replace(/\n?$/, "\n"));
    if (path === undefined || old === undefined) pairs.push(path === undefined ? [key, text] : [`${key}File`, name]);
  }
  return edits.set(
    file,
    old === undefined
      ? stringify(Object.fromEntries(pairs))
      : pairs.reduce((text, [key, value]) => setNested(text, file, [key], value), old),
  );
}

function toPromptResource(prompt: Prompt): Resource {
  const { name: id, files, description, category, params = [], steps, gates } = prompt;
  const sections = Object.fromEntries(
    listTexts(prompt)
      .filter(({ kind }) => kind === "body")
      .map(({ name, text }) => [name, text]),
  );
  const { system: system_message, user: user_message_template } = sections;
  const texts = category === undefined ? { sections } : { system_message, user_message_template };
  const unplace = <T extends { line: number }>({ line, ...rest }: T): object => ({ ...rest, file: undefined });
  const fields = {
    description,
    category,
    ...texts,
    arguments: params.filter(({ fromRun }) => !fromRun).map(unplace),
    chain_steps: steps?.map(unplace),
    gates: gates?.map((gate) => gate.id),
  };
  return { id, files, fields, prompt };
}

export const KINDS: Record<"prompt" | "gate" | "methodology", ResourceKind> = {
  prompt: {
    list: ({ prompts }) => prompts.map(toPromptResource),
    write(book, id, fields, old) {
      if (old && old.prompt?.category === undefined) {
        fail("unsupported", `\`${old.id}\` is no prompt.yaml, so it cannot be updated by fields.`, {
          fix: `Update a fragment as a methodology, or edit ${old.files[0]}.`,
        });
      }
      const {
        name,
        description,
        category,
        arguments: args,
        chain_steps: chainSteps,
        gate_configuration: gateConfiguration,
      } = fields;
      const file =
        old?.files[0] ??
        joinPath(
          book.settings.promptsDir,
          `${requireName(category ?? "general", "a category")}/${requireName(id, "an id")}/prompt.yaml`,
        );
      const values = {
        ...(old ? { name, category } : { id, name: name ?? id }),
        description,
        arguments: args,
        chainSteps,
        gateConfiguration,
      };
      return writeYaml(book, file, values, [
        ["systemMessage", "system-message.md", fields.system_message],
        ["userMessageTemplate", "user-message.md", fields.user_message_template],
      ]);
    },
  },
  gate: {
    list: ({ gates = [] }) =>
      gates.map(({ gate: { id, ...fields }, files, categories, explicit }) => ({
        id,
        files,
        fields: { ...fields, categories, explicit },
      })),
    write(book, id, { name, description, type, pass_criteria, activation, guidance }, old) {
      const file = old?.files[0] ?? `${gatesFolder(book.settings.promptsDir)}/${requireName(id, "an id")}/gate.yaml`;
      // Without an activation, a new gate would reach every prompt.
      const values = {
        id,
        name,
        type,
        description,
        pass_criteria,
        activation: activation ?? (old ? undefined : { explicit_request: true }),
      };
      return writeYaml(book, file, values, [["guidance", "guidance.md", guidance]]);
    },
  },
  methodology: {
    list: ({ fragments }) =>
      fragments.map(({ book, id, file, body, line }) => ({
        id: qualify(book, id),
        files: [file],
        fields: { guidance: body, line },
      })),
    write({ settings, sources }, id, { guidance = fail("bad-command", "A methodology needs `guidance`.") }, old) {
      if (!old)
        return new Map([
          [joinPath(settings.promptsDir, `fragments/${requireName(id, "an id")}.md`), `${guidance.trim()}\n`],
        ]);
      const [file = ""] = old.files;
      return new Map([
        [
          file,
          replaceAtLine(
            own(sources, file) ?? "",
            Number(old.fields.line),
            String(old.fields.guidance),
            guidance.trim(),
          ),
        ],
      ]);
    },
  },
};

export function findIfThere(kind: ResourceKind, book: Book, id: string): Resource | undefined {
  if (kind === KINDS.prompt)
    return matchPrompts(book, id).length > 0 ? toPromptResource(findPrompt(book, id)) : undefined;
  return kind.list(book).find((each) => each.id.toLowerCase() === id.toLowerCase());
}

export function findResource(kind: ResourceKind, book: Book, id: string): Resource {
  const ids = (): string[] => kind.list(book).map((each) => each.id.split("/").at(-1) ?? "");
  return (
    findIfThere(kind, book, id) ??
    fail("unknown-resource", `There is no \`${id}\`.`, {
      fix: didYouMean(id, ids()) ?? "The action `list` shows what there is.",
    })
  );
}
