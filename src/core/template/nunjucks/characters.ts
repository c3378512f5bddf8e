// Nunjucks counts UTF-16 units. So do we, but a cut never falls inside a character.

function isInside(text: string, at: number): boolean {
  return (text.codePointAt(at - 1) ?? 0) > 0xffff;
}

/** As `text.slice`, with each end moved past a character that it would split. */
export function sliceText(text: string, from: number, to: number): string {
  const [start, end] = [from, to].map((index) => {
    const at = Math.trunc(index) < 0 ? Math.max(text.length + Math.trunc(index), 0) : Math.trunc(index);
    return isInside(text, at) ? at + 1 : at;
  });
  return text.slice(start, end);
}

/** The character that this unit is a part of. */
export function characterAt(text: string, at: number): string {
  return String.fromCodePoint(text.codePointAt(isInside(text, at) ? at - 1 : at) as number);
}
