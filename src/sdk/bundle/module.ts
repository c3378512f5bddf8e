import { templatesOf } from "../../core/logic/inputs.js";
import type { Book, Fragment, Prompt } from "../../core/model/book.js";
import { remember } from "../../core/model/collections.js";
import { packJson } from "../../core/model/spelled.js";
import type { Dialect } from "../../core/model/template.js";
import { fragmentsOf } from "../../core/model/traits.js";
import { hashContent } from "../../core/render/engines.js";
import { BUNDLE_VERSION } from "../runtime/index.js";
import { withoutReviewData } from "./review-data.js";
import { describeShape, escapeJson, quote } from "./types.js";

export const HEADER = "// Written by `promptbook bundle`. Do not edit.";

const hasDialect = (prompt: Prompt, test: (dialect: Dialect) => boolean): boolean =>
  templatesOf(prompt).some((templates) => templates.some(({ dialect }) => test(dialect)));

const NEEDS: Record<string, (prompt: Prompt) => boolean> = {
  templates: (prompt) => prompt.kind === "document" || fragmentsOf(prompt).some(({ templates }) => templates),
  // Mustache prints values as Python does.
  python: (prompt) =>
    hasDialect(
      prompt,
      ({ syntax, flavor }) => syntax === "jinja" || syntax === "python-format" || flavor === "mustache",
    ),
  handlebars: (prompt) => hasDialect(prompt, ({ syntax }) => syntax === "handlebars"),
  turns: (prompt) => "turns" in prompt && prompt.turns !== undefined,
  registries: ({ kind }) => kind === "registry",
  patterns: ({ params = [] }) => params.some(({ pattern }) => pattern !== undefined),
};

/** A template is rendered from its nodes, so its source stays behind. */
function slim<T extends Pick<Fragment, "body" | "templates">>(wording: T): T {
  const templates = wording.templates?.map((template) => ({
    ...template,
    source: "",
    computed: template.computed && { ...template.computed, unfollowed: [], faults: [] },
  }));
  return templates ? { ...wording, body: "", templates } : wording;
}

/** Only what rendering reads, so that an edit to a fixture or a note is no drift. */
function toData(prompt: Prompt, placeOf: (fragment: Fragment) => number): object {
  const { files, references, fixtures, notes, description, tags, scriptFiles, ...rest } = prompt;
  const entries = tags?.map((tag) => ({
    ...tag,
    notes: [],
    entries: tag.entries.filter(({ state }) => state !== "fresh").map((entry) => ({ ...entry, text: "" })),
  }));
  const data = {
    ...rest,
    stepPrompts: undefined,
    stepNames: prompt.stepPrompts?.map(({ name }) => name),
    hash: hashContent(prompt),
    tags: entries,
  };
  if (prompt.kind === "document") return { ...data, parts: prompt.parts.map(slim), asWritten: undefined };
  if (prompt.kind !== "composition") return data;
  return {
    ...data,
    expect: undefined,
    fragments: Object.fromEntries(Object.entries(prompt.fragments).map(([id, fragment]) => [id, placeOf(fragment)])),
  };
}

/** As JSON in a string, which parses faster than a literal, and in which `__proto__` is a key like any other. */
function toLiteral(value: object): string {
  return `'${escapeJson(packJson(withoutReviewData(value))).replace(/[\\']/g, "\\$&")}'`;
}

/** One module that renders the book: TypeScript, or JavaScript with its types in comments. */
export function writeModule({ prompts }: Book, isTyped: boolean): string {
  const places = new Map<Fragment, number>();
  const placeOf = (fragment: Fragment): number => remember(places, fragment, () => places.size);
  const rows = prompts.map((prompt) => `      [${quote(prompt.name)}, ${toLiteral(toData(prompt, placeOf))}],`);
  const engines = Object.keys(NEEDS).filter((name) => prompts.some(NEEDS[name] as (prompt: Prompt) => boolean));
  const shapes = prompts.map((prompt) => `  ${describeShape(prompt)}`);
  const value = 'import("git-promptbook/runtime").Value';
  const types = isTyped
    ? [`export type Value = ${value};`, "", "export interface Prompts {", ...shapes, "}", ""]
    : [
        `/** @typedef {${value}} Value */`,
        "/** @typedef {{",
        ...shapes,
        "}} Prompts */",
        "",
        '/** @type {import("git-promptbook/runtime").Book<Prompts>} */',
      ];
  return [
    HEADER,
    'import { createBook } from "git-promptbook/runtime";',
    ...engines.map((name) => `import { ${name} } from "git-promptbook/runtime/${name}";`),
    "",
    ...types,
    `const book = createBook${isTyped ? "<Prompts>" : ""}(`,
    "  {",
    `    version: ${BUNDLE_VERSION},`,
    "    fragments: [",
    ...[...places.keys()].map((fragment) => `      ${toLiteral(slim(fragment))},`),
    "    ],",
    "    prompts: [",
    ...rows,
    "    ],",
    "  },",
    `  [${engines.join(", ")}],`,
    ");",
    "",
    "export const { names, render } = book;",
    "",
  ].join("\n");
}
