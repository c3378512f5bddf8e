import type { Expression } from "../../../core/model/template.js";
import { isAttributeOf } from "../../../core/template/python/attributes.js";

/** `a.b` and `a["b"]` are one path, unless a dict has a method of that name: then only the second reads the key. */
export function toMember(target: Expression, key: Expression, isDotted: boolean): Expression {
  const { value } = key;
  const isWord =
    key.op === "literal" && key.name === "" && typeof value === "string" && /^[\p{L}_][\p{L}\p{N}_]*$/u.test(value);
  const isAttribute = isWord && (isDotted || !isAttributeOf("dict", value));
  if (isAttribute && target.op === "name") return { ...target, name: `${target.name}.${value}` };
  return { op: "member", name: isAttribute ? "attribute" : "", args: [target, key], line: key.line };
}
