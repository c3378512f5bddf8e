import type { Prompt } from "../../../core/model/book.js";
import type { Context } from "../../../core/model/context.js";
import type { Row } from "../../text/hunks.js";
import type { EditKind, Sides } from "../result.js";

/** One difference between the outlines of two versions of a prompt. */
export interface Change {
  kind: EditKind;
  /** Its identity. The prompts that share an edited file have changes with the same place. */
  place: string;
  /** Where its text is written. */
  file: string;
  line: number;
  /** The files whose edit brought it about, where these are known to be others. */
  causes?: string[];
  /** The conditions that lead to it, outermost first, such as `when vip`. */
  when: string[];
  getRows(): Row[];
  /** A render that shows it shows all of it. */
  isPlain: boolean;
  /** Whether the prompt's variants tell exactly where it appears. */
  isExact(): boolean;
  /** The id of the fragment that it is in. */
  holder?: string;
  /** Set if it shows exactly where the fragment with this id is rendered. */
  fragment?: string;
  /** Contexts that may show it, the likeliest first. */
  suggest(): Iterable<Context>;
  /** The new prompt without this change, and with it. */
  isolate?(): Sides<Prompt>;
  /** For plain words: they are sent wherever a render of `prompt` enters all of `branches`. That spares a render for each change. */
  route?: { prompt: Prompt; branches: object[] };
  /** Whether it makes a difference in a context. By default, the two prompts of `isolate` are rendered to tell. */
  matters?(context: Context): boolean;
  /** For a fragment whose condition was edited: whether this context loses it. */
  isLost?(context: Context): boolean;
}
