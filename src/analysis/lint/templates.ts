import type { Prompt } from "../../core/model/book.js";
import { unique } from "../../core/model/collections.js";
import { PromptbookError } from "../../core/model/diagnostic.js";
import type { Param } from "../../core/model/params.js";
import type { Expression, Template } from "../../core/model/template.js";
import { walk } from "../../core/model/template.js";
import { conditionsOf, fragmentsOf, traitsOf } from "../../core/model/traits.js";
import { didYouMean } from "../../core/model/wording.js";
import { ENGINES } from "../../core/render/engines.js";
import { findWants, spellValue } from "../../core/render/params/check.js";
import { usageOf } from "../../core/render/usage.js";
import { findPitfall } from "../../core/template/nunjucks/pitfalls.js";
import type { Check, Flaw } from "./finding.js";

function keysOf(prompt: Prompt): string[] {
  return conditionsOf(prompt).map(({ key }) => key.split(".")[0] ?? key);
}

function findUndeclared(prompt: Prompt): Flaw[] {
  // A composition need not declare anything, and then nothing of it is undeclared.
  if (!prompt.params || traitsOf(prompt).takesMore) return [];
  const { uses, locals } = usageOf(prompt);
  const declared = [...prompt.params.map(({ name }) => name), ...keysOf(prompt)];
  const given = [traitsOf(prompt).bag?.name, ...traitsOf(prompt).parts.map(({ id }) => id)];
  const known = new Set([...declared, ...locals, traitsOf(prompt).bag?.name]);
  return uses
    .filter(
      ({ name, path, slot }) =>
        !known.has(name) && !known.has(path) && !/^(?:tool_|@)/.test(name) && !(slot && given.includes(name)),
    )
    .map(({ name, path, slot, file, line }) => ({
      code: "undeclared-variable",
      prompt: prompt.name,
      message: `\`${name}\` is not a parameter${slot ? `, so \`{${path}}\` is printed as it stands` : ""}.`,
      file,
      line,
      fix:
        didYouMean(name, declared) ??
        (slot ? "Declare it, unless it is meant as text." : "Declare it, or correct the name."),
    }));
}

function findUnused(prompt: Prompt): Flaw[] {
  // A chain's arguments are for its steps, and a script's input is the arguments.
  if (prompt.steps || prompt.scripts?.length) return [];
  const bag = traitsOf(prompt).bag?.name;
  const { uses } = usageOf(prompt);
  if (uses.some(({ path }) => path === bag)) return [];
  const used = new Set([
    ...keysOf(prompt),
    ...uses.flatMap(({ name, path }) => [path, name === bag ? path.split(".")[1] : name]),
  ]);
  return (prompt.params ?? [])
    .filter(({ name, file }) => !used.has(name) && file === prompt.file)
    .map(({ name, file, line }) => ({
      code: "unused-parameter",
      prompt: prompt.name,
      message: `Nothing uses the parameter \`${name}\`.`,
      file,
      line,
      fix: "Use it, or remove it.",
    }));
}

function checkDeclaration(param: Param): Flaw[] {
  const { name, default: value, pattern, file, line } = param;
  try {
    if (pattern !== undefined) ENGINES.pattern?.(pattern, "");
    const wants = value === undefined ? [] : findWants(param, value, ENGINES);
    const message = `The default of \`${name}\`, \`${spellValue(value)}\`, is not ${wants.join(", nor ")}.`;
    return wants.length > 0
      ? [{ code: "bad-default", message, file, line, fix: "Change the default, or the rule." }]
      : [];
  } catch (thrown) {
    if (!(thrown instanceof PromptbookError)) throw thrown;
    return thrown.diagnostics.map(({ message, fix }) => ({ code: "bad-pattern", message, file, line, fix }));
  }
}

export const variables: Check = {
  codes: ["undeclared-variable", "unused-parameter"],
  run: ({ prompts }) => prompts.flatMap((prompt) => [...findUndeclared(prompt), ...findUnused(prompt)]),
};

export const declarations: Check = {
  codes: [
    "bad-default",
    "bad-pattern",
    "bad-name",
    "bad-version",
    "engine-trap",
    "unsent-section",
    "sent-comment",
    "defined-in-code",
    "not-text",
  ],
  run: ({ prompts }) =>
    prompts.flatMap(({ params = [], notes = [] }) => [...params.flatMap(checkDeclaration), ...(notes as Flaw[])]),
};

function findPitfalls({ file, nodes, dialect }: Template): Flaw[] {
  const flaws: Flaw[] = [];
  const expression = (each: Expression): void => {
    const pitfall = findPitfall(each, dialect);
    if (pitfall) flaws.push({ code: "not-jinja", ...pitfall, file, line: each.line });
  };
  if (!dialect.syntax) walk(nodes, { expression });
  return flaws;
}

/** Also in the branches that no case takes. */
export const pitfalls: Check = {
  codes: ["not-jinja"],
  run: ({ prompts }) =>
    unique(prompts.flatMap(fragmentsOf).flatMap(({ templates = [] }) => templates)).flatMap(findPitfalls),
};
