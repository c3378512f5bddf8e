import * as z from "zod";
import type { Composition, Fragment } from "../../core/model/book.js";
import type { Context } from "../../core/model/context.js";
import { sectionPath } from "../../core/model/sections.js";
import { checkDefinition } from "./check.js";
import { reject, toKey } from "./errors.js";
import type { Provider } from "./resources.js";
import { type AnySection, requireDistinct, toJsonSchema } from "./section.js";
import { enabledKey } from "./values.js";

export interface PromptDefinition<Sections extends readonly AnySection[], Output = unknown> {
  /** May have parts, as in `support/billing`. It is needed, under this name or as `ns`. */
  namespace?: string;
  ns?: string;
  key: string;
  /** For people. No model is sent it, and no hash holds it. */
  name?: string;
  version?: string;
  sections: Sections;
  /** The reply: an object, or an array. */
  output?: z.ZodType<Output>;
  generation?: Context;
  policy?: Context;
  /** Those of its sections win over these, and bound ones over both. */
  resources?: readonly Provider[];
}

/** Depth first. The children of a section for which `visit` gives false are passed over. */
export function walkSections(
  sections: readonly AnySection[],
  visit: (section: AnySection["definition"], path: string) => unknown,
  parent?: string,
): void {
  for (const { definition } of sections) {
    const path = sectionPath(parent, definition.key);
    if (visit(definition, path) !== false) walkSections(definition.children ?? [], visit, path);
  }
}

function toFragment(definition: AnySection["definition"], path: string, file: string): Fragment {
  const {
    title,
    role = "system",
    template: body = "",
    summary,
    visibility,
    enabled,
    children = [],
    tools = [],
    examples,
    overridable,
  } = definition;
  const place = { file, line: 1 };
  const offered = tools.map(({ name, description, parameters = z.object({}), examples: calls = [] }) => {
    return {
      name,
      description,
      parameters: toJsonSchema(parameters, `The tool \`${name}\``),
      examples: calls.map((call) => ({ ...call, ...place })),
      ...place,
    };
  });
  return {
    id: path,
    book: "",
    ...place,
    role,
    body,
    tags: [],
    title,
    children: children.length > 0 ? children.map((child) => sectionPath(path, child.definition.key)) : undefined,
    when: enabled && [{ key: enabledKey(path), values: ["true"] }],
    summary: summary ? { body: summary, ...place } : undefined,
    visibility: visibility === "summary" ? visibility : undefined,
    tools: offered.length > 0 ? offered : undefined,
    examples: examples?.map((example) => ({ ...example, ...place })),
    overridable: overridable === false ? false : undefined,
  };
}

/** The same model that a book's files give. */
export function compile(given: PromptDefinition<readonly AnySection[]>): Composition {
  checkDefinition("prompt", given);
  const { ns, namespace = ns, key, version, sections, output, generation, policy } = given;
  if (namespace === undefined)
    reject("missing-key", `The prompt \`${key}\` has no namespace.`, "Give `namespace`, or `ns`.");
  if (ns !== undefined && ns !== namespace)
    reject("bad-value", `\`ns\` and \`namespace\` of the prompt \`${key}\` differ.`, "Keep one of them.");
  const name = [
    ...namespace.split("/").map((part) => toKey(part, "part of a namespace")),
    toKey(key, "a prompt's key"),
  ].join("/");
  const base = sections.map(({ definition }) => definition.key);
  const fragments: Fragment[] = [];
  walkSections(sections, (definition, path) => fragments.push(toFragment(definition, path, name)));
  requireDistinct(base, "section");
  requireDistinct(
    fragments.flatMap(({ tools = [] }) => tools.map((tool) => tool.name)),
    "tool",
  );
  const schema = output && toJsonSchema(output, "The output");
  if (schema && schema.type !== "object" && schema.type !== "array")
    reject("bad-schema", "The output is neither an object nor an array.", "Use z.object or z.array.");
  const childIds = fragments.flatMap(({ children = [] }) => children);
  return {
    kind: "composition",
    name,
    book: "",
    file: name,
    version,
    base,
    rules: [],
    childIds: childIds.length > 0 ? childIds : undefined,
    fragments: Object.fromEntries(fragments.map((fragment) => [fragment.id, fragment])),
    output: schema && { schema, line: 1 },
    generation,
    policy,
    expect: [],
    mentions: {},
    files: [],
    fixtures: [],
    errors: [],
  };
}

export { toContext } from "./values.js";
