import { deleteMatches, testPattern } from "../../core/render/patterns.js";
import type { Policy } from "../../formats/common/model-settings.js";

function stripPrefix(text: string, prefix: string): string {
  const rest = text.trimStart();
  return rest.slice(0, prefix.length).toLowerCase() === prefix.toLowerCase() ? rest.slice(prefix.length) : text;
}

/** Lengths count code points. The suffix fits within `max_length`. */
export function cleanReply(raw: string, policy: Policy): string {
  const { max_length: limit, append_suffix: suffix } = policy;
  let text = policy.strip_patterns
    .reduce((rest, pattern) => deleteMatches(pattern, rest), policy.strip_prefixes.reduce(stripPrefix, raw))
    .trim();
  if (policy.collapse_whitespace)
    text = text
      .replace(/[ \t]+/g, " ")
      .replaceAll(" \n", "\n")
      .replace(/\n{3,}/g, "\n\n");
  if (typeof limit === "number")
    text = [...text]
      .slice(0, Math.max(limit - [...(suffix ?? "").trimEnd()].length, 0))
      .join("")
      .trimEnd();
  return (text + (suffix ?? "")).trim();
}

/** The first rule that a cleaned reply breaks. */
export function findViolation(text: string, policy: Policy): string | undefined {
  const { length } = [...text];
  if (length < (policy.min_length ?? 0)) return `The reply has ${length} characters, fewer than ${policy.min_length}.`;
  if (length > (policy.max_length ?? length))
    return `The reply has ${length} characters, more than ${policy.max_length}.`;
  const substring = policy.forbidden_substrings.find((each) => text.includes(each));
  if (substring !== undefined) return `The reply holds the forbidden text "${substring}".`;
  const pattern = policy.forbidden_patterns.find((each) => testPattern(each, text));
  if (pattern !== undefined) return `The reply matches the forbidden pattern ${pattern}.`;
  const lacking = policy.require_patterns.find((each) => !testPattern(each, text));
  return lacking === undefined ? undefined : `The reply does not match the pattern ${lacking}.`;
}
