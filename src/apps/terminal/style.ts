import picocolors from "picocolors";

export type Style = ReturnType<typeof picocolors.createColors> & {
  /** Name every prompt of a wide reach, and not only the first few. */
  listsAll?: boolean;
};

export const PLAIN: Style = picocolors.createColors(false);

/** Colour only on a terminal. picocolors would also turn it on under CI, where output is often saved or parsed. */
export function styleFor(stream: NodeJS.WriteStream): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const wanted = FORCE_COLOR ? !["0", "false"].includes(FORCE_COLOR) : stream.isTTY === true && TERM !== "dumb";
  return picocolors.createColors(wanted && !NO_COLOR);
}

/** Joins the blocks that have something to say, with a blank line between them. */
export function joinBlocks(blocks: readonly (string | readonly string[] | false | undefined)[]): string {
  const texts = blocks.map((block) => (Array.isArray(block) ? block.join("\n") : block));
  return texts.filter(Boolean).join("\n\n");
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** Lines up columns. `paint` colours a cell after it is padded. */
export function tabulate(
  rows: readonly string[][],
  paint: (cell: string, column: number) => string = String,
): string[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  return rows.map((row) => {
    const cells = row.slice(0, row.findLastIndex(Boolean) + 1);
    return cells.map((cell, at) => paint(at < cells.length - 1 ? cell.padEnd(widths[at] ?? 0) : cell, at)).join("  ");
  });
}

/** A comma-separated list, broken into lines. */
export function wrapList(items: readonly string[], width = 100): string[] {
  const lines: string[] = [];
  for (const [index, item] of items.entries()) {
    const text = index < items.length - 1 ? `${item},` : item;
    const last = lines.at(-1);
    if (last !== undefined && last.length + text.length < width) lines[lines.length - 1] = `${last} ${text}`;
    else lines.push(text);
  }
  return lines;
}
