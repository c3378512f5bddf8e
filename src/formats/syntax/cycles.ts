import { type Diagnostic, error } from "../../core/model/diagnostic.js";
import { isLink, type LinkNode, linkKey, type Node, type Template, targetsOf } from "../../core/model/template.js";

/** The links that every render of these nodes follows. */
function listCertain(nodes: readonly Node[]): LinkNode[] {
  return nodes.flatMap((node): LinkNode[] => {
    if (node.type === "with") return listCertain(node.body.nodes);
    return isLink(node) && (node.choice?.op ?? "list") === "list" ? [node] : [];
  });
}

/** Reports and cuts each circle of links that no condition can end. Any other recursion is left to the limits of a render. */
export function cutEndlessCycles(templates: readonly Template[]): Diagnostic[] {
  const [errors, done] = [[] as Diagnostic[], new Set<Template>()];
  const visit = (template: Template, outer: readonly Template[]): void => {
    const trail = [...outer, template];
    for (const node of done.has(template) ? [] : listCertain(template.nodes)) {
      const key = targetsOf(node)
        .map((name) => linkKey(node, name))
        .find((each) => Object.hasOwn(template.links, each));
      if (key === undefined) continue;
      const inner = templates[template.links[key] as number] as Template;
      if (!trail.includes(inner)) {
        visit(inner, trail);
        continue;
      }
      delete template.links[key];
      const circle = [...trail.slice(trail.indexOf(inner)), inner].map(({ file }) => file).join(" → ");
      const fix = "Move what they share into a third file, or put a condition around the include.";
      errors.push(
        error("include-cycle", `These include each other: ${circle}.`, { file: template.file, line: node.line, fix }),
      );
    }
    done.add(template);
  };
  for (const template of templates) visit(template, []);
  return errors;
}
