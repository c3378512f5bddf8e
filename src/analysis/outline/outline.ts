import type { Document, Prompt } from "../../core/model/book.js";
import { SEPARATOR } from "../../core/model/rendered.js";
import type { Template } from "../../core/model/template.js";
import { withTag } from "../../core/render/tags.js";
import { spellComposition } from "./composition.js";
import { dataOf, dataOfFragment, spellFields, spellParams } from "./data.js";
import { nameSyntax, spellText } from "./nodes.js";
import { type Style, styleOf } from "./style.js";
import type { Form } from "./templates.js";
import type { PromptText } from "./texts.js";
import { constantOf, textsOfDocument } from "./texts.js";
import { VERSION_2 } from "./version2/style.js";

// A prompt's whole logic in one text. If two outlines are equal, the prompts render alike in every context.

export function spellPart(prompt: Document, whole: PromptText, form: Form | Style = "read"): string {
  const style = styleOf(form);
  const text = style.select(whole);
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
  return `${heading}\n${fields.join("")}${style.spellTemplates(text.templates)}`;
}

function spellBodies(prompt: Prompt, style: Style): string[] {
  switch (prompt.kind) {
    case "composition":
      return [spellComposition(prompt, style)];
    case "document":
      return textsOfDocument(prompt).map((text) => spellPart(prompt, text, style));
    // All that these have is data.
    case "registry":
    case "code":
      return [];
  }
}

const indent = (text: string): string => text.replace(/^(?=.)/gm, "  ");

function spellWhole(prompt: Prompt, style: Style): string {
  const head = [...spellParams(prompt), ...spellFields(style.selectData(dataOf(prompt)))].join("\n");
  const steps = (prompt.stepPrompts ?? []).map(
    (step, at) => `=== step ${at + 1}: ${JSON.stringify(step.name)} ===\n${indent(spellWhole(step, style))}`,
  );
  const tags = (prompt.tags ?? [])
    .filter(({ patches }) => patches.length > 0)
    .map(
      (tag) =>
        `=== tag ${JSON.stringify(tag.name)} ===\n${indent(spellWhole({ ...withTag(prompt, tag), tags: undefined }, style))}`,
    );
  return [head, ...spellBodies(prompt, style), ...steps, ...tags].filter(Boolean).join(SEPARATOR);
}

/** Of a prompt that has no errors. */
export function outlineOf(prompt: Prompt): string {
  return spellWhole(prompt, styleOf("read"));
}

/** For a golden file of format version 2. */
export function abridgedOutlineOf(prompt: Prompt): string {
  return spellWhole(prompt, VERSION_2);
}

export function haveEqualOutlines(a: Prompt, b: Prompt): boolean {
  return spellWhole(a, styleOf("exact")) === spellWhole(b, styleOf("exact"));
}
