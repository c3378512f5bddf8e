/** What lint checks, by code: the severity that it has unless the settings say otherwise, and what it means. */
export const CHECKS = {
  "dangling-reference": ["error", "An id names no fragment."],
  "unused-fragment": ["warning", "No prompt renders a fragment in any context."],
  "dead-rule": ["warning", "A rule can never have an effect."],
  "replace-absent": ["warning", "In some context, a rule replaces an id that is not in the list."],
  "after-absent": ["warning", "In some context, a rule adds after an id that is not in the list."],
  "missing-variable": ["warning", "A fixture leaves a variable unset."],
  "unknown-item": ["warning", "A fixture selects an item that its registry lacks."],
  "unknown-state": ["warning", "A registry is given state that has no effect."],
  "unfilled-variable": ["warning", "Text that looks like a variable is sent as it stands, although it has a value."],
  "null-value": ["warning", "A fixture's null is printed."],
  "inexact-number": ["warning", "A template calculates with an integer of too many digits."],
  "not-jinja": ["warning", "A template has a form of Jinja's that means something else here."],
  "bad-settings": ["warning", "`run` would refuse a generation setting or an output policy."],
  "unresolved-token": ["warning", "A registry's token names no section."],
  "undeclared-variable": ["warning", "A template reads a variable that is no parameter."],
  "unused-parameter": ["warning", "Nothing reads a parameter."],
  "bad-default": ["error", "A default breaks its own parameter's rules."],
  "bad-pattern": ["error", "A parameter's pattern is not valid, or is too slow."],
  "bad-name": ["warning", "A name or an id breaks its format's rules, or is missing."],
  "bad-version": ["error", "The version of a Prompd file is not three numbers."],
  "engine-trap": ["warning", "A file's own engine sends something that its author hardly means."],
  "unsent-section": ["warning", "The front matter replaces a section of a Prompd file's body."],
  "sent-comment": ["warning", "An HTML comment in a Prompd file is sent to the model."],
  "defined-in-code": ["off", "A tool or a schema is only named, and the application defines it."],
  "unknown-call": [
    "warning",
    "A template calls what only the application has, and a fixture does not give the result.",
  ],
  "always-raises": ["warning", "An expression or a field raises in Python, whatever the inputs."],
  "missing-template": ["warning", "An include, an import, a parent or a partial names no file."],
  "too-many-templates": ["warning", "A computed name fits more files than are followed."],
  "not-text": ["warning", "A part of a message is no plain text, and cannot be sent as it is written."],
  "stale-override": ["error", "The text that an override replaces has changed."],
  "orphaned-override": ["error", "An override's target is gone."],
  "unknown-placeholder": ["error", "An override uses a variable that its prompt lacks."],
  "unknown-tag": ["warning", "A fixture asks for a tag that its prompt lacks."],
  "unknown-gate": ["warning", "A prompt includes a gate that the project lacks."],
  "ignored-file": ["warning", "Nothing reads a file in the prompts folder."],
  "ignored-key": ["warning", "A key has no effect where it stands."],
  "suspect-value": ["warning", "A value is read as it is written, and was likely meant another way."],
  "near-miss": ["warning", "A key or a value is a near miss of one that a rule knows."],
  "banned-text": ["error", "A prompt holds text that the settings ban."],
  "token-budget": ["error", "A variant or a fixture has more tokens than the settings allow."],
  "language-position": ["warning", "A language directive is not within two places of either end."],
  "example-balance": ["warning", "The `case:*` tags of the examples differ in count by more than one."],
  "likely-secret": ["error", "A file holds what looks like a credential."],
  "cache-prefix": ["warning", "A per-request variable stands before a long static block."],
  "expect-failed": ["error", "An expectation is false in some context."],
  unproven: ["warning", "A check could be neither proven nor refuted."],
} as const;

export type CheckCode = keyof typeof CHECKS;

export const SEVERITIES = ["error", "warning", "off"] as const;

export interface LintSettings {
  severity: Partial<Record<string, (typeof SEVERITIES)[number]>>;
  banned: string[];
  maxTokens?: number;
}
