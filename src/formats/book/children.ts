import type { Fragment } from "../../core/model/book.js";
import { type Diagnostic, error } from "../../core/model/diagnostic.js";
import { LIMITS } from "../../core/model/limits.js";

/** Every id that is a child of one of these fragments, at any depth. */
export function findChildren(
  roots: readonly string[],
  fragmentOf: (id: string) => Fragment | undefined,
): { ids: string[]; errors: Diagnostic[] } {
  const ids = new Set<string>();
  const done = new Set<string>();
  const errors: Diagnostic[] = [];
  const visit = (id: string, trail: readonly string[]): void => {
    const { children = [], file, lines } = fragmentOf(id) ?? {};
    if (done.has(id)) return;
    done.add(id);
    for (const child of children) {
      const chain = [...trail, id];
      const details = { file, line: lines?.children, fix: "Take it out of `children`." };
      ids.add(child);
      if (chain.includes(child))
        errors.push(
          error(
            "child-cycle",
            `A section is its own child: ${[...chain.slice(chain.indexOf(child)), child].join(" → ")}.`,
            details,
          ),
        );
      else if (chain.length >= LIMITS.nesting)
        errors.push(error("too-deep", `Sections nest more than ${LIMITS.nesting} levels deep.`, details));
      else visit(child, chain);
    }
  };
  for (const id of roots) visit(id, []);
  return { ids: [...ids], errors };
}
