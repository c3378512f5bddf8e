// What a tag says that our tree cannot hold, because only the application's own code would give it a meaning.
import type { Expression, Node } from "../../../core/model/template.js";
import { spellExpression } from "../../../core/template/spell.js";
import type * as AST from "./ast.js";
import { findBlockHelper } from "./blocks.js";
import { hasArguments, nameOfCall, readNamed, readValue, type Site } from "./expressions.js";
import type { Parsed } from "./parse.js";
import { subjectAt, wholeOf } from "./scope.js";

type Tag = AST.Arguments & { path?: AST.Node; name?: AST.Node };

function listPaths(node: AST.Node | undefined): AST.PathExpression[] {
  if (node?.type === "PathExpression") return [node as AST.PathExpression];
  const { path, name, params = [], hash } = (node ?? {}) as Partial<Tag>;
  return node ? [path, name, ...params, ...(hash?.pairs.map(({ value }) => value) ?? [])].flatMap(listPaths) : [];
}

/** Reading a path marks the loops that it reaches, and a note must not change how they are lowered. */
function aside(site: Site): Site {
  return { ...site, scope: { ...site.scope, passes: site.scope.passes.map((pass) => ({ ...pass })) } };
}

/**
 * Inside an application's block helper we do not know what `this` is, so `name`, `../name` and `@root.name` may all differ. Elsewhere a path
 * that leads above the top gives nothing, and is noted only so that the outline shows it.
 */
export function notePaths(tag: AST.Node, { scope }: Site): string[] {
  const paths = listPaths(tag);
  const isUnknown = ({ data, depth }: AST.PathExpression): boolean =>
    scope.isInHelper ? data || depth > 0 : !data && depth >= scope.subjects.length;
  return paths.some(isUnknown) ? [paths.map(({ original }) => original).join(" ")] : [];
}

/** Only a literal `includeZero` is followed. An application's helper gives its block parameters by their order. */
export function noteOptions(block: AST.BlockStatement, site: Site): string[] {
  const name = nameOfCall(block, site);
  const params = block.program?.blockParams ?? [];
  if (!findBlockHelper(name, site.dialect))
    return hasArguments(block) && params.length > 1 ? [`as |${params.join(" ")}|`] : [];
  const isCondition = (name === "if" || name === "unless") && block.hash !== undefined;
  const option = isCondition ? readNamed(block, aside(site)).get("includeZero") : undefined;
  return option && option.op !== "literal" ? [`includeZero=${spellExpression(option)}`] : [];
}

/** A partial that only the application has is given a context, arguments and perhaps a block, all of which it may use. */
export function notePartial(tag: AST.PartialStatement, name: string | undefined, block: string, whole: Site): string[] {
  const site = aside(whole);
  const [given] = tag.params;
  const subject: Expression = given ? readValue(given, site) : wholeOf(subjectAt(site.scope));
  const named = [...readNamed(tag, site)].map(([key, value]) => `${key}=${spellExpression(value)}`);
  const context = spellExpression(subject).replace(/^@root\(\)$/, "");
  const words = [context, ...named, block].filter(Boolean);
  return words.length > 0 || tag.program ? [[`> ${name ?? "…"}`, ...words].join(" ")] : [];
}

/** A block's source, without the white space that `~` removes at its ends. */
export function sourceOf({ program, placer, rangeOf }: Parsed): string {
  const spell = (node: AST.Node): string =>
    node.type === "ContentStatement"
      ? (node as AST.ContentStatement).value
      : placer.snippet.text.slice(...rangeOf(node));
  return program.body.map(spell).join("");
}

export function toUnread(notes: readonly string[], line: number): Node[] {
  return notes.map((source) => ({ type: "unread", source, line }));
}
