import type * as z from "zod";
import { type Composition, type Fragment, idsBroughtBy } from "../../core/model/book.js";
import { own } from "../../core/model/collections.js";
import { isRecord, toSortedJson } from "../../core/model/context.js";
import type { Patch } from "../../core/model/overrides.js";
import { type Example, sectionPath, type Tool } from "../../core/model/sections.js";
import { taskExampleSchema, toolExampleSchema } from "../../formats/book/section.js";
import { parseYaml } from "../../formats/common/data-file.js";
import { validate } from "../../formats/common/validate.js";
import { normalize, type Target } from "./target.js";

/** The path of each fragment that a prompt can render: the first, depth first, at which it can stand. */
export function listPaths(prompt: Composition): Map<string, string> {
  const swaps = prompt.rules.flatMap((rule) => (rule.action === "replace" ? rule.swaps : []));
  const paths = new Map<string, string>();
  const visit = (id: string, parent?: string): void => {
    if (paths.has(id)) return;
    const path = sectionPath(parent, id);
    paths.set(id, path);
    for (const child of own(prompt.fragments, id)?.children ?? []) visit(child, path);
    for (const { from, to } of swaps) if (from === id) visit(to, parent);
  };
  const added = prompt.rules.filter(({ action }) => action === "add");
  for (const id of [...prompt.base, ...[...added, ...prompt.rules].flatMap(idsBroughtBy)]) visit(id);
  return new Map([...paths].filter(([id]) => own(prompt.fragments, id)));
}

/** An example is overridden whole, as JSON, so that an edit to any of its data makes the override stale. */
function exampleTarget(
  example: Example,
  schema: z.ZodType,
  keys: Patch["at"],
  id: string,
): Omit<Target, "kind" | "name"> {
  const { file, line, ...data } = example;
  const parse = (text: string): object => validate(schema, parseYaml(text, file), toSortedJson(data)) as object;
  return {
    id,
    text: JSON.stringify(JSON.parse(toSortedJson(data)), null, 2),
    file,
    line,
    keys,
    parse,
    patch: (wording) => [
      { at: ["fragments", id, ...keys], value: { ...parse(wording.body), file: wording.file, line: wording.line } },
    ],
  };
}

function toolTargets({ name, description, parameters, examples, file, line }: Tool, at: number, id: string): Target[] {
  const describe = (kind: Target["kind"], target: string, text: unknown, ...rest: string[]): Target => ({
    kind,
    name: target,
    id,
    text: normalize(typeof text === "string" ? text : ""),
    file,
    line,
    keys: ["tools", at, ...rest, "description"],
    patch: (wording) => {
      const values =
        rest.length > 0
          ? { description: wording.body }
          : { description: wording.body, file: wording.file, line: wording.line };
      return Object.entries(values).map(([key, value]) => ({
        at: ["fragments", id, "tools", at, ...rest, key],
        value,
      }));
    },
  });
  const properties = Object.entries(isRecord(parameters.properties) ? parameters.properties : {});
  return [
    describe("tool", name, description),
    ...properties.flatMap(([key, schema]) =>
      isRecord(schema)
        ? describe("parameter", `${name}.${key}`, schema.description, "parameters", "properties", key)
        : [],
    ),
    ...examples.map(
      (example, index): Target => ({
        kind: "tool-example",
        name: `${name}#${index}`,
        ...exampleTarget(example, toolExampleSchema, ["tools", at, "examples", index], id),
      }),
    ),
  ];
}

export function fragmentTargets(fragment: Fragment, id: string, name: string): Target[] {
  const { summary, tools = [], examples = [] } = fragment;
  const worded = (["body", "summary"] as const).flatMap((kind): Target[] => {
    const wording = kind === "body" ? fragment : summary;
    if (!wording) return [];
    const { body, file, line, key } = wording;
    const patch: Target["patch"] = (value) => [{ at: ["fragments", id, kind === "body" ? "override" : kind], value }];
    return [
      {
        kind,
        name,
        id,
        text: normalize(body),
        file,
        line,
        wording,
        keys: key === undefined ? undefined : [key],
        patch,
      },
    ];
  });
  return [
    ...worded,
    ...tools.flatMap((tool, at) => toolTargets(tool, at, id)),
    ...examples.map(
      (example, at): Target => ({
        kind: "task-example",
        name: `${name}#${at}`,
        ...exampleTarget(example, taskExampleSchema, ["examples", at], id),
      }),
    ),
  ];
}
