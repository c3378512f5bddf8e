import * as z from "zod";
import type { Composition, Fragment } from "../../core/model/book.js";
import { type Context, toSortedJson } from "../../core/model/context.js";
import { error } from "../../core/model/diagnostic.js";
import { sectionPath } from "../../core/model/sections.js";
import { PromptRenderError, reject, toKey } from "./errors.js";
import type { Provider } from "./resources.js";
import { type AnySection, requireDistinct, toJsonSchema } from "./section.js";

export interface PromptDefinition<Sections extends readonly AnySection[], Output = unknown> {
  /** May have parts, as in `support/billing`. */
  namespace: string;
  key: string;
  version?: string;
  sections: Sections;
  /** The reply: an object, or an array. */
  output?: z.ZodType<Output>;
  generation?: Context;
  policy?: Context;
  /** Those of its sections win over these, and bound ones over both. */
  resources?: readonly Provider[];
}

const enabledKey = (path: string): string => `@enabled.${path}`;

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
export function compile({
  namespace,
  key,
  version,
  sections,
  output,
  generation,
  policy,
}: PromptDefinition<readonly AnySection[]>): Composition {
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

/** Parses the values with each section's schema, and asks each whether it is enabled. Throws all the failures together. */
export function toContext(sections: readonly AnySection[], values: Context): Context {
  const context = new Map<string, unknown>();
  const faults: string[] = [];
  walkSections(sections, ({ params = z.object({}), enabled }, path) => {
    const { data, error: failure } = params.safeParse(
      Object.fromEntries(Object.entries(values).filter(([name]) => Object.hasOwn(params.shape, name))),
    );
    faults.push(
      ...(failure?.issues.map((issue) => `${issue.path.join(".")} (of \`${path}\`): ${issue.message}`) ?? []),
    );
    if (!data || enabled?.(data) === false) return false;
    if (enabled) context.set(enabledKey(path), true);
    for (const name of Object.keys(params.shape)) {
      const value = data[name] ?? "";
      if (context.has(name) && toSortedJson(context.get(name)) !== toSortedJson(value))
        faults.push(`${name} (of \`${path}\`): an earlier section gives it another value`);
      context.set(name, value);
    }
    return true;
  });
  if (faults.length > 0) throw new PromptRenderError(faults.map((fault) => error("bad-parameter", fault)));
  return Object.fromEntries(context);
}
