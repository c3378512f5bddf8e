import type { Context } from "../../core/model/context.js";
import type { Template } from "../../core/model/template.js";
import { spellText } from "./nodes.js";
import { type Form, spellTemplates } from "./templates.js";
import type { PromptText } from "./texts.js";

/** How an outline is written. */
export interface Style {
  /** The form of a text that it writes. */
  select(text: PromptText): PromptText;
  /** The fields of a prompt that it writes. */
  selectData(data: Context): Context;
  /** Writes text that is under no condition. */
  spellOwnText(text: string): string;
  spellTemplates(templates: readonly Template[]): string;
  /** The style in which equal fragments are written alike. */
  exact(): Style;
  /** The style from whose words a fragment gets its label. */
  read(): Style;
}

const toStyle = (form: Form): Style => ({
  select: (text) => text,
  selectData: (data) => data,
  spellOwnText: spellText,
  spellTemplates: (templates) => spellTemplates(templates, form),
  exact: () => STYLES.exact,
  read: () => STYLES.read,
});

const STYLES: Record<Form, Style> = { read: toStyle("read"), exact: toStyle("exact") };

export function styleOf(form: Form | Style): Style {
  return typeof form === "string" ? STYLES[form] : form;
}
