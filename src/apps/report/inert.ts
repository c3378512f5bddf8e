import { nameCodePoint, reveal, shorten } from "../../core/model/wording.js";

// Users' text reaches Markdown only inside code, where it cannot be markup, a link or a mention.

function outlastBackticks(text: string, atLeast: number): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return "`".repeat(Math.max(longest + 1, atLeast));
}

export function inlineCode(text: string): string {
  const line = reveal(shorten(text, 200));
  const ticks = outlastBackticks(line, 1);
  const space = /^[` ]|[` ]$|^$/.test(line) ? " " : "";
  return ticks + space + line + space + ticks;
}

/** In a table, a bar ends the cell even inside code. */
export function tableRow(cells: readonly string[]): string {
  return `| ${cells.map((cell) => cell.replace(/\\(?=\|)/g, nameCodePoint).replaceAll("|", "\\|")).join(" | ")} |`;
}

export function codeBlock(language: string, lines: readonly string[]): string {
  const text = lines.map(reveal).join("\n");
  const fence = outlastBackticks(text, 3);
  return `${fence}${language}\n${text}\n${fence}`;
}

export function escapeHtml(text: string): string {
  return reveal(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
