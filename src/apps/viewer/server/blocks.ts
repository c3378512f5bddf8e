import { countMessages, countTokens, partsCounted } from "../../../analysis/tokens/count.js";
import { isVerbatim, type Prompt } from "../../../core/model/book.js";
import { type Part, partsSent, type Rendered, type Role, SEPARATOR, type Span } from "../../../core/model/rendered.js";

/** Whole lines of a message that come from one place. */
export interface Block extends Pick<Span, "start" | "end" | "file" | "line" | "rule"> {
  label: string;
  /** The fragment or the part that it is of. */
  part?: string;
  tokens: number;
  /** `start` is an offset into the rendered text. */
  pieces: { start: number; text: string; variable?: string }[];
}

export interface Layout {
  messages: { role: Role; blocks: Block[] }[];
  /** Tools, settings, gates and steps. */
  extras: Part[];
  tokens: number;
}

/** Gives each line to the first fragment that has words on it. Bullets and blank lines are nobody's. */
function findStarts({ text, spans, trace }: Rendered, from: number, to: number): { start: number; span: Span }[] {
  const named = new Set(trace.finalOrder);
  const starts: { start: number; span: Span }[] = [];
  let settled = from;
  for (const span of spans.filter(({ start, end }) => start >= from && end <= to)) {
    if (named.size > 0 && !named.has(span.fragment ?? "")) continue;
    for (const { index, 0: words } of text.slice(span.start, span.end).matchAll(/\S[^\n]*/g)) {
      if (span.start + index < settled) continue;
      const last = starts.at(-1)?.span;
      const start = last ? text.lastIndexOf("\n", span.start + index) + 1 : from;
      if (!last || last.fragment !== span.fragment || last.file !== span.file) starts.push({ start, span });
      settled = text.indexOf("\n", span.start + index + words.length) + 1 || to;
    }
  }
  return starts;
}

function toPieces({ text, spans }: Rendered, from: number, to: number): Block["pieces"] {
  const pieces: Block["pieces"] = [];
  let at = from;
  const cut = (end: number, variable?: string): void => {
    if (end > at) pieces.push({ start: at, text: text.slice(at, end), variable });
    at = Math.max(at, end);
  };
  for (const { start, end, variable } of spans) {
    if (variable === undefined || end <= from || start >= to) continue;
    cut(start);
    cut(Math.min(end, to), variable);
  }
  cut(to);
  return pieces;
}

/** In an application's templates, a block goes by its file. */
export function layOut(prompt: Prompt, rendered: Rendered): Layout {
  let to = -SEPARATOR.length;
  const messages = rendered.messages.map(({ role, content }) => {
    const from = to + SEPARATOR.length;
    to = from + content.length;
    const blocks = findStarts(rendered, from, to).map(
      ({ start, span: { file, line, rule, fragment } }, at, all): Block => {
        const next = all[at + 1]?.start;
        // The gap between two blocks stands for the line breaks between them.
        const text =
          next === undefined
            ? rendered.text.slice(start, to)
            : rendered.text.slice(start, next).replace(/\n{1,2}$/, "");
        const end = start + text.length;
        const pieces = toPieces(rendered, start, end);
        const label = isVerbatim(prompt) ? file.slice(file.lastIndexOf("/") + 1) : (fragment ?? role);
        return { label, part: fragment, file, line, rule, start, end, tokens: countTokens(text), pieces };
      },
    );
    return { role, blocks };
  });
  return {
    messages,
    extras: partsSent(rendered).slice(messages.length),
    tokens: countMessages(partsCounted(rendered)),
  };
}
