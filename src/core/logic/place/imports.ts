// Puts the definitions of an imported template in the place of the import.
import { groupBy, unique } from "../../model/collections.js";
import { type Expression, has, isLink, listRead, type Node, type NodeOf, type Template } from "../../model/template.js";
import { resolveNames, type Surroundings } from "../bindings.js";
import { renameVariables } from "../names.js";
import { copyNodes } from "../rebuild.js";
import { isFixed, isNumbered, numberName, type Variable, writtenName } from "../variables.js";
import { type Allowance, measure } from "./allowance.js";
import { positionOf } from "./prints.js";

/** Every template of Jinja has these. */
const BUILT_IN = /^(?:range|dict|namespace|cycler|joiner)$/;

export interface Module {
  nodes: Node[];
  /** The numbered name of each variable and macro that can be imported. */
  exports: Map<string, string>;
  /** The variables that it reads from the template that imports it. */
  inputs: string[];
}

/** A module's text goes nowhere. Undefined if it does more than define things. */
function listDefinitions(nodes: readonly Node[]): Node[] | undefined {
  const kept: Node[] = [];
  for (const node of nodes) {
    if (node.type === "if") {
      const [body, otherwise] = [listDefinitions(node.body.nodes), listDefinitions(node.otherwise?.nodes ?? [])];
      if (!body || !otherwise) return undefined;
      kept.push({
        ...node,
        body: { ...node.body, nodes: body },
        otherwise: node.otherwise && { ...node.otherwise, nodes: otherwise },
      });
    } else if (/^(?:set|hide|macro|import)$/.test(node.type)) kept.push(node);
    else if (node.type !== "text") return undefined;
  }
  return kept;
}

/** `set name = other`, which no author wrote. */
export function toAlias(name: string, other: string, where: Node): Node {
  const position = positionOf(where);
  return {
    ...position,
    type: "set",
    names: [name],
    value: { ...position, op: "name", name: other, args: [] },
    implied: true,
  };
}

/** Without the macros that nothing wanted leads to. A library may be large, and thousands of templates may import it. */
function prune(nodes: readonly Node[], wanted: readonly string[]): Node[] {
  const macros = groupBy(nodes, (node) => (node.type === "macro" ? node.name : ""));
  const needed = new Set(["", ...wanted]);
  for (const name of needed) for (const read of listRead(macros.get(name) ?? [])) needed.add(read);
  return nodes.filter((node) => node.type !== "macro" || needed.has(node.name));
}

/** `wanted` are the names that the importer uses. Undefined if the import must stay. */
export function openModule(
  link: NodeOf<"import">,
  wanted: readonly string[],
  { nodes, dialect }: Template,
  allowance: Allowance,
): Module | undefined {
  const own = listDefinitions(prune(nodes, wanted));
  const seesOut = (node: Node): boolean => node.type === "block" || (isLink(node) && !("blind" in node && node.blind));
  if (!own || has(own, seesOut) || !allowance.take(measure(own), 0)) return undefined;
  const surroundings: Surroundings = { dialect, seenBy: () => undefined };
  const first = resolveNames(own, surroundings);
  const isOuter = ({ name, mayBeInput, definitions }: Variable): boolean =>
    mayBeInput && (definitions.length > 0 || !BUILT_IN.test(name));
  const inputs = unique(first.variables.filter(isOuter).map(({ name }) => name));
  if (inputs.includes("loop")) return undefined;
  // Without the context, such a name is one of the application's globals, and we do not know those.
  const lead: Node[] = link.blind
    ? [{ ...positionOf(link), type: "hide", names: inputs }]
    : inputs.map((name) => toAlias(name, name, link));

  // Reading each name at the end tells which variable is exported under it.
  const defined = first.uses.flatMap((use) =>
    "node" in use && !use.scope.parent && use.node.type !== "hide" ? use : [],
  );
  const isPublic = (name: string): boolean => !name.startsWith("_") && !isNumbered(name);
  const probes = unique(
    defined
      .filter(({ node }) => node.type !== "import" && !("implied" in node))
      .map(({ variable }) => variable.name)
      .filter(isPublic),
  ).map((name) => toAlias(` ${name}`, name, link) as NodeOf<"set">);
  const whole = [...lead, ...copyNodes(own)];
  const bindings = resolveNames([...whole, ...probes], surroundings);
  const names = new Map(
    bindings.variables.map((each) => [each, isFixed(each) ? each.name : numberName(each.name, allowance.nextNumber())]),
  );
  const exports = new Map<string, string>();
  for (const { value } of probes) {
    const { variable } = bindings.reads.get(value as Expression) as { variable: Variable };
    // A name that is set only under a condition would be exported with the importer's own value.
    if (
      isFixed(variable) ||
      (!link.blind &&
        variable.definitions.some(({ node }) => lead.includes(node)) &&
        !defined.some((each) => each.variable.name === variable.name && !each.region.parent))
    )
      return undefined;
    exports.set(writtenName(value.name), names.get(variable) as string);
  }
  const renamed = renameVariables(whole, bindings, (variable) => names.get(variable) as string);
  return { nodes: renamed, exports, inputs: link.blind ? [] : inputs };
}
