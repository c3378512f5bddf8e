export interface Heading {
  level: number;
  title: string;
  /** Offsets of its line, without the line break. */
  start: number;
  end: number;
}

/** The Markdown headings that are not in a code fence. */
export function findHeadings(text: string): Heading[] {
  const headings: Heading[] = [];
  let fence = "";
  for (const { 0: whole, 1: marks = "", 2: rest = "", index } of text.matchAll(
    /(?<=^|\n)[ \t]*(`{3,}|~{3,}|#{1,6} )([^\n]*)/g,
  )) {
    if (marks.startsWith("#")) {
      const heading = { level: marks.length - 1, title: rest.trim(), start: index, end: index + whole.length };
      if (fence === "" && whole.startsWith("#")) headings.push(heading);
    } else if (fence === "") fence = marks.startsWith("`") && rest.includes("`") ? "" : marks;
    else if (marks.startsWith(fence) && rest.trim() === "") fence = "";
  }
  return headings;
}

export function isRoleHeading({ level, title }: Heading): boolean {
  return level === 1 && /^(?:system|context|user|response|assistant)$/i.test(title);
}
