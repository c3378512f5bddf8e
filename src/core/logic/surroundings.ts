import { own } from "../model/collections.js";
import { rulesOf } from "../model/syntaxes.js";
import { has, isLink, type LinkNode, linkKey, listRead, type Template } from "../model/template.js";
import { ALL_NAMES, type Names, type Surroundings } from "./bindings.js";
import { leadsNowhere } from "./place/choices.js";

/** The variables that the templates which stay apart may read. */
function listSeen([, ...apart]: readonly Template[]): Names {
  if (apart.some(({ nodes }) => has(nodes, isLink))) return ALL_NAMES;
  const names = new Set(apart.flatMap(({ nodes }) => listRead(nodes)));
  return (name) => names.has(name);
}

/** What each of some inlined templates shares with the others, and with templates that only the application has. */
export function listSurroundings(templates: readonly Template[]): Surroundings[] {
  const isFirstLinked = Object.values(templates[0]?.links ?? {}).includes(0);
  let seen: Names | undefined;
  return templates.map(({ dialect, links, shared }, place): Surroundings => {
    const isTarget = place > 0 || isFirstLinked;
    const seenBy = (link: LinkNode): Names | undefined => {
      if (leadsNowhere(link)) return undefined;
      if (link.choice || own(links, linkKey(link)) === undefined)
        return rulesOf(dialect).hasDefinitions ? ALL_NAMES : undefined;
      seen ??= isTarget ? ALL_NAMES : listSeen(templates);
      return seen;
    };
    const names = new Set(shared);
    const looksPastUnset = !rulesOf(dialect).isLexical && !templates[0]?.isInBook;
    return { dialect, looksPastUnset, seenBy, exported: isTarget ? ALL_NAMES : shared && ((name) => names.has(name)) };
  });
}

/** In Nunjucks, a template that stays apart can replace any macro of the others. */
export function canResolve([first, ...apart]: readonly Template[]): boolean {
  return (
    rulesOf((first as Template).dialect).isLexical ||
    !apart.some(({ nodes }) => has(nodes, ({ type }) => type === "macro"))
  );
}
