import type { Context } from "./context.js";
import type { Template } from "./template.js";

/** Text with variables in it, and where it was written. */
export interface Wording {
  body: string;
  file: string;
  /** The line of `file` on which the body starts. */
  line: number;
  /** All of it stands on that line. */
  flat?: boolean;
  /** The YAML key that holds it, if one does. */
  key?: string;
  /** In an application's YAML, TOML or JSON, the keys that lead to it. */
  keys?: (string | number)[];
  /** If the body is a template: its template, and then those that it includes. */
  templates?: Template[];
}

/** One call of a tool, or one step of a task. */
export interface Call {
  tool?: string;
  description?: string;
  input?: unknown;
  output?: unknown;
}

export interface Example extends Call {
  objective?: string;
  steps?: Call[];
  outcome?: unknown;
  file: string;
  line: number;
}

/** As a model is offered it. */
export interface ToolOffer {
  name: string;
  description: string;
  /** A JSON Schema. */
  parameters: Context;
}

export interface Tool extends ToolOffer {
  examples: Example[];
  file: string;
  line: number;
}

/** The tools that we add, for a model to get at what a summary stands for. */
export const OPEN_SECTIONS = "open_sections";
export const READ_SECTION = "read_section";

/** The context key that opens a summarised section, by its id or its path. */
export function openKey(section: string): string {
  return `@open.${section}`;
}

/** The ids of sections that are built in code are whole paths already. */
export function sectionPath(parent: string | undefined, id: string): string {
  return parent === undefined || id.startsWith(`${parent}/`) ? id : `${parent}/${id}`;
}
