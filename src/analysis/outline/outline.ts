import type { Document, Prompt } from "../../core/model/book.js";
import { SEPARATOR } from "../../core/model/rendered.js";
import type { Template } from "../../core/model/template.js";
import { withTag } from "../../core/render/tags.js";
import { spellComposition } from "./composition.js";
import { dataOf, dataOfFragment, spellFields, spellParams } from "./data.js";
import { nameSyntax, spellText } from "./nodes.js";
import type { Form } from "./templates.js";
import { spellTemplates } from "./templates.js";
import type { PromptText } from "./texts.js";
import { constantOf, textsOfDocument } from "./texts.js";

// A prompt's whole logic in one text. If two outlines are equal, the prompts render alike in every context.

export function spellPart(prompt: Document, text: PromptText, form: Form = "read"): string {
  const [field, key] = text.at;
  const part = field === "parts" ? prompt.parts[Number(key)] : undefined;
  const name = part ? (prompt.origin ? part.role : part.id) : `in place of ${key}`;
  const notes = [
    part && !prompt.origin && part.id !== "body" && part.role !== part.id && part.role,
    part?.continues && "continued",
    constantOf(text) === undefined && nameSyntax((text.templates[0] as Template).dialect),
    prompt.origin && "untrimmed",
  ].filter(Boolean);
  const fields = part ? spellFields(dataOfFragment(part)).map((line) => `«with ${line}»\n`) : [];
  const heading = `=== ${spellText(name).replaceAll("\n", "\\n")}${notes.length > 0 ? ` (${notes.join(", ")})` : ""} ===`;
  return `${heading}\n${fields.join("")}${spellTemplates(text.templates, form)}`;
}

function spellBodies(prompt: Prompt, form: Form): string[] {
  switch (prompt.kind) {
    case "composition":
      return [spellComposition(prompt, form)];
    case "document":
      return textsOfDocument(prompt).map((text) => spellPart(prompt, text, form));
    // All that these have is data.
    case "registry":
    case "code":
      return [];
  }
}

const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ");

function spellWhole(prompt: Prompt, form: Form): string {
  const head = [...spellParams(prompt), ...spellFields(dataOf(prompt))].join("\n");
  const steps = (prompt.stepPrompts ?? []).map(
    (step, at) => `=== step ${at + 1}: ${JSON.stringify(step.name)} ===\n${indent(spellWhole(step, form))}`,
  );
  const tags = (prompt.tags ?? [])
    .filter(({ patches }) => patches.length > 0)
    .map(
      (tag) =>
        `=== tag ${JSON.stringify(tag.name)} ===\n${indent(spellWhole({ ...withTag(prompt, tag), tags: undefined }, form))}`,
    );
  return [head, ...spellBodies(prompt, form), ...steps, ...tags].filter(Boolean).join(SEPARATOR);
}

/** Of a prompt that has no errors. */
export function outlineOf(prompt: Prompt): string {
  return spellWhole(prompt, "read");
}

/** For a golden file. A long paragraph that a template always shows is in the cases, so here its start and its hash stand for it. */
export function abridgedOutlineOf(prompt: Prompt): string {
  return spellWhole(prompt, "golden");
}

export function haveEqualOutlines(a: Prompt, b: Prompt): boolean {
  return spellWhole(a, "exact") === spellWhole(b, "exact");
}
