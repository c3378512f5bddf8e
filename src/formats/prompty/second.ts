import type { Context } from "../../core/model/context.js";
import { isRecord } from "../../core/model/context.js";
import type { Param } from "../../core/model/params.js";
import type { ToolOffer } from "../../core/model/sections.js";
import { unspell } from "../../core/model/spelled.js";
// Version 2.
import type { DataFile } from "../common/data-file.js";
import { mergeSettings } from "../common/declared.js";
import type { Whole } from "../sources/whole.js";
import type { Linker } from "../syntax/link.js";
import { type PromptyFile, recordAt, refuse, toDialect, toParam } from "./file.js";
import { listProperties, type Property, toObjectSchema } from "./properties.js";
import { dropSecrets, References, toPlain } from "./references.js";

const INSERTED = /^(?:thread|image|file|audio)$/;

const isFunction = ({ kind = "function" }: Property): boolean => kind === "function";

/** A parameter that is bound to an input is not offered to the model. */
function toTool({ name, description = "", parameters, bindings, strict }: Property): ToolOffer {
  const bound = listProperties(bindings).map((each) => each.name);
  const offered = listProperties(parameters).filter((each) => !bound.includes(each.name));
  return {
    name,
    description: String(description),
    ...(strict === true && { strict }),
    parameters: toObjectSchema(offered, strict === true),
  };
}

function readExtras(data: Context): Whole["extras"] {
  const { id, provider, apiType, connection, options } = isRecord(data.model)
    ? data.model
    : ({ id: data.model } as Context);
  const { additionalProperties, ...known } = recordAt(options);
  const [tools, outputs] = [listProperties(data.tools), listProperties(data.outputs)];
  const [functions, others] = [tools.filter(isFunction), tools.filter((tool) => !isFunction(tool))];
  const declared = {
    model: id,
    provider,
    api: apiType === "chat" ? undefined : apiType,
    connection: dropSecrets(connection),
    tools: others.length > 0 ? dropSecrets(others) : undefined,
  };
  return {
    tools: functions.length > 0 ? functions.map(toTool) : undefined,
    output: outputs.length > 0 ? toObjectSchema(outputs, true) : undefined,
    settings: mergeSettings(
      mergeSettings(declared, "options", known) ?? {},
      "additionalProperties",
      recordAt(additionalProperties),
    ),
  };
}

/** An input that says nothing of its values is left to be inferred, so that a case shows it as a placeholder. */
function toParams(inputs: readonly Property[], source: DataFile): Param[] {
  const isList = Array.isArray(recordAt(source.data).inputs);
  return inputs.flatMap(({ name, kind, required, default: fallback, enumValues, description }, at) => {
    const path = ["inputs", isList ? at : name];
    if (name === "") refuse(source, path, "An input has no `name`.", "For example: { name: question, kind: string }");
    const rest = {
      required: unspell(required) === true || undefined,
      default: fallback ?? undefined,
      enum: Array.isArray(enumValues) && enumValues.length > 0 ? enumValues : undefined,
    };
    if (Object.values(rest).every((each) => each === undefined)) return [];
    return toParam(
      name,
      kind,
      { ...rest, description: typeof description === "string" ? description : undefined },
      source,
      path,
    );
  });
}

export async function readSecond({ source, body }: PromptyFile, linker: Linker): Promise<Whole> {
  const spelled = recordAt(await new References(linker, linker.roots ?? []).resolve(source));
  const data = toPlain(spelled);
  if (typeof data.template === "string")
    refuse(
      source,
      ["template"],
      "In Prompty 2, `template` is a mapping.",
      `Write template: { format: ${data.template}, parser: prompty }`,
    );
  const { format } = recordAt(data.template);
  const { kind, strict } = isRecord(format) ? format : { kind: format, strict: undefined };

  const inputs = listProperties(spelled.inputs);
  const params = toParams(inputs, source);
  const inserts = inputs.filter((each) => INSERTED.test(String(each.kind))).map((each) => [each.name, each.kind]);
  const examples = inputs.flatMap(({ name, example }) => (example === undefined ? [] : [[name, example]]));
  const isInHead = body.text === "" && typeof data.instructions === "string";
  const place = isInHead
    ? { text: String(data.instructions), key: "instructions", ...source.placeText(["instructions"]) }
    : { ...body, text: body.text.trimEnd() };
  return {
    body: { ...place, file: source.file, dialect: toDialect(kind ?? undefined, source) },
    params: params.length > 0 ? params : undefined,
    extras: readExtras(data),
    turns: {
      by: "lines",
      version: 2,
      strict: strict !== false,
      inserts: inserts.length > 0 ? Object.fromEntries(inserts) : undefined,
    },
    samples: examples.length > 0 ? [{ name: "examples", context: Object.fromEntries(examples) }] : [],
  };
}
