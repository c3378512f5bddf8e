import type { Expression, Node, Range } from "../../core/model/template.js";
import { type Field, type Part, parseFields } from "../../core/template/python/fields.js";
import { Fault } from "../../core/template/python/types.js";
import { toMember } from "./jinja/members.js";
import { Placer, type Snippet } from "./snippet.js";

const FIX =
  "Write {{ and }} for braces that are text. If the application does not use str.format, choose another `syntax`.";

/**
 * `{a[b]}` reads a key and `{a.b}` an attribute, with no fallback to the other. `!s` passes over an object's own format.
 * In a fixture none of that makes a difference.
 */
function hasUnread({ steps, spec, conversion }: Field): boolean {
  return (
    conversion === "s" ||
    steps.some(({ key, isAttribute }) => !isAttribute && typeof key === "string") ||
    spec.some((part) => "steps" in part && hasUnread(part))
  );
}

export function parsePythonFormat(snippet: Snippet): Node[] {
  const placer = new Placer(snippet);
  let place = 0;

  function toValue({ offset, name, steps, conversion, spec }: Field): Expression {
    // Python would look for a key such as `"name"`, which in a prompt is always an example of JSON.
    if (!/^[\p{L}\p{N}_][\p{L}\p{N}_ -]*$/u.test(name)) placer.fail(offset, "This brace starts no field.", FIX);
    const line = placer.lineAt(offset);
    const literal = (value: Expression["value"]): Expression => ({ op: "literal", name: "", args: [], line, value });
    const value = steps.reduce<Expression>((target, { key }) => toMember(target, literal(key), false), {
      op: "name",
      name,
      args: [],
      line,
    });
    if (spec.length === 0 && (conversion ?? "s") === "s") return value;
    const [first = literal(""), ...rest] = spec.map((part) =>
      "start" in part ? literal(snippet.text.slice(part.start, part.end)) : toValue(part),
    );
    const whole = rest.reduce<Expression>((a, b) => ({ op: "operator", name: "~", args: [a, b], line }), first);
    return {
      op: "filter",
      name: "format-spec",
      args: [value, whole, ...(conversion ? [literal(conversion)] : [])],
      line,
    };
  }

  function toNodes(field: Field): Node[] {
    const range: Range = [field.offset, field.offset + field.length];
    const place = { line: placer.lineAt(field.offset), range };
    const print: Node = { type: "print", value: toValue(field), ...place };
    return hasUnread(field) ? [print, { type: "unread", source: snippet.text.slice(...range), ...place }] : [print];
  }

  let parts: Part[];
  try {
    parts = parseFields(snippet.text, (offset) => {
      place = offset;
    });
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    return placer.fail(place, `This is not a valid format string: ${thrown.message}.`, FIX);
  }
  return parts.flatMap((part): Node[] => ("start" in part ? placer.toText(part.start, part.end) : toNodes(part)));
}
