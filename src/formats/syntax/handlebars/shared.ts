import type { Dialect, Expression } from "../../../core/model/template.js";
import { literal, make, type Scope, subjectAt, TOP, wholeOf } from "./scope.js";

/** No variable of the context is read under these names. */
const [SUBJECT, AROUND] = ["this0", "this00"];

/**
 * A template that serves many calls of a partial, such as every level of a recursion, reads its subject and its loop from variables. `scope` is that
 * template's, and `values` are the keywords that set those variables for one call, whose scope is `call`.
 */
export function toShared(call: Scope, { compat }: Dialect): { scope: Scope; values: Expression[] } {
  const loop = call.passes.length > 0 ? make("name", "loop") : literal(undefined);
  const around = call.subjects
    .slice(1)
    .reduceRight(
      (outer, each) => make("filter", "overlay", wholeOf((each.written ?? each)()), outer),
      literal(undefined),
    );
  return {
    scope: {
      subjects: (compat ? [SUBJECT, AROUND] : [SUBJECT]).map((name) => () => ({ value: make("name", name) })),
      passes: [{ level: 0 }],
      params: TOP.params,
    },
    values: [
      make("keyword", SUBJECT, wholeOf(subjectAt(call))),
      ...(compat ? [make("keyword", AROUND, around)] : []),
      make("keyword", "loop", loop),
      make("keyword", "loop0", loop),
    ],
  };
}
