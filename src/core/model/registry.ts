import type { Context } from "./context.js";

/** A string of the file, and the line that it stands on. */
export interface Text {
  text: string;
  line: number;
  /** If it comes from an override. */
  file?: string;
}

export interface Item {
  id?: string;
  name?: string;
  line: number;
  /** Every key that it has. An empty one is null. */
  fields: Record<string, Text | Text[] | null>;
  /** Sentences that follow `text`, each only if its variable is set. */
  fragments: (Text & { variable?: string })[];
  heading?: Text;
  /** For a runtime injection, the sections that stay. */
  keeps: string[];
}

export type StateMap = "selections" | "array_modes" | "section_random" | "sliders" | "slider_random";

export interface Section {
  name: string;
  line: number;
  pickOne: boolean;
  /** As declared, which may be with braces. */
  variables: string[];
  defaults: Record<string, string>;
  scale?: Text;
  items: Item[];
  /** The state that the file holds, which a caller's wins over. */
  saved: Partial<Record<StateMap, unknown>>;
}

export interface Route {
  order?: Text[];
  generation?: Context;
  policy?: Context;
}

export interface Assembly extends Route {
  sections: Section[];
  routes: Record<string, Route>;
}
