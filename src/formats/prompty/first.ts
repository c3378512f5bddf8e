import { own, unique } from "../../core/model/collections.js";
import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";
import { mergeSettings, toSettings } from "../common/declared.js";
import { confinePath, dirName, joinPath } from "../common/paths.js";
// Version 1, as Python's `prompty` 0.1 reads it.
import { readRequest } from "../sources/messages.js";
import type { Whole } from "../sources/whole.js";
import type { Linker } from "../syntax/link.js";
import { type PromptyFile, parsePrompty, recordAt, refuse, toDialect, toParam } from "./file.js";
import { dropSecrets, References, toPlain } from "./references.js";

/** What a file has, or takes from its `base`. */
interface Inherited {
  api: unknown;
  configuration: Context;
  parameters: Context;
  sample: Context;
}

/** The nearest `prompty.json`. One that git ignores is not there in CI, and so does not count here. */
async function readDefaults(file: string, references: References): Promise<Context> {
  for (let [folder, up] = [dirName(file), ""]; ; [folder, up] = [dirName(folder), `${up}../`]) {
    const found = await references.linker.library.read(joinPath(folder, "prompty.json"), file);
    if (found && (typeof found.content === "string" || found.content.code !== "private-file"))
      return recordAt(recordAt(await references.load(`${up}prompty.json`, { file, line: 1 })).default);
    if (folder === ".") return {};
  }
}

async function readBase(
  { source }: PromptyFile,
  references: References,
  trail: readonly string[],
): Promise<Inherited | undefined> {
  const { base } = recordAt(source.data);
  if (!base) return undefined;
  const from = { file: source.file, line: source.lineOf(["base"]) };
  const text = String(await references.load(String(base), from));
  const file = confinePath(dirName(source.file), String(base)) as string;
  if (trail.includes(file) || trail.length > LIMITS.includeDepth)
    fail("include-cycle", `These are each other's \`base\`: ${[...trail, file].join(" → ")}.`, {
      ...from,
      fix: "Move what they share into one base.",
    });
  const parent = parsePrompty(text, file);
  return inherit(parent, recordAt(await references.resolve(parent.source)), references, [...trail, file]);
}

async function inherit(
  parsed: PromptyFile,
  data: Context,
  references: References,
  trail: readonly string[],
): Promise<Inherited> {
  const { source } = parsed;
  const base = await readBase(parsed, references, trail);
  const model = toPlain(recordAt(data.model));
  const from = { file: source.file, line: source.lineOf(["sample"]) };
  const sample =
    typeof data.sample === "string" && data.sample ? await references.load(data.sample, from) : data.sample;
  if (sample && !isRecord(sample))
    refuse(
      source,
      ["sample"],
      "`sample` must be a mapping, or a JSON file of one.",
      "For example: sample: { question: Why? }",
    );
  return {
    api: model.api ?? base?.api,
    configuration: {
      ...base?.configuration,
      ...(await readDefaults(source.file, references)),
      ...recordAt(model.configuration ?? model.connection),
    },
    parameters: { ...base?.parameters, ...recordAt(model.parameters ?? model.options) },
    sample: { ...base?.sample, ...recordAt(sample) },
  };
}

export async function readFirst(parsed: PromptyFile, linker: Linker): Promise<Whole> {
  const { source, body } = parsed;
  const references = new References(linker, ["."], true);
  const data = recordAt(await references.resolve(source));
  const { api = "chat", configuration, parameters, sample } = await inherit(parsed, data, references, [source.file]);

  // An input with no value to fall back on is left to be inferred, so that a case shows it as a placeholder.
  const inputs = recordAt(data.inputs);
  const params = unique([...Object.keys(inputs), ...Object.keys(sample)]).flatMap((name) => {
    const { type, default: fallback, description } = recordAt(own(inputs, name));
    const value = Object.hasOwn(sample, name) ? sample[name] : (fallback ?? undefined);
    const rest = { default: value, description: typeof description === "string" ? description : undefined };
    return value === undefined
      ? []
      : toParam(name, type, rest, source, [Object.hasOwn(inputs, name) ? "inputs" : "sample", name]);
  });

  const { type: provider, azure_deployment: deployment, name, model, ...connection } = configuration;
  const { tools, output, settings = {} } = readRequest({ ...parameters, messages: [] }, [])?.extras ?? {};
  const declared = {
    model: deployment ?? name ?? model,
    provider,
    api: api === "chat" ? undefined : api,
    connection: toSettings(recordAt(dropSecrets(connection))),
  };
  const { template } = data;
  const dialect = toDialect(isRecord(template) ? (template.type ?? template.format) : (template ?? undefined), source);
  return {
    body: { ...body, file: source.file, dialect },
    params: params.length > 0 ? params : undefined,
    extras: { tools, output, settings: mergeSettings(declared, "parameters", settings) },
    turns: api === "chat" ? { by: "lines", version: 1 } : undefined,
    samples: Object.keys(sample).length > 0 ? [{ name: "sample", context: sample }] : [],
  };
}
