import { reachOf } from "../../analysis/space/reach.js";
import { listPaths } from "../../analysis/targets/fragment-targets.js";
import { shapeOf } from "../../core/logic/inputs.js";
import { ITEM, type Step } from "../../core/logic/places.js";
import { type Kind, kindOf, newShape, type Shape } from "../../core/logic/shape.js";
import { isVerbatim, type Prompt } from "../../core/model/book.js";
import { groupBy, unique } from "../../core/model/collections.js";
import type { Param } from "../../core/model/params.js";
import type { Section } from "../../core/model/registry.js";
import { compositionsOf, conditionsOf, isSampled } from "../../core/model/traits.js";
import { keyOf } from "../../core/render/registry/state.js";
import { routesOf } from "../../core/render/route.js";
import { scanWordings, variablesOf } from "../../core/render/usage.js";

/** JSON that is safe in code and in a comment. */
export function escapeJson(json: string): string {
  return json.replace(
    /[\u2028\u2029]|(?<=\*)\//g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Users' text as a string literal. */
export function quote(value: unknown): string {
  return escapeJson(JSON.stringify(value));
}

const unite = (values: readonly unknown[]): string => unique(values.map(quote)).join(" | ") || "never";
const toObject = (members: readonly string[]): string =>
  members.length > 0 ? `{ ${members.join("; ")} }` : "Record<string, never>";

function typeOf({ type, enum: values }: Param): string {
  if (type === "array") return `readonly (${values ? unite(values) : "unknown"})[]`;
  const plain = {
    string: "string",
    integer: "number",
    float: "number",
    boolean: "boolean",
    object: "object",
    json: "unknown",
  };
  return values ? unite(values) : plain[type];
}

/** Of a variable that is known only by its use. What is tested may be null. */
function inferType(shape: Shape): string {
  const { members, uses, values } = shape;
  const inner = (step: Step): string => inferType(members.get(step) ?? newShape());
  const named = [...members.keys()].filter((step) => typeof step === "string");
  // What is printed, passed on or gone through may have any members.
  const isOpen = [...uses].some((use) => use !== "tested") || named.length < members.size;
  const texts = values.filter((value) => typeof value === "string");
  const types: Record<Kind, () => string> = {
    flag: () => "boolean",
    number: () => "number",
    text: () => (texts.length > 0 ? `${unite(texts)} | (string & {})` : uses.has("text") ? "string" : "Value"),
    list: () => `readonly (${members.has(ITEM) ? inner(ITEM) : "unknown"})[]`,
    object: () => (isOpen ? "object" : toObject(named.map((name) => `${quote(name)}?: ${inner(name)}`))),
  };
  return `${types[kindOf(shape)]()}${uses.has("tested") || values.includes(null) ? " | null" : ""}`;
}

/** Those that some fragment prints in every context. */
function findNeeded(prompt: Prompt): Set<string> {
  if (prompt.kind !== "composition") return new Set();
  const { diagram, presence } = reachOf(prompt).proofs;
  const certain = Object.entries(prompt.fragments).filter(
    ([id, { templates, visibility, body }]) =>
      !templates &&
      !visibility &&
      body.includes("${") &&
      diagram.ask(() => diagram.not(presence.renders(id))) === "none",
  );
  return new Set(scanWordings(certain.map(([, fragment]) => fragment)).uses.map(({ name }) => name));
}

function listState(prompt: Prompt): string[] {
  if (prompt.kind !== "registry") return [];
  const bySection = (type: (section: Section) => string): string =>
    toObject(prompt.sections.map((section) => `${quote(section.name)}?: ${type(section)}`));
  const selection = bySection(
    ({ items, pickOne }) =>
      `${pickOne ? "" : "readonly "}(${unite(items.flatMap((item) => keyOf(item) ?? []))})${pickOne ? "" : "[]"}`,
  );
  const others = {
    array_modes: "Record<string, string>",
    section_random: "boolean",
    sliders: "number",
    slider_random: "boolean",
  };
  return [
    `selections?: ${selection}`,
    ...Object.entries(others).map(([map, type]) => `${map}?: ${bySection(() => type)}`),
    "template_vars?: Record<string, Value>",
  ];
}

function describeContext(prompt: Prompt): string {
  if (isSampled(prompt)) return "Record<string, Value>";
  const { params = [] } = prompt;
  const declared = params.map(
    (param) => `${quote(param.name)}${param.required && param.default === undefined ? "" : "?"}: ${typeOf(param)}`,
  );
  if (isVerbatim(prompt)) {
    const used = [...shapeOf(prompt).members].filter(([name]) => !params.some((param) => param.name === name));
    return toObject([...declared, ...used.map(([name, shape]) => `${quote(name)}?: ${inferType(shape)}`)]);
  }
  const conditions = groupBy(conditionsOf(prompt), ({ key }) => key);
  const needed = findNeeded(prompt);
  const paths = [...variablesOf(prompt), ...conditions.keys()];
  const free = [...groupBy(paths, (path) => path.split(".")[0] as string)].filter(
    ([name]) => !params.some((param) => param.name === name),
  );
  const undeclared = free.map(([name, uses]) => {
    const named = conditions.get(name)?.flatMap(({ values }) => values);
    // A rule's key may have any other value too, but an editor should offer those that the rules name.
    const type = uses.some((path) => path !== name)
      ? "object"
      : named
        ? `${unite(named)} | (string & {}) | number | boolean`
        : "Value";
    return `${quote(name)}${needed.has(name) ? "" : "?"}: ${type}`;
  });
  return toObject([...declared, ...undeclared, ...listState(prompt)]);
}

/** The TypeScript type of what a prompt takes. */
export function describeShape(prompt: Prompt): string {
  const paths = compositionsOf([prompt]).flatMap((each) =>
    [...listPaths(each)].filter(([id]) => each.fragments[id]?.visibility),
  );
  const tags = unite(prompt.tags?.map(({ name }) => name) ?? []);
  const options = [
    `tag?: ${tags}`,
    `route?: ${unite(routesOf(prompt))}`,
    `open?: readonly (${unite(paths.map(([, path]) => path))})[]`,
  ];
  return `${quote(prompt.name)}: { context: ${describeContext(prompt)}; options: ${toObject(options)} };`;
}
