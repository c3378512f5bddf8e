// What a file's front matter says that the application acts on, and that neither a render nor a parameter holds.
import { type Context, isRecord } from "../../core/model/context.js";

/** A parameter has these of its field's schema. */
const IN_PARAMETER = /^(?:type|enum|description)$/;

/** An input's descriptions are not sent. */
function withoutDescriptions(value: unknown): unknown {
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).filter(([key, each]) => key !== "description" || typeof each !== "string");
  return Object.fromEntries(entries.map(([key, each]) => [key, withoutDescriptions(each)]));
}

function listOfTool(tool: unknown): [string, unknown][] {
  const { name, inputSchema, outputSchema } = isRecord(tool) ? tool : ({} as Context);
  return [
    [`toolDefs.${name}.inputSchema`, isRecord(inputSchema) ? undefined : inputSchema],
    [`toolDefs.${name}.outputSchema`, outputSchema],
  ];
}

/** `input` is the JSON Schema of the inputs, against which the application checks them at every depth. */
export function listUnread({ toolDefs }: Context, input: Context | undefined): Context | undefined {
  const fields = Object.entries(isRecord(input?.properties) ? input.properties : {}).flatMap(
    ([name, schema]): [string, unknown][] => {
      const rest = Object.entries(isRecord(schema) ? schema : {}).filter(([key]) => !IN_PARAMETER.test(key));
      return rest.length > 0 ? [[`input.schema.${name}`, withoutDescriptions(Object.fromEntries(rest))]] : [];
    },
  );
  const entries = [...[toolDefs ?? []].flat().flatMap(listOfTool), ...fields].filter(
    ([, value]) => value !== undefined,
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
